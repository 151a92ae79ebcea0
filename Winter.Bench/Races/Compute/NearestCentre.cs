namespace Winter.Bench.Races.Compute;

/// <summary>A step of k-means, by indices: the loop over the centres reads its own point on each turn.</summary>
internal sealed class NearestCentre() : MapRace<int, int>("nearest", Inputs.Between<int>(Count, 0, Count))
{
    private const int Count = 1 << 13;

    private readonly Point[] points = Inputs.OfFloats<Point>(Count, -1, 1);
    private readonly Point[] centres = Inputs.OfFloats<Point>(48, -0.8, 0.8);

    public override double Outliers => 0.001;

    protected override object[] Uniforms => [points, centres];

    protected override object[] IspcUniforms => [points, centres, centres.Length];

    protected override void Map(ReadOnlySpan<int> input, Span<int> output)
    {
        var all = centres;
        for (int i = 0; i < input.Length; i++)
        {
            var (point, best, least) = (points[input[i]], 0, 1e9f);
            for (int k = 0; k < all.Length; k++)
            {
                var (dx, dy) = (all[k].X - point.X, all[k].Y - point.Y);
                float square = (dx * dx) + (dy * dy);
                (best, least) = square < least ? (k, square) : (best, least);
            }

            output[i] = best;
        }
    }

    internal readonly record struct Point(float X, float Y);
}

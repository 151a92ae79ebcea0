namespace Winter.Bench.Races.Compute;

/// <summary>Escape times of scattered points, so that the few slow ones follow no pattern.</summary>
internal sealed class RandomEscapes()
    : MapRace<RandomEscapes.Point, int>("escapeTime", Inputs.OfFloats<Point>(1 << 13, -2, 2))
{
    public override double Outliers => 0.005;

    protected override void Map(ReadOnlySpan<Point> input, Span<int> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var ((re, im), x, y, n) = (input[i], 0f, 0f, 0);
            for (; n < 1000 && (x * x) + (y * y) <= 4; n++)
            {
                (x, y) = ((x * x) - (y * y) + re, (2 * x * y) + im);
            }

            output[i] = n;
        }
    }

    internal readonly record struct Point(float Re, float Im);
}

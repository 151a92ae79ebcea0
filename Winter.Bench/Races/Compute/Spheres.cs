namespace Winter.Bench.Races.Compute;

/// <summary>The nearest hit of each pixel's ray among a uniform array of spheres.</summary>
internal sealed class Spheres() : GridRace<float>("nearest", 192, 128)
{
    private readonly Sphere[] spheres =
    [
        .. Inputs.OfFloats<Sphere>(32, -1, 1).Select(s => new Sphere(s.X * 5, s.Y * 3, s.Z + 8, (s.Radius + 2) / 4)),
    ];

    public override double Tolerance => 1e-4;

    public override double Outliers => 0.001;

    protected override object[] Uniforms => [spheres];

    protected override object[] IspcUniforms => [spheres, spheres.Length];

    protected override void Fill(int y, Span<float> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            var (u, v) = ((x - 96f) / 128, (64f - y) / 128);
            float k = 1 / MathF.Sqrt((u * u) + (v * v) + 1), best = 100;
            var (dx, dy) = (u * k, v * k);
            foreach (var s in spheres)
            {
                float along = (s.X * dx) + (s.Y * dy) + (s.Z * k);
                float inside = (along * along) - ((s.X * s.X) + (s.Y * s.Y) + (s.Z * s.Z) - (s.Radius * s.Radius));
                if (inside > 0)
                {
                    best = float.MinNative(along - MathF.Sqrt(inside), best);
                }
            }

            row[x] = best;
        }
    }

    internal readonly record struct Sphere(float X, float Y, float Z, float Radius);
}

namespace Winter.Bench.Races.Compute;

/// <summary>The chaos game of a fractal flame, into a histogram.</summary>
internal sealed class Flame() : Race<long>(Size * Size)
{
    private const int Size = 256;
    private const int Orbits = 512;
    private const int Steps = 512;

    // The sines differ in their last bits, which moves a few samples to the next bin.
    public override bool IsExact => false;

    public override double Tolerance => 0.1;

    public override double Outliers => 0.01;

    public override object[] IspcArguments => [Orbits, Steps, Output];

    public override void InCSharp()
    {
        Array.Clear(Output);
        Plain(Output);
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetOrbitKernel("start", "step", options);
        return () =>
        {
            Array.Clear(Output);
            kernel.Run(Orbits, Steps, Output);
        };
    }

    private static void Plain(long[] bins)
    {
        for (uint orbit = 0; orbit < Orbits; orbit++)
        {
            var (x, y) = (0.1f, 0.1f);
            for (uint step = 0; step < Steps; step++)
            {
                (x, y) = (Hash.Mix((orbit << 16) + step) >> 24) switch
                {
                    < 100 => (MathF.Sin((1.2f * x) - (0.6f * y) + 0.3f), MathF.Sin((0.6f * x) + (1.2f * y))),
                    < 170 => Spherical((0.5f * x) + 0.9f, (0.5f * y) - 0.4f),
                    _ => Swirl((0.6f * x) + (0.2f * y) - 0.5f, (-0.2f * x) + (0.6f * y) + 0.2f),
                };
                if (MathF.Abs(x) < 1.99f && MathF.Abs(y) < 1.99f)
                {
                    bins[((int)((y * 64) + 128) * Size) + (int)((x * 64) + 128)]++;
                }
            }
        }
    }

    private static (float, float) Spherical(float x, float y)
    {
        float k = 1 / ((x * x) + (y * y) + 0.001f);
        return (x * k, y * k);
    }

    private static (float, float) Swirl(float x, float y)
    {
        var (sin, cos) = MathF.SinCos((x * x) + (y * y));
        return ((x * sin) - (y * cos), (x * cos) + (y * sin));
    }
}

namespace Winter.Bench.Races.Compute;

/// <summary>Put options by a binomial tree: each element has a small array, which a loop updates.</summary>
internal sealed class Binomial() : Race<float>(Count)
{
    private const int Count = 1 << 10;
    private const int Steps = 64;

    private readonly float[] spots = Inputs.Between<float>(Count, 5, 30, seed: 1);
    private readonly float[] strikes = Inputs.Between<float>(Count, 5, 40, seed: 2);
    private readonly float[] years = Inputs.Between<float>(Count, 0.25, 10, seed: 3);

    public override bool IsExact => false;

    public override double Tolerance => 5e-4;

    public override object[] IspcArguments => [Count, spots, strikes, years, Output];

    public override void InCSharp()
    {
        Span<float> values = stackalloc float[Steps + 1];
        for (int i = 0; i < Count; i++)
        {
            Output[i] = Put(spots[i], strikes[i], years[i], values);
        }
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetMapKernel<float, float, float, float>("put", options);
        return () => kernel.Run(spots, strikes, years, Output);
    }

    private static float Put(float spot, float strike, float years, Span<float> values)
    {
        float dt = years / Steps, move = 0.3f * MathF.Sqrt(dt);
        var (up, down, growth) = (MathF.Exp(move), MathF.Exp(-move), MathF.Exp(0.02f * dt));
        float p = (growth - down) / (up - down);
        var (high, low) = (p / growth, (1 - p) / growth);
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = float.MaxNative(strike - (spot * MathF.Exp(move * ((2 * k) - Steps))), 0);
        }

        for (int level = Steps; level > 0; level--)
        {
            for (int k = 0; k < level; k++)
            {
                values[k] = (low * values[k]) + (high * values[k + 1]);
            }
        }

        return values[0];
    }
}

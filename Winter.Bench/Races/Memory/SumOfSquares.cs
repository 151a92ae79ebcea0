namespace Winter.Bench.Races.Memory;

/// <summary>A reduction. Each language adds in its own order.</summary>
internal sealed class SumOfSquares() : Race<float>(1)
{
    private readonly float[] samples = Inputs.Between<float>(1 << 18, -1, 1);

    public override bool IsExact => false;

    public override double Tolerance => 2e-4;

    public override object[] IspcArguments => [samples.Length, samples, Output];

    public override void InCSharp()
    {
        float total = 0;
        foreach (float sample in samples)
        {
            total += sample * sample;
        }

        Output[0] = total;
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetReduceKernel<float, float>("square", "plus", options);
        return () => Output[0] = kernel.Run(samples, 0);
    }
}

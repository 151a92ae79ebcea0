namespace Winter.Bench.Races.Memory;

/// <summary>Counts bytes into 256 bins.</summary>
internal sealed class Histogram() : Race<long>(256)
{
    private readonly byte[] levels = Inputs.Bits<byte>(1 << 18);

    public override double Tolerance => 0;

    public override object[] IspcArguments => [levels.Length, levels, Output];

    public override void InCSharp()
    {
        long[] bins = Output;
        Array.Clear(bins);
        foreach (byte level in levels)
        {
            bins[level]++;
        }
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetHistogramKernel<byte>("bin", options);
        return () =>
        {
            Array.Clear(Output);
            kernel.Run(levels, Output);
        };
    }
}

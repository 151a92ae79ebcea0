namespace Winter.Bench.Races.Memory;

/// <summary>A multiple of one array added to another: two loads and a store for two operations.</summary>
internal sealed class Saxpy() : Race<float>(Count)
{
    private const int Count = 1 << 18;
    private const float Scale = 1.5f;

    private readonly float[] xs = Inputs.Between<float>(Count, -1, 1, seed: 1);
    private readonly float[] ys = Inputs.Between<float>(Count, -1, 1, seed: 2);

    public override object[] IspcArguments => [Count, xs, ys, Scale, Output];

    public override void InCSharp()
    {
        var (x, y, output) = (xs, ys, Output);
        for (int i = 0; i < output.Length; i++)
        {
            output[i] = (Scale * x[i]) + y[i];
        }
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetMapKernel<float, float, float>("saxpy", options);
        return () => kernel.Run(xs, ys, Output, Scale);
    }
}

namespace Winter.Bench.Races.Overhead;

/// <summary>
/// A second of audio in 200 blocks, through a delay line of that length which lasts from block to block. Each contender
/// starts with the line full of the same second, so that every run gives the same output.
/// </summary>
internal sealed class Echo : Race<float>
{
    private const int Length = 48_000;
    private const int Block = 240;
    private const float Level = 0.5f;

    private readonly float[] samples = Inputs.Between<float>(Length, -1, 1);
    private readonly float[] line;
    private int position;

    public Echo() : base(Length) => line = [.. samples];

    public override object[] IspcArguments => [Length, Block, samples, line, Level, Output];

    public override void InCSharp()
    {
        for (int start = 0; start < Length; start += Block)
        {
            Process(samples.AsSpan(start, Block), Output.AsSpan(start, Block));
        }
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetBlockKernel<float, float>("silence", "echo");
        var state = kernel.Start(Length);
        Run();
        return Run;

        void Run()
        {
            for (int start = 0; start < Length; start += Block)
            {
                kernel.Run(state, samples.AsSpan(start, Block), Output.AsSpan(start, Block), Level);
            }
        }
    }

    private void Process(ReadOnlySpan<float> input, Span<float> output)
    {
        var (delayed, at) = (line, position);
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = input[i] + (Level * delayed[at]);
            delayed[at] = input[i];
            at = at + 1 == delayed.Length ? 0 : at + 1;
        }

        position = at;
    }
}

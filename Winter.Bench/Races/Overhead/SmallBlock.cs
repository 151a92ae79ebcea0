namespace Winter.Bench.Races.Overhead;

/// <summary>A gain on one block of audio, where the cost of starting a run is most of the time.</summary>
internal sealed class SmallBlock() : MapRace<float, float>("amplify", Inputs.Between<float>(256, -1, 1))
{
    private readonly float gain = 0.7f;

    protected override object[] Uniforms => [gain];

    protected override void Map(ReadOnlySpan<float> input, Span<float> output)
    {
        float factor = gain;
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = input[i] * factor;
        }
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var kernel = program.GetMapKernel<float, float>("amplify", options);
        return () => kernel.Run(Input, Output, gain);
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>Mixes frames of two 16-bit samples down to one, with a gain and clipping.</summary>
internal sealed class StereoMix() : MapRace<StereoMix.Frame, short>("mix", Inputs.Bits<Frame>(1 << 17))
{
    private readonly int gain = 150;

    public override double Tolerance => 0;

    protected override object[] Uniforms => [gain];

    protected override void Map(ReadOnlySpan<Frame> input, Span<short> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = (short)Math.Min(Math.Max(((input[i].Left + input[i].Right) * gain) >> 8, -32768), 32767);
        }
    }

    internal readonly record struct Frame(short Left, short Right);
}

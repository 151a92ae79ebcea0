namespace Winter.Bench.Races.Compute;

/// <summary>A curve that is little but <c>log</c>, <c>exp</c> and <c>pow</c>.</summary>
internal sealed class ToneCurve() : MapRace<float, float>("tone", Inputs.Between<float>(1 << 15, 0.01, 16))
{
    private readonly float gamma = 1 / 2.2f;

    public override bool IsExact => false;

    protected override object[] Uniforms => [gamma];

    protected override void Map(ReadOnlySpan<float> input, Span<float> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = MathF.Pow(1 - MathF.Exp(-input[i]), gamma) + (0.1f * MathF.Log(1 + input[i]));
        }
    }
}

namespace Winter.Bench.Races.Calls;

/// <summary>An ordinary call that maps an array to a new one. ISPC alone allocates nothing.</summary>
internal sealed class MapInCall() : Race<float>(Count)
{
    private const int Count = 1 << 14;
    private const float Drive = 2.5f;

    private readonly float[] samples = Inputs.Between<float>(Count, -1, 1);

    public override bool IsExact => false;

    public override object[] IspcArguments => [Count, samples, Drive, Output];

    public override void InCSharp()
    {
        float[] shaped = new float[samples.Length];
        for (int i = 0; i < shaped.Length; i++)
        {
            shaped[i] = (2 / (1 + MathF.Exp(-Drive * samples[i]))) - 1;
        }

        shaped.CopyTo(Output);
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var saturate = program.GetFunction<Func<float[], float, float[]>>("saturate");
        return () => saturate(samples, Drive).CopyTo(Output);
    }
}

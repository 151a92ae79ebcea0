namespace Winter.Bench.Races.Calls;

/// <summary>An ordinary call that adds up a function of floats. Winter adds them in order, and ISPC does not.</summary>
internal sealed class SumInCall() : Race<float>(1)
{
    private readonly float[] shares = Inputs.Between<float>(1 << 16, 0.001, 1);

    public override bool IsExact => false;

    public override double Tolerance => 1e-4;

    public override object[] IspcArguments => [shares.Length, shares, Output];

    public override void InCSharp()
    {
        float total = 0;
        foreach (float p in shares)
        {
            total += -p * MathF.Log(p);
        }

        Output[0] = total;
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var entropy = program.GetFunction<Func<float[], float>>("entropy");
        return () => Output[0] = entropy(shares);
    }
}

namespace Winter.Bench.Races.Calls;

/// <summary>An ordinary call whose loop reads two arrays by index, for a sum and a maximum of integers.</summary>
internal sealed class FoldInCall() : Race<int>(2)
{
    private const int Count = 1 << 16;

    private readonly int[] first = Inputs.Between<int>(Count, 0, 1000, seed: 1);
    private readonly int[] second = Inputs.Between<int>(Count, 0, 1000, seed: 2);

    public override double Tolerance => 0;

    public override object[] IspcArguments => [Count, first, second, Output];

    public override void InCSharp()
    {
        var (xs, ys, total, most) = (first, second, 0, 0);
        for (int i = 0; i < xs.Length; i++)
        {
            // Math.Abs would branch, and be mispredicted half the time.
            int difference = xs[i] - ys[i], sign = difference >> 31, gap = (difference ^ sign) - sign;
            (total, most) = (total + gap, Math.Max(most, gap));
        }

        (Output[0], Output[1]) = (total, most);
    }

    protected override Action Bind(WinterProgram program, KernelOptions options)
    {
        var distances = program.GetFunction<Func<int[], int[], (int, int)>>("distances");
        return () => (Output[0], Output[1]) = distances(first, second);
    }
}

namespace Winter.Bench.Harness;

/// <summary>
/// A job, and the contenders that do it with the same algorithm. The first one's outputs are the reference.
/// </summary>
/// <param name="Name">The name in the table, and on the command line.</param>
/// <param name="Prepare">Compiles the contenders and makes their inputs.</param>
internal sealed record Workload(string Name, Func<Contender[]> Prepare)
{
    /// <summary>
    /// How far an output may be from the reference, as a share of its size or of one, whichever is more.
    /// </summary>
    public double Tolerance { get; init; }

    /// <summary>False if the contenders do jobs of different sizes.</summary>
    public bool HasOneAnswer { get; init; } = true;

    public void Check(Contender[] contenders)
    {
        var answers = Array.ConvertAll(contenders, OutputsOf);
        if (!HasOneAnswer)
        {
            return;
        }

        foreach (var (contender, outputs) in contenders.Zip(answers))
        {
            int wrong = answers[0].Zip(outputs, IsClose).Count(isClose => !isClose);
            if (outputs.Length != answers[0].Length || wrong > 0)
            {
                string which = $"{wrong} of {outputs.Length} outputs of {contender.Name}";
                throw new InvalidOperationException($"{Name}: {which} differ from {contenders[0].Name}.");
            }
        }
    }

    private static double[] OutputsOf(Contender contender) =>
        [.. contender.Run().Cast<IConvertible>().Select(output => output.ToDouble(null))];

    private bool IsClose(double expected, double actual) =>
        Math.Abs(expected - actual) <= Tolerance * Math.Max(1, Math.Abs(expected));
}

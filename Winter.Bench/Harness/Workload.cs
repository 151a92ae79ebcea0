namespace Winter.Bench.Harness;

/// <summary>One way of doing a workload's job. It gives the outputs, so that they can be checked.</summary>
internal sealed record Contender(string Name, Func<Array> Run)
{
    public const string Winter = "Winter";
    public const string Plain = "plain C#";
    public const string Vectors = "C# with Vector<T>";
    public const string TwoThreads = "Winter, two threads";
    public const string ParallelFor = "Parallel.For, two threads";
}

/// <summary>A job, and the contenders that do it with the same algorithm. The first one's outputs are the reference.</summary>
/// <param name="Name">The name in the table, and on the command line.</param>
/// <param name="Prepare">Compiles the contenders and makes their inputs.</param>
internal sealed record Workload(string Name, Func<Contender[]> Prepare)
{
    /// <summary>How far an output may be from the reference, as a share of its size or of one, whichever is more.</summary>
    public double Tolerance { get; init; }

    /// <summary>The share of outputs that may be further off, where a last bit can send a chaotic process elsewhere.</summary>
    public double Outliers { get; init; }

    /// <summary>False if the contenders do jobs of different sizes.</summary>
    public bool HasOneAnswer { get; init; } = true;

    public void Check(Contender[] contenders)
    {
        var answers = contenders.Select(contender => contender.Run().Cast<IConvertible>().Select(output => output.ToDouble(null)).ToArray()).ToList();
        foreach (var (contender, outputs) in contenders.Zip(answers).Where(_ => HasOneAnswer))
        {
            int wrong = answers[0].Zip(outputs).Count(pair => !(Math.Abs(pair.First - pair.Second) <= Tolerance * Math.Max(1, Math.Abs(pair.First))));
            if (outputs.Length != answers[0].Length || wrong > Outliers * outputs.Length)
            {
                throw new InvalidOperationException($"{Name}: {wrong} of {outputs.Length} outputs of {contender.Name} differ from {contenders[0].Name}.");
            }
        }
    }
}

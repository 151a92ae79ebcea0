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

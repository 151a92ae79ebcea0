namespace Winter.Bench.Harness;

/// <summary>One way of doing a workload's job. It gives the outputs, so that they can be checked.</summary>
internal sealed record Contender(string Name, Func<Array> Run)
{
    public const string Winter = "Winter";
    public const string Contracted = "Winter, contracted";
    public const string AllCores = "Winter, all cores";
    public const string Plain = "plain C#";
    public const string Vectors = "C# with Vector<T>";

    /// <summary>The name of the target follows.</summary>
    public const string Ispc = "ISPC ";
}

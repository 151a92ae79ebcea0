using System.Diagnostics;
using BenchmarkDotNet.Attributes;

namespace Winter.Bench.Harness;

/// <summary>Shows every contender of the chosen workloads to BenchmarkDotNet as one case of one benchmark.</summary>
public class Contest
{
    /// <summary>
    /// Long enough for tiered compilation to finish with the C# contenders, profile-guided tier included.
    /// </summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromMilliseconds(700);

    private Func<Array> run = () => Array.Empty<int>();

    public static IEnumerable<int> Numbers => Enumerable.Range(0, Entries.Count);

    [ParamsSource(nameof(Numbers))]
    public int Number { get; set; }

    internal static List<(Workload Workload, Contender Contender)> Entries { get; } = [];

    [GlobalSetup]
    public void Setup()
    {
        var (workload, contender) = Entries[Number];
        Console.Error.WriteLine($"{Number + 1}/{Entries.Count} {workload.Name}: {contender.Name}");
        run = contender.Run;
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < WarmUp;)
        {
            run();
        }
    }

    [Benchmark]
    public Array Run() => run();
}

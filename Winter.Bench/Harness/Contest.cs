using System.Diagnostics;
using System.Runtime;
using BenchmarkDotNet.Attributes;

namespace Winter.Bench.Harness;

/// <summary>Shows every contender of the chosen workloads to BenchmarkDotNet as one case of one benchmark.</summary>
public class Contest
{
    /// <summary>Tiered compilation pauses between its steps, but never for as long as this.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(500);

    private const int MaxWarmUpRounds = 20;

    private Func<Array> run = () => Array.Empty<int>();

    public static IEnumerable<int> Numbers => Enumerable.Range(0, Entries.Count);

    [ParamsSource(nameof(Numbers))]
    public int Number { get; set; }

    internal static List<(Workload Workload, Contender Contender)> Entries { get; } = [];

    /// <summary>The JIT moves methods to their next tier on a thread of its own.</summary>
    private static long MethodsPromoted =>
        JitInfo.GetCompiledMethodCount() - JitInfo.GetCompiledMethodCount(currentThread: true);

    [GlobalSetup]
    public void Setup()
    {
        var (workload, contender) = Entries[Number];
        Console.Error.WriteLine($"{Number + 1}/{Entries.Count} {workload.Name}: {contender.Name}");
        run = contender.Run;
        for (int round = 0; round < MaxWarmUpRounds; round++)
        {
            long before = MethodsPromoted;
            RunFor(Quiet);
            if (MethodsPromoted == before)
            {
                break;
            }
        }
    }

    [Benchmark]
    public Array Run() => run();

    private void RunFor(TimeSpan time)
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < time;)
        {
            run();
        }
    }
}

using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Winter.Bench.Harness;

/// <summary>Shows every contender of the chosen workloads to BenchmarkDotNet as one case of one benchmark.</summary>
public class Contest
{
    /// <summary>Tiered compilation pauses between its steps, but never for as long as this.</summary>
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(500);

    private static readonly List<(Workload Workload, Contender Contender)> Entries = [];

    private Func<Array> run = () => Array.Empty<int>();

    public static IEnumerable<int> Numbers => Enumerable.Range(0, Entries.Count);

    [ParamsSource(nameof(Numbers))]
    public int Number { get; set; }

    [GlobalSetup]
    public void Setup()
    {
        var (workload, contender) = Entries[Number];
        Console.Error.WriteLine($"{Number + 1}/{Entries.Count} {workload.Name}: {contender.Name}");
        run = contender.Run;
        Tiering.Settle(() => RunFor(Quiet), maxRounds: 20);
    }

    [Benchmark]
    public Array Run() => run();

    /// <summary>Checks the outputs of each workload, and then times every contender in this process.</summary>
    internal static IReadOnlyList<Measurement> Measure(Workload[] workloads, bool isShort)
    {
        if (workloads.Length == 0)
        {
            return [];
        }

        foreach (var workload in workloads)
        {
            var contenders = workload.Prepare();
            workload.Check(contenders);
            Entries.AddRange(contenders.Select(contender => (workload, contender)));
        }

        var summary = BenchmarkRunner.Run<Contest>(Configure(isShort));
        return summary.ValidationErrors.FirstOrDefault(error => error.IsCritical) is { } invalid
            ? throw new InvalidOperationException(invalid.Message)
            : [.. summary.Reports.Select(ToMeasurement)];
    }

    private static ManualConfig Configure(bool isShort)
    {
        var job = Job.Default
            .WithToolchain(InProcessNoEmitToolchain.Instance)
            .WithUnrollFactor(1)
            .WithEvaluateOverhead(false)
            .WithWarmupCount(1)
            .WithMinInvokeCount(1)
            .WithIterationCount(isShort ? 12 : 40)
            .WithIterationTime(TimeInterval.FromMilliseconds(isShort ? 30 : 60));
        return ManualConfig.CreateEmpty().AddJob(job).AddLogger(NullLogger.Instance)
            .WithOptions(ConfigOptions.DisableLogFile);
    }

    private static Measurement ToMeasurement(BenchmarkReport report)
    {
        var (workload, contender) = Entries[(int)report.BenchmarkCase.Parameters[nameof(Number)]!];
        long bytes = Measurement.BytesOf(() => contender.Run());

        // Other work on the machine only ever adds time, so the best iteration is the steadiest figure.
        return new Measurement(workload.Name, contender.Name, report.ResultStatistics!.Min, bytes);
    }

    private void RunFor(TimeSpan time)
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < time;)
        {
            run();
        }
    }
}

using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.NoEmit;
using Perfolizer.Horology;

namespace Winter.Bench.Harness;

/// <summary>The measurements of one run of the benchmarks. Asking for one that was not taken gives NaN.</summary>
internal sealed class Results(IReadOnlyList<Measurement> measurements)
{
    public IReadOnlyList<Measurement> All { get; } = measurements;

    /// <summary>Checks the outputs of each workload, and then times every contender in this process.</summary>
    public static Results Measure(IEnumerable<Workload> workloads, bool isShort)
    {
        foreach (var workload in workloads)
        {
            var contenders = workload.Prepare();
            workload.Check(contenders);
            Contest.Entries.AddRange(contenders.Select(contender => (workload, contender)));
        }

        var summary = BenchmarkRunner.Run<Contest>(Configure(isShort));
        if (summary.ValidationErrors.FirstOrDefault(error => error.IsCritical) is { } invalid)
        {
            throw new InvalidOperationException(invalid.Message);
        }

        return new Results([.. summary.Reports.Select(ToMeasurement)]);
    }

    public double Time(string workload, string contender = Contender.Winter) =>
        Find(workload, contender)?.Nanoseconds ?? double.NaN;

    public double Bytes(string workload, string contender = Contender.Winter) =>
        Find(workload, contender)?.Bytes ?? double.NaN;

    /// <summary>How many times as fast as another contender Winter is.</summary>
    public double Speedup(string workload, string over = Contender.Plain) => Time(workload, over) / Time(workload);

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
        var (workload, contender) = Contest.Entries[(int)report.BenchmarkCase.Parameters[nameof(Contest.Number)]!];

        // Other work on the machine only ever adds time, so the best iteration is the steadiest figure.
        return new Measurement(workload.Name, contender.Name, report.ResultStatistics!.Min, BytesOfOneRun(contender));
    }

    /// <summary>Counts on this thread alone, since a count for the process takes in what the harness does.</summary>
    private static long BytesOfOneRun(Contender contender) => Enumerable.Range(0, 3).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        contender.Run();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });

    private Measurement? Find(string workload, string contender) =>
        All.FirstOrDefault(measurement => measurement.Workload == workload && measurement.Contender == contender);
}

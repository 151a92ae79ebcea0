namespace Winter.Bench.Harness;

/// <summary>The measurements of one run of the benchmarks. Asking for one that was not taken gives NaN.</summary>
internal sealed class Results(IReadOnlyList<Measurement> measurements)
{
    public IReadOnlyList<Measurement> All { get; } = measurements;

    public static double GeometricMean(IEnumerable<double> ratios) => Math.Exp(ratios.Average(Math.Log));

    public double Time(string workload, string contender = Contender.Winter) =>
        Find(workload, contender)?.Nanoseconds ?? double.NaN;

    public double Bytes(string workload, string contender = Contender.Winter) =>
        Find(workload, contender)?.Bytes ?? double.NaN;

    /// <summary>How many times as fast as another contender Winter is.</summary>
    public double Speedup(string workload, string over = Contender.Plain, string of = Contender.Winter) =>
        Time(workload, over) / Time(workload, of);

    /// <summary>For ISPC, finds its fastest target.</summary>
    public Measurement? Find(string workload, string contender) => All
        .Where(measurement => measurement.Workload == workload)
        .Where(measurement => contender == Contender.Ispc
            ? measurement.Contender.StartsWith(contender, StringComparison.Ordinal)
            : measurement.Contender == contender)
        .MinBy(measurement => measurement.Nanoseconds);
}

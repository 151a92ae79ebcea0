namespace Winter.Bench.Harness;

/// <summary>The best time of one run of a contender, and what that run allocates.</summary>
internal sealed record Measurement(string Workload, string Contender, double Nanoseconds, long Bytes)
{
    /// <summary>Counts on this thread alone, since a count for the process takes in what the harness does.</summary>
    public static long BytesOf(Action run) => Enumerable.Range(0, 3).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        run();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}

namespace Winter.Bench.Harness;

/// <summary>The best time of one run of a contender, and what that run allocates.</summary>
internal sealed record Measurement(string Workload, string Contender, double Nanoseconds, long Bytes);

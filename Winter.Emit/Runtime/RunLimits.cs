using System.Diagnostics;
using Winter.Passes;

namespace Winter.Runtime;

/// <summary>What one call, or one element of a kernel, may spend. Null stands for no limit.</summary>
internal sealed record RunLimits(
    long? Steps = null, long? Bytes = null, TimeSpan? Timeout = null, int? StackBytes = null)
{
    /// <summary>The deadline of a call that has no timeout.</summary>
    public const long Never = long.MaxValue;

    public static RunLimits None { get; } = new();

    /// <summary>The type of the calls' context. A closure from another program may expect a different one.</summary>
    public Type? ContextType { get; init; }

    public bool AreNone => this is (null, null, null, null);

    /// <summary>The checks that code needs in order to keep these limits, and no others.</summary>
    public Metering MeteringFor(bool canBeCancelled) =>
        (Steps is null ? Metering.None : Metering.Steps)
        | (Bytes is null ? Metering.None : Metering.Allocation)
        | (Timeout is null && !canBeCancelled ? Metering.None : Metering.Polling);

    /// <summary>The <see cref="Stopwatch"/> timestamp by which a call that starts now must end.</summary>
    public long DeadlineFromNow() => Timeout is { } timeout
        ? long.CreateSaturating(Stopwatch.GetTimestamp() + (timeout.TotalSeconds * Stopwatch.Frequency))
        : Never;
}

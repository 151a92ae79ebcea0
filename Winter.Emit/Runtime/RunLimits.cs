using System.Diagnostics;
using Winter.Diagnostics;
using Winter.Passes;
using Winter.Text;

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

    /// <inheritdoc cref="WinterOptions.CountsHostValues"/>
    public bool CountsHostValues { get; init; }

    /// <summary>What making code may spend. Some code is made only when a call first needs it.</summary>
    public CompileLimits Compile { get; init; } = CompileLimits.None;

    public bool AreNone => this is (null, null, null, null);

    /// <summary>The checks that code needs in order to keep these limits, and no others.</summary>
    public Metering MeteringFor(bool canBeCancelled) =>
        (Steps is null ? Metering.None : Metering.Steps)
        | (Bytes is null ? Metering.None : Metering.Allocation)
        | (Timeout is null && !canBeCancelled ? Metering.None : Metering.Polling);

    /// <summary>Runs the compiler under a budget, unless it is under one already.</summary>
    /// <param name="start">Where to report a limit, until the compiler has reached some source.</param>
    /// <param name="compile">The work, which must not run the program.</param>
    /// <param name="cancellation">Stops it.</param>
    /// <exception cref="WinterCompileException">It passed a limit.</exception>
    public T Compiling<T>(TextSpan start, Func<T> compile, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (CompileBudget.Current is not null)
        {
            return compile();
        }

        try
        {
            using var limited = CompileBudget.Enter(new CompileBudget(Compile, start, cancellation));
            return compile();
        }
        catch (CompileLimitException passed)
        {
            throw HostingDiagnostics.OverCompileLimit(passed.Span, passed.Limit, Compile);
        }
    }

    /// <summary>The <see cref="Stopwatch"/> timestamp by which a call that starts now must end.</summary>
    public long DeadlineFromNow() => Timeout is { } timeout
        ? long.CreateSaturating(Stopwatch.GetTimestamp() + (timeout.TotalSeconds * Stopwatch.Frequency))
        : Never;
}

using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Winter.Kernels;

/// <summary>
/// Keeps what one thread would have met first in a run that many share, be it a fault, a timeout or a cancellation, and
/// tells the threads when to stop: at once if they are past that element, and otherwise after a period of grace.
/// </summary>
internal sealed class FirstFailure
{
    /// <summary>How long earlier elements have to show a fault of their own. One of them may never end.</summary>
    private static readonly long GraceTicks = Stopwatch.Frequency;

    private readonly Lock gate = new();
    private long element = long.MaxValue;
    private long graceEnds = long.MaxValue;
    private ExceptionDispatchInfo? failure;

    /// <summary>Whether the work that starts at an element is to be given up.</summary>
    public bool Stops(long first) => Volatile.Read(ref graceEnds) is var end and not long.MaxValue
        && (first >= Volatile.Read(ref element) || Stopwatch.GetTimestamp() > end);

    public void StartGrace() =>
        Interlocked.CompareExchange(ref graceEnds, Stopwatch.GetTimestamp() + GraceTicks, long.MaxValue);

    /// <summary>Takes a failure in the work that starts at an element. A fault knows its own element.</summary>
    public void Add(Exception exception, long first)
    {
        long at = (exception as WinterRuntimeException)?.ElementIndex ?? first;
        lock (gate)
        {
            if (at < element)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
                Volatile.Write(ref element, at);
            }
        }

        StartGrace();
    }

    public void ThrowIfAny() => failure?.Throw();
}

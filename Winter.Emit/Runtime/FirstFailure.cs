using System.Runtime.ExceptionServices;

namespace Winter.Runtime;

/// <summary>
/// Keeps what one thread would have met first in a run that many share, be it a fault, a timeout or a cancellation, and
/// tells the threads when to stop: at once if they are past that element, and otherwise after a period of grace.
/// </summary>
internal sealed class FirstFailure
{
    /// <summary>How long earlier elements have to show a fault of their own. One of them may never end.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private long element = long.MaxValue;
    private long stopFrom = long.MaxValue;
    private ExceptionDispatchInfo? failure;
    private bool isInGrace;

    /// <summary>Whether the work that starts at an element is to be given up.</summary>
    public bool Stops(long first) => first >= Volatile.Read(ref stopFrom);

    /// <summary>A timer would wait for a thread of the pool, all of which may be in elements that never end.</summary>
    public void StartGrace()
    {
        if (!Interlocked.Exchange(ref isInGrace, true))
        {
            new Thread(EndGrace) { IsBackground = true, Name = "Winter kernel fault" }.UnsafeStart();
        }
    }

    /// <summary>Takes a failure in the work that starts at an element. A fault knows its own element.</summary>
    public void Add(Exception exception, long first)
    {
        long at = (exception as WinterRuntimeException)?.ElementIndex ?? first;
        lock (gate)
        {
            if (at < element)
            {
                (failure, element) = (ExceptionDispatchInfo.Capture(exception), at);
                Volatile.Write(ref stopFrom, Math.Min(stopFrom, at));
            }
        }
    }

    /// <summary>Ends a run whose threads are all done.</summary>
    public void ThrowIfAny()
    {
        if (failure is not null)
        {
            lock (gate)
            {
                stopFrom = long.MinValue;
                Monitor.Pulse(gate);
            }

            failure.Throw();
        }
    }

    private void EndGrace()
    {
        lock (gate)
        {
            if (stopFrom != long.MinValue)
            {
                Monitor.Wait(gate, Grace);
                Volatile.Write(ref stopFrom, long.MinValue);
            }
        }
    }
}

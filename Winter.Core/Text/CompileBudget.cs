using System.Diagnostics;

namespace Winter.Text;

/// <summary>What one call that compiles may spend.</summary>
/// <param name="Time">The time on the clock.</param>
/// <param name="Work">The work, as <see cref="CompileBudget"/> counts it.</param>
/// <param name="Bytes">The memory that it holds at once.</param>
internal readonly record struct CompileLimits(TimeSpan Time, long Work, long Bytes)
{
    public static CompileLimits None { get; } = new(TimeSpan.MaxValue, long.MaxValue, long.MaxValue);

    /// <summary>The part of <see cref="Bytes"/> that checking the program has taken already.</summary>
    public long BytesTaken { get; init; }
}

internal enum CompileLimit
{
    Time,
    Work,
    Memory,
}

/// <summary>Unwinds a compilation that has passed a limit, from the source that it was working on.</summary>
internal sealed class CompileLimitException(CompileLimit limit, TextSpan span) : Exception
{
    public CompileLimit Limit { get; } = limit;

    public TextSpan Span { get; } = span;
}

/// <summary>
/// Stops a call that compiles when it is cancelled or passes a limit. Every phase polls the budget of its thread, and
/// is unwound by an exception, so a phase must not publish a result before that is whole.
/// </summary>
/// <remarks>
/// Work is counted, not timed, so that a busy machine refuses no more than an idle one. The compiler allocates as it
/// works, so each byte that its thread allocates is a unit. The interpreter does not, and reports its own work.
/// </remarks>
internal sealed class CompileBudget(CompileLimits limits, TextSpan start, CancellationToken cancellation)
{
    /// <summary>Reading the clock and the counters takes about as long as a few polls.</summary>
    private const int PollsPerCheck = 64;

    /// <summary>Counts a walk that allocates nothing.</summary>
    private const int WorkPerPoll = 4;

    [ThreadStatic]
    private static CompileBudget? current;

    private readonly long startTime = Stopwatch.GetTimestamp();
    private readonly long startHeap = GC.GetTotalMemory(forceFullCollection: false);
    private long allocated;
    private long threadAllocated;
    private long otherWork;
    private int polls;
    private TextSpan place = start;

    public static CompileBudget? Current => current;

    /// <summary>
    /// The most memory that the call can be holding: no more than it has allocated, nor than the heap has grown.
    /// </summary>
    public long BytesHeld => Math.Min(allocated, GC.GetTotalMemory(forceFullCollection: false) - startHeap);

    /// <summary>
    /// Puts this thread under a budget until the result is disposed. What is shared by the whole process is made under
    /// none, since it must not be left half done.
    /// </summary>
    public static Scope Enter(CompileBudget? budget)
    {
        var outer = current;
        outer?.CountAllocations();
        current = budget;
        budget?.threadAllocated = GC.GetAllocatedBytesForCurrentThread();
        return new Scope(outer);
    }

    /// <summary>Throws if the call is to stop. It is cheap enough for every token, node and instruction.</summary>
    public static void Poll(TextSpan span = default)
    {
        if (current is { } budget)
        {
            budget.MoveTo(span);
            if (++budget.polls % PollsPerCheck == 0)
            {
                budget.otherWork += PollsPerCheck * WorkPerPoll;
                budget.Check(bytesWanted: 0);
            }
        }
    }

    /// <summary>Counts work that allocates nothing, and throws unless there is room for so many more bytes.</summary>
    public static void Spend(long work, long bytesWanted, TextSpan span)
    {
        if (current is { } budget)
        {
            budget.MoveTo(span);
            budget.otherWork += work;
            budget.Check(bytesWanted);
        }
    }

    /// <summary>An error belongs in the program, and not in the library function that it called.</summary>
    private void MoveTo(TextSpan span)
    {
        if (span.Source is { IsLibrary: false })
        {
            place = span;
        }
    }

    private void CountAllocations()
    {
        long now = GC.GetAllocatedBytesForCurrentThread();
        (allocated, threadAllocated) = (allocated + now - threadAllocated, now);
    }

    private void Check(long bytesWanted)
    {
        cancellation.ThrowIfCancellationRequested();
        CountAllocations();

        // Measuring the heap takes a lock, so the cheap half of the question comes first.
        long room = limits.Bytes - limits.BytesTaken - bytesWanted;
        CompileLimit? passed = allocated > room && BytesHeld > room ? CompileLimit.Memory
            : allocated + otherWork > limits.Work ? CompileLimit.Work
            : Stopwatch.GetElapsedTime(startTime) > limits.Time ? CompileLimit.Time
            : null;
        if (passed is { } limit)
        {
            throw new CompileLimitException(limit, place);
        }
    }

    public readonly struct Scope(CompileBudget? outer) : IDisposable
    {
        public void Dispose() => Enter(outer);
    }
}

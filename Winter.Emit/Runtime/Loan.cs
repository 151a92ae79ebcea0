using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>
/// Lends the limits of a call to the Winter code that one of its host functions runs, until that function returns.
/// Otherwise a script could have fresh budgets for the asking, and a host could hide from it that they were spent.
/// Borrowers may be on any thread.
/// </summary>
internal sealed unsafe class Loan
{
    private readonly int thread = Environment.CurrentManagedThreadId;
    private readonly Loan? outer;
    private readonly RunLimits? limits;
    private readonly KernelWorker? worker;
    private readonly long deadline;
    private readonly long steps;
    private readonly long bytes;
    private volatile nint state;
    private long stepsSpent;
    private long bytesSpent;
    private WinterRuntimeException? fault;

    public Loan(ref RunState lender)
    {
        state = (nint)Unsafe.AsPointer(ref lender);
        (outer, limits, worker, Cancellation) = (lender.Borrowed, lender.Limits, lender.Worker, lender.Cancellation);
        (deadline, steps, bytes) = (lender.Deadline, lender.Steps, lender.Bytes);
        Threads = outer is null ? 1 : outer.Threads + (outer.thread == thread ? 0 : 1);
    }

    public CancellationToken Cancellation { get; }

    /// <summary>How many threads the calls that lead to this one have taken up.</summary>
    public int Threads { get; }

    public bool IsOpen => state != 0;

    /// <summary>
    /// Whether <see cref="Lender"/> may be used. It lies on the lender's stack, and is not thread-safe.
    /// </summary>
    public bool IsOpenHere => IsOpen && thread == Environment.CurrentManagedThreadId;

    public ref RunState Lender => ref Unsafe.AsRef<RunState>((void*)state);

    /// <summary>Whether the lender waits here for this loan's host function, and its state is up to date.</summary>
    public bool CanResume => IsOpenHere && Lender.Lent == this && Fault is null && (stepsSpent | bytesSpent) == 0;

    public long Deadline => IsOpenHere ? Lender.Deadline : deadline;

    public long StepsLeft => (IsOpenHere ? Lender.Steps : steps) - Volatile.Read(ref stepsSpent);

    public long BytesLeft => (IsOpenHere ? Lender.Bytes : bytes) - Volatile.Read(ref bytesSpent);

    /// <summary>The first limit that a borrower passed.</summary>
    public WinterRuntimeException? Fault => Volatile.Read(ref fault);

    /// <summary>The innermost loan, from this one outwards, that a call of a program made.</summary>
    public Loan? MadeUnder(RunLimits? program)
    {
        var loan = this;
        while (loan is not null && !ReferenceEquals(loan.limits, program))
        {
            loan = loan.outer;
        }

        return loan;
    }

    /// <summary>Throws if any call that waits for the borrower is to stop.</summary>
    public void Poll()
    {
        for (var loan = this; loan is { IsOpen: true }; loan = loan.outer)
        {
            loan.Cancellation.ThrowIfCancellationRequested();
            loan.worker?.Poll();
            if (loan.Fault is { } passed)
            {
                throw passed;
            }
        }
    }

    public void Charge(long moreSteps, long moreBytes)
    {
        if (limits is { Steps: not null } or { Bytes: not null })
        {
            Interlocked.Add(ref stepsSpent, moreSteps);
            Interlocked.Add(ref bytesSpent, moreBytes);
        }
    }

    public void Fail(WinterRuntimeException passed) => Interlocked.CompareExchange(ref fault, passed, null);

    /// <summary>Ends the loan, and takes what was spent from the lender's budgets.</summary>
    public void End(ref RunState lender)
    {
        state = 0;
        lender.Steps -= Volatile.Read(ref stepsSpent);
        lender.Bytes -= Volatile.Read(ref bytesSpent);
    }
}

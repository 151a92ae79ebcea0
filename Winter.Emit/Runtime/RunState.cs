using System.Diagnostics;
using System.Runtime;
using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>
/// What one call, or one thread of a kernel, carries through the functions that need it. It lives in the frame of
/// the entry point, so that nothing is allocated and threads share nothing.
/// </summary>
internal unsafe ref struct RunState
{
    /// <summary>What is left of the step budget. A kernel gives each element this much.</summary>
    public long Steps;

    /// <summary>What is left of the allocation budget. A kernel gives each element this much.</summary>
    public long Bytes;

    /// <summary>Compiled code counts this down, and calls <see cref="Poll"/> when it goes below zero.</summary>
    public int PollCountdown;

    /// <summary>The bins of the running histogram kernel, which belong to this thread.</summary>
    public long* Bins;

    /// <summary>This thread's part in a run of a kernel, unless the run needs nothing of one.</summary>
    public KernelWorker? Worker;

    public CancellationToken Cancellation;

    /// <summary>
    /// The variable that holds the host's context, which is a struct or a reference. It may be missing.
    /// </summary>
    public ref byte Context;

    /// <summary>The limits for later calls of any closure that this call hands to the host.</summary>
    public RunLimits? Limits;

    /// <summary>While a recursive value crosses to or from the host, the walk over its nodes.</summary>
    public object? Walk;

    /// <summary>The loan of the call whose host function started this one, if one did.</summary>
    public Loan? Borrowed;

    /// <summary>The loan to the host function that is running, once that has a use for one.</summary>
    public Loan? Lent;

    private const int PollInterval = 1024;

    /// <summary>A host function may take any time, so a few calls of one are enough to bring on a poll.</summary>
    private const int PollsPerHostCall = PollInterval / 8;

    /// <summary>Copying so many bytes takes about as long as a turn of a loop.</summary>
    private const int BytesPerPoll = 256;

    /// <summary>A small part of the room that the runtime promises, which is 64 KB or more.</summary>
    private const nuint StackStretch = 8 << 10;

    /// <summary>The deadline, less the JIT's time on this thread until it was set. Zero is never.</summary>
    private long deadline;

    /// <summary>The system's coarse clock, when the deadline was last checked after a host function.</summary>
    private int lastTick;

    private bool isDeadlineBorrowed;
    private long heapWatchDue;
    private nuint stackFloor;

    /// <summary>The complement of the lowest address known to be safe, so that zero means that none is.</summary>
    private nuint stackChecked;

    /// <summary>
    /// The <see cref="Stopwatch"/> timestamp at which the call times out. It moves on while the JIT works on this
    /// thread, since a first call meets helpers and host functions that have no machine code yet.
    /// </summary>
    public long Deadline
    {
        readonly get => deadline == 0 ? RunLimits.Never : long.CreateSaturating((Int128)deadline + JitTime);
        set => deadline = value == RunLimits.Never ? 0 : (value - JitTime) | 1;
    }

    /// <summary>Reading this and setting it again leaves the time in between uncounted.</summary>
    public long TimeLeft
    {
        readonly get => deadline == 0 ? RunLimits.Never : Deadline - Stopwatch.GetTimestamp();
        set => Deadline = long.CreateSaturating((Int128)value + Stopwatch.GetTimestamp());
    }

    public readonly bool MayBeStopped => deadline != 0 || Cancellation.CanBeCanceled || Worker is not null;

    private static long JitTime =>
        (long)(JitInfo.GetCompilationTime(currentThread: true).TotalSeconds * Stopwatch.Frequency);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Start(out RunState state, RunLimits limits, ref byte context, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        state = new RunState
        {
            Steps = limits.Steps ?? long.MaxValue,
            Bytes = limits.Bytes ?? long.MaxValue,
            PollCountdown = PollInterval,
            Cancellation = cancellation,
            Context = ref context,
            Limits = limits,
            stackFloor = limits.StackBytes is { } bytes ? StackTop() - (nuint)bytes : 0,
        };
        if (limits.Timeout is not null)
        {
            (state.Deadline, state.lastTick) = (limits.DeadlineFromNow(), Environment.TickCount);
        }
    }

    /// <summary>Starts a call that has no context and cannot be cancelled.</summary>
    public static void Start(out RunState state, RunLimits limits) =>
        Start(out state, limits, ref Unsafe.NullRef<byte>(), CancellationToken.None);

    /// <summary>Stops the call if it is to be stopped.</summary>
    public void Poll(FaultSite site)
    {
        PollCountdown = PollInterval;
        Cancellation.ThrowIfCancellationRequested();
        Worker?.Poll();
        Borrowed?.Poll();
        CheckDeadline(site);
        HeapRoom.Watch(ref heapWatchDue, site.Span);
    }

    /// <summary>Polls now and then, so that even code without a loop stops between slow host functions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeforeHostCall(FaultSite site)
    {
        if ((PollCountdown -= PollsPerHostCall) < 0 || Cancellation.IsCancellationRequested)
        {
            Poll(site);
        }
    }

    /// <summary>
    /// Ends the call if a limit was passed while the host had control, whatever the host made of that. Reading the
    /// clock takes several times as long as a call, so that waits until the coarse one has ticked.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AfterHostCall(FaultSite site)
    {
        if (Lent is not null)
        {
            EndLoan(site);
        }
        else if (deadline != 0 && HasClockTicked())
        {
            CheckDeadline(site);
        }
    }

    /// <summary>Spends the allocation budget on a copy that is made as a value crosses.</summary>
    public void Reserve(long bytes, FaultSite site)
    {
        if ((Bytes -= bytes) < 0)
        {
            throw WinterRuntimeException.For(FaultKind.AllocationLimit, site.Span);
        }

        PollAfterCopying(bytes, site);
    }

    /// <summary>Does the same for a copy of the host's value, or an object for the host, if those count.</summary>
    public void ReserveForHostValue(long bytes, FaultSite site)
    {
        if (Limits is { CountsHostValues: true })
        {
            Reserve(bytes, site);
        }
        else
        {
            PollAfterCopying(bytes, site);
        }
    }

    public Loan Lend() => Lent ??= new Loan(ref this);

    /// <summary>Holds a call that has just started to the limits of the one whose host function started it.</summary>
    /// <param name="loan">That call's loan.</param>
    /// <param name="creditor">The loan whose budgets are to be spent, if any.</param>
    /// <param name="site">Where to report that they have been passed.</param>
    public void Borrow(Loan loan, Loan? creditor, FaultSite site)
    {
        var (own, lent) = (Deadline, loan.Deadline);
        (Borrowed, Deadline, isDeadlineBorrowed) = (loan, Math.Min(own, lent), lent <= own);
        Cancellation = Cancellation.CanBeCanceled ? Cancellation : loan.Cancellation;
        if (creditor is not null)
        {
            (Steps, Bytes) = creditor.Fault is { } passed ? throw passed : (creditor.StepsLeft, creditor.BytesLeft);
            stackFloor = creditor.IsOpenHere ? creditor.Lender.stackFloor : stackFloor;
        }

        // A host function may make any number of calls, each too short to poll.
        if (loan.IsOpenHere)
        {
            loan.Lender.BeforeHostCall(site);
        }
        else
        {
            Poll(site);
        }
    }

    /// <summary>
    /// Whether calls may go deeper than the frame that holds <paramref name="place"/>. Asking the runtime takes several
    /// times as long as a call, so each answer serves for a stretch of the stack.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StackHasRoom(nuint place) => ~place < stackChecked || CheckStack(place);

    private void PollAfterCopying(long bytes, FaultSite site)
    {
        if ((PollCountdown -= 1 + (int)Math.Min(bytes / BytesPerPoll, PollInterval)) < 0)
        {
            Poll(site);
        }
    }

    private bool HasClockTicked()
    {
        (int before, lastTick) = (lastTick, Environment.TickCount);
        return lastTick != before;
    }

    private readonly void CheckDeadline(FaultSite site)
    {
        if (deadline != 0 && Stopwatch.GetTimestamp() is var now && now > deadline && now > Deadline)
        {
            // On another thread the lender's own clock may differ, by the time that the JIT has taken there.
            var late = WinterRuntimeException.For(FaultKind.Timeout, site.Span);
            if (isDeadlineBorrowed)
            {
                Borrowed!.Fail(late);
            }

            throw late;
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void EndLoan(FaultSite site)
    {
        (var loan, Lent) = (Lent!, null);
        loan.End(ref this);

        // Borrowers on several threads may pass a budget only between them.
        FaultKind? overdrawn = Steps < 0 ? FaultKind.StepLimit : Bytes < 0 ? FaultKind.AllocationLimit : null;
        if (loan.Fault is not null || overdrawn is not null)
        {
            throw loan.Fault ?? WinterRuntimeException.For(overdrawn!.Value, site.Span);
        }

        Cancellation.ThrowIfCancellationRequested();
        CheckDeadline(site);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool CheckStack(nuint place)
    {
        bool hasRoom = place > stackFloor && RuntimeHelpers.TryEnsureSufficientExecutionStack();
        stackChecked = hasRoom ? ~Math.Max(stackFloor, place - StackStretch) : stackChecked;
        return hasRoom;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static nuint StackTop()
    {
        byte marker = 0;
        return (nuint)(&marker);
    }
}

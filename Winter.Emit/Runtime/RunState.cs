using System.Diagnostics;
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

    /// <summary>The <see cref="Stopwatch"/> timestamp at which the call times out. Zero, too, means never.</summary>
    public long Deadline;

    /// <summary>
    /// The variable that holds the host's context, which is a struct or a reference. It may be missing.
    /// </summary>
    public ref byte Context;

    /// <summary>The limits for later calls of any closure that this call hands to the host.</summary>
    public RunLimits? Limits;

    /// <summary>While a recursive value crosses to or from the host, the walk over its nodes.</summary>
    public object? Walk;

    private const int PollInterval = 1024;

    /// <summary>A host function may take any time, so a few calls of one are enough to bring on a poll.</summary>
    private const int PollsPerHostCall = PollInterval / 8;

    /// <summary>A small part of the room that the runtime promises, which is 64 KB or more.</summary>
    private const nuint StackStretch = 8 << 10;

    private long heapWatchDue;
    private nuint stackFloor;

    /// <summary>The complement of the lowest address known to be safe, so that zero means that none is.</summary>
    private nuint stackChecked;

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
            Deadline = limits.Timeout is null ? RunLimits.Never : limits.DeadlineFromNow(),
            Context = ref context,
            Limits = limits,
            stackFloor = limits.StackBytes is { } bytes ? StackTop() - (nuint)bytes : 0,
        };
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
        if (Deadline is not (0 or RunLimits.Never) && Stopwatch.GetTimestamp() > Deadline)
        {
            throw WinterRuntimeException.For(FaultKind.Timeout, site.Span);
        }

        HeapRoom.Watch(ref heapWatchDue, site.Span);
    }

    /// <summary>Polls now and then, so that even code without a loop stops between slow host functions.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeforeHostCall(FaultSite site)
    {
        if ((PollCountdown -= PollsPerHostCall) < 0)
        {
            Poll(site);
        }
    }

    /// <summary>Spends the allocation budget on a copy that is made for the host.</summary>
    public void Reserve(long bytes, FaultSite site)
    {
        if ((Bytes -= bytes) < 0)
        {
            throw WinterRuntimeException.For(FaultKind.AllocationLimit, site.Span);
        }

        BeforeHostCall(site);
    }

    /// <summary>
    /// Whether calls may go deeper than the frame that holds <paramref name="place"/>. Asking the runtime takes several
    /// times as long as a call, so each answer serves for a stretch of the stack.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool StackHasRoom(nuint place) => ~place < stackChecked || CheckStack(place);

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

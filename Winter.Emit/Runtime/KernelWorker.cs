using System.Buffers;
using System.Runtime.CompilerServices;
using Winter.Ir;

namespace Winter.Runtime;

/// <summary>One thread's part in a run of a kernel: how its code reaches what the threads share.</summary>
internal abstract class KernelWorker(FirstFailure failure)
{
    /// <summary>
    /// The bins are dealt out among so many <i>stripes</i>, a page at a time. A thread gathers its deposits by stripe,
    /// so that it takes a lock only now and then, and seldom the same one as another thread.
    /// </summary>
    public const int Stripes = 32;

    public const int PageBits = 6;

    private const int DepositsPerStripe = 256;

    private Deposit[]? waiting;
    private Counts counts;

    /// <summary>The first element of the chunk that the thread is computing.</summary>
    protected long First { get; set; }

    /// <summary>Whether the thread has been made to give up that chunk.</summary>
    protected bool WasStopped { get; set; }

    private bool IsToStop => failure.Stops(First);

    /// <summary>The test of <see cref="Op.Heed"/>, which must stay free of calls.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool MustStop(ref RunState state) =>
        state.Cancellation.IsCancellationRequested || state.Worker is { IsToStop: true };

    /// <summary>What to throw when <see cref="MustStop"/> is true.</summary>
    public static Exception Stop(ref RunState state) => state.Cancellation.IsCancellationRequested
        ? new OperationCanceledException(state.Cancellation)
        : state.Worker!.Stop();

    /// <summary>Throws if a fault elsewhere has made this thread's work pointless.</summary>
    public void Poll()
    {
        if (IsToStop)
        {
            throw Stop();
        }
    }

    /// <summary>Tells of a fault before the search for an earlier one, which may never end.</summary>
    public abstract void Note(WinterRuntimeException fault);

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public void Deposit(int index, long bits)
    {
        int stripe = (index >> PageBits) & (Stripes - 1);
        waiting ??= ArrayPool<Deposit>.Shared.Rent(Stripes * DepositsPerStripe);
        waiting[(stripe * DepositsPerStripe) + counts[stripe]] = new Deposit(index, bits);
        if (++counts[stripe] == DepositsPerStripe)
        {
            Flush(stripe);
        }
    }

    /// <summary>Delivers all the deposits that still wait.</summary>
    protected void Flush()
    {
        if (waiting is not null)
        {
            for (int stripe = 0; stripe < Stripes; stripe++)
            {
                Flush(stripe);
            }

            ArrayPool<Deposit>.Shared.Return(waiting);
            waiting = null;
        }
    }

    protected abstract void Deliver(int stripe, ReadOnlySpan<Deposit> deposits);

    private OperationCanceledException Stop()
    {
        WasStopped = true;
        return new OperationCanceledException("Another element of the kernel has faulted.");
    }

    private void Flush(int stripe)
    {
        (int count, counts[stripe]) = (counts[stripe], 0);
        Deliver(stripe, waiting.AsSpan(stripe * DepositsPerStripe, count));
    }

    [InlineArray(Stripes)]
    private struct Counts
    {
        private int first;
    }
}

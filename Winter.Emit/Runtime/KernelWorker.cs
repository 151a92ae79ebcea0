using System.Buffers;
using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>One thread's part in a run of a kernel: how its code reaches what the threads share.</summary>
internal abstract class KernelWorker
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

    /// <summary>Throws if a fault elsewhere has made this thread's work pointless.</summary>
    public abstract void Poll();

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

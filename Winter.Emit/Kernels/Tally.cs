using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Kernels;

/// <summary>
/// Takes the deposits of one run of a histogram kernel, from all its threads. A <i>cell</i> is one channel of one bin.
/// A deposit at a cell's index is a weight, which is summed exactly and reaches the bins when the run ends. One at the
/// complement of the index is an amount for the long there, and is added at once.
/// </summary>
/// <param name="channels">The type of each channel's weights.</param>
/// <param name="bins">The longs or doubles of the histogram.</param>
/// <param name="span">What to blame for a sum that is out of range.</param>
internal sealed unsafe class Tally(IrType[] channels, Port bins, TextSpan span)
{
    private Lock[]? gates;
    private SumPage?[]? pages;

    /// <summary>Whether any weight waits to be added to the bins.</summary>
    public bool HasSums => pages is not null;

    private int Cells => (int)(bins.Bytes / sizeof(long));

    public static WinterRuntimeException Overflow(TextSpan span) => OutOfRange(span, "is too large");

    /// <summary>Takes deposits of one stripe. Many threads may do so at once.</summary>
    public void Add(int stripe, ReadOnlySpan<Deposit> deposits)
    {
        LazyInitializer.EnsureInitialized(
            ref gates, static () => [.. Enumerable.Range(0, KernelWorker.Stripes).Select(_ => new Lock())]);
        Prefetch(deposits);
        lock (gates[stripe])
        {
            Add(deposits);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<Deposit> deposits)
    {
        long* shared = (long*)CpuDevice.AddressOf(bins);
        foreach (var deposit in deposits)
        {
            if (deposit.Index < 0)
            {
                ref long cell = ref shared[~deposit.Index];
                cell = checked(cell + deposit.Bits);
            }
            else
            {
                AddWeight(deposit.Index, deposit.Bits);
            }
        }
    }

    /// <summary>Adds each sum to what its cell holds, and rounds once.</summary>
    public void AddTo(Span<double> cells)
    {
        foreach (var (index, page, cell) in Sums())
        {
            page.Add(cell, cells[index]);
            double unbounded = page.Unbounded(cell);
            cells[index] = unbounded == 0 ? page.SumOf(cell).ToDouble()
                : double.IsNaN(unbounded) ? double.NaN
                : unbounded;
        }
    }

    /// <summary>Rounds each sum to its channel's unit, and adds that to what its cell holds.</summary>
    /// <exception cref="WinterRuntimeException">The cells cannot hold the sums.</exception>
    public void AddTo(Span<long> cells)
    {
        bool hasVanished = false;
        foreach (var (index, page, cell) in Sums())
        {
            var sum = page.Unbounded(cell) == 0 ? page.SumOf(cell) : throw OutOfRange(span, "is infinite or NaN");
            var units = sum.ToInteger(ChannelOf(index).IsFloat ? Scatter.UnitBits : 0);
            hasVanished |= units == 0 && sum.Magnitude != 0;
            var total = cells[index] + units ?? throw Overflow(span);
            cells[index] = total == (long)total ? (long)total : throw Overflow(span);
        }

        if (hasVanished && !HoldsAnyFloat(cells))
        {
            throw OutOfRange(span, "is too small");
        }
    }

    private static WinterRuntimeException OutOfRange(TextSpan span, string problem) => new(
        FaultKind.SumOutOfRange, span, $"a sum of weights {problem} for bins of long: run with bins of double");

    /// <summary>Shared bins are not in the cache. A loop that only reads them waits for many at once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Prefetch(ReadOnlySpan<Deposit> deposits)
    {
        long* shared = (long*)CpuDevice.AddressOf(bins);
        foreach (ref readonly var deposit in deposits)
        {
            if (deposit.Index < 0)
            {
                Volatile.Read(ref shared[~deposit.Index]);
            }
        }
    }

    private IrType ChannelOf(int index) => channels[channels.Length == 1 ? 0 : index % channels.Length];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddWeight(int index, long bits)
    {
        if (pages is null)
        {
            Interlocked.CompareExchange(ref pages, new SumPage?[(Cells / SumPage.Cells) + 1], null);
        }

        var (page, cell) = (pages[index >> KernelWorker.PageBits] ??= new SumPage(), index & (SumPage.Cells - 1));
        var kind = ChannelOf(index).Kind;
        if (kind is Kind.F32 or Kind.F64)
        {
            page.Add(cell, kind == Kind.F32 ? new Datum((ulong)bits).AsSingle : new Datum((ulong)bits).AsDouble);
        }
        else
        {
            page.Add(cell, kind == Kind.U64 ? (ulong)bits : (Int128)bits);
        }
    }

    private IEnumerable<(int Index, SumPage Page, int Cell)> Sums()
    {
        foreach (var (number, page) in (pages ?? []).Index())
        {
            int first = number * SumPage.Cells;
            for (int cell = 0; page is not null && cell < Math.Min(SumPage.Cells, Cells - first); cell++)
            {
                yield return (first + cell, page, cell);
            }
        }
    }

    private bool HoldsAnyFloat(ReadOnlySpan<long> cells)
    {
        for (int index = 0; index < cells.Length; index++)
        {
            if (cells[index] != 0 && ChannelOf(index).IsFloat)
            {
                return true;
            }
        }

        return false;
    }
}

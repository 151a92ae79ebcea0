using System.Drawing;
using System.Numerics;
using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// Gathers the elements that batches have parked, and finishes them in full batches of their own, which may park again.
/// An instance serves one range at a time.
/// </summary>
/// <param name="code">
/// The code of a <see cref="Resumption"/>. Its ports are the kernel's, and then one for each saved value.
/// </param>
internal sealed unsafe class Stragglers(KernelCode code)
{
    /// <summary>Fewer than a batch wait, and at most half a batch joins them at once.</summary>
    private readonly Point[] elements = new Point[2 * code.Layout.Lanes];

    /// <summary>The saved values of those elements, in the same order.</summary>
    private readonly byte[][] columns = Array.ConvertAll(
        code.Plan.Inputs,
        input => GC.AllocateArray<byte>(2 * code.Layout.Lanes * code.Plan.Strides[input.Port], pinned: true));

    private ActiveFrame frame = null!;
    private int count;
    private WinterRuntimeException? firstFault;

    /// <summary>How many of the range's batches have parked lanes.</summary>
    public long BatchesRelieved { get; private set; }

    /// <summary>How many batches of stragglers have had to wait for their last lane.</summary>
    public long Waits { get; private set; }

    private int Lanes => code.Layout.Lanes;

    public void Begin(ReadOnlySpan<Datum> uniforms, in RunState state, Parking parking)
    {
        frame = ActiveFrame.Borrow(code, uniforms, state);
        frame.Header.Parking = parking;
    }

    public void End()
    {
        frame.Dispose();
        (frame, count, firstFault, BatchesRelieved, Waits) = (null!, 0, null, 0, 0);
    }

    public bool FaultsBefore(long element) => firstFault?.ElementIndex < element;

    /// <summary>Takes the lanes that the last batch has parked, once it has stored its results.</summary>
    public void TakeFrom(ActiveFrame batch, HostRange host, ref RunState state)
    {
        BatchesRelieved += batch.Header.Parking.Parked != 0 ? 1 : 0;
        for (ulong lanes = batch.Header.Parking.Parked; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            var (down, across) = Math.DivRem(lane, batch.Code.Layout.Columns);
            Add(new Point(batch.Header.X + across, batch.Header.Y + down), batch, lane);
        }

        while (count >= Lanes)
        {
            RunLast(host, ref state);
        }
    }

    /// <summary>Finishes the elements before the batches' fault, or all, and gives the first fault of any.</summary>
    public WinterRuntimeException? Finish(WinterRuntimeException? fault, HostRange host, ref RunState state)
    {
        if (fault is not null)
        {
            Fail(fault, host);
        }

        frame.Header.Parking.IsAllowed = false;
        while (count > 0)
        {
            RunLast(host, ref state);
        }

        return firstFault;
    }

    private void Add(Point element, ActiveFrame from, int lane)
    {
        for (int value = 0; value < columns.Length; value++)
        {
            Copy(from.At(from.Code.SavedRows[value]) + (lane * SizeOf(value)), Saved(value, count), SizeOf(value));
        }

        elements[count++] = element;
    }

    /// <summary>Runs the last batch of the elements. Those that it parks take the first of their places.</summary>
    private void RunLast(HostRange host, ref RunState state)
    {
        int size = Math.Min(count, Lanes), first = count - size;
        if (!TryLaunch(first, size, host, ref state))
        {
            return;
        }

        foreach (var (port, offset, type) in code.Plan.Outputs)
        {
            byte* result = (byte*)frame.Ports[port] + offset;
            foreach (var element in elements.AsSpan(first, size))
            {
                Copy(result, host.ElementAt(port, element.X, element.Y) + offset, type.ElementBytes);
                result += code.Plan.Strides[port];
            }
        }

        count = first;
        Waits += frame.Header.Parking.Parked == 0 ? 1 : 0;
        for (ulong lanes = frame.Header.Parking.Parked; lanes != 0; lanes &= lanes - 1)
        {
            int lane = BitOperations.TrailingZeroCount(lanes);
            Add(elements[first + lane], frame, lane);
        }
    }

    private bool TryLaunch(int first, int size, HostRange host, ref RunState state)
    {
        foreach (int port in code.OutputPorts)
        {
            frame.Ports[port] = (nint)frame.At(code.Staging[port]);
        }

        for (int value = 0; value < columns.Length; value++)
        {
            frame.Ports[code.Plan.Inputs[value].Port] = (nint)Saved(value, first);
        }

        try
        {
            frame.Activate(size, 1);
            frame.Launch(speculates: false, 0, 0, batches: 1, pitch: 0, ref state);
            return true;
        }
        catch (WinterRuntimeException fault) when (fault.Kind != FaultKind.Timeout)
        {
            fault.ElementIndex = host.IndexOf(elements[first + frame.Header.Lane]);
            state.Worker?.Note(fault);
            Fail(fault, host);
            return false;
        }
    }

    /// <summary>Keeps the first fault so far, and only the elements that could have an earlier one.</summary>
    private void Fail(WinterRuntimeException fault, HostRange host)
    {
        firstFault = firstFault?.ElementIndex < fault.ElementIndex ? firstFault : fault;
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            if (host.IndexOf(elements[i]) < firstFault.ElementIndex)
            {
                for (int value = 0; value < columns.Length; value++)
                {
                    Copy(Saved(value, i), Saved(value, kept), SizeOf(value));
                }

                elements[kept++] = elements[i];
            }
        }

        count = kept;
    }

    private int SizeOf(int value) => code.Plan.Strides[code.Plan.Inputs[value].Port];

    private byte* Saved(int value, int element) => (byte*)Unsafe.AsPointer(ref columns[value][element * SizeOf(value)]);

    /// <summary>Copies one number. A call of the general routine would take far longer.</summary>
    private static void Copy(byte* source, byte* target, int bytes)
    {
        switch (bytes)
        {
            case sizeof(int):
                Unsafe.CopyBlockUnaligned(target, source, sizeof(int));
                break;
            case sizeof(long):
                Unsafe.CopyBlockUnaligned(target, source, sizeof(long));
                break;
            default:
                Unsafe.CopyBlockUnaligned(target, source, (uint)bytes);
                break;
        }
    }
}

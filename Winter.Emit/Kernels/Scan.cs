using System.Buffers;
using System.Runtime.CompilerServices;
using Winter.Diagnostics;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Replaces each element of a port by the combination of all up to it, as in Brent and Kung's adder. A round combines
/// neighbouring pairs, their totals are scanned in the same way, and a sweep takes those back to the elements. It is
/// made of plain launches, so every device combines in the same order.
/// </summary>
internal sealed class Scan<T>
{
    private readonly DeviceKernel round;
    private readonly DeviceKernel sweep;

    /// <summary>These are null on the processor, where the elements may hold references.</summary>
    private readonly DeviceKernel? copy;
    private readonly ScratchMemory? scratch;

    public Scan(Combiner combiner, KernelSettings settings)
    {
        var (combine, element) = (combiner.Function, new Operand(0, combiner.Partial));
        round = settings.Compile(combiner.LayRound());
        (scratch, Size) = settings.Device == KernelDevice.Cpu
            ? (null, Unsafe.SizeOf<T>())
            : (new ScratchMemory(settings.Device), element.Format!.Size);

        // The sweep's pairs start one element on, and a device must know which of their numbers are aligned.
        if (scratch is not null && element.Places.Any(leaf => Size % leaf.Place.Type.ElementBytes != 0))
        {
            throw HostingDiagnostics.NotForDevice(
                combine.Span, combine.Name, settings.Device.Name, "its results are packed out of alignment");
        }

        sweep = settings.Compile(combiner.LaySweep());
        copy = scratch is null
            ? null
            : settings.Compile(KernelLayout.Copying(combine, [combiner.Partial], [combiner.Partial]));
    }

    public KernelReport Report => round.Report;

    /// <summary>The bytes that an element takes on the device.</summary>
    public int Size { get; }

    /// <summary>
    /// Scans the first elements of a port. Unless the device is the processor, they are in its memory.
    /// </summary>
    public unsafe void Run(KernelLaunch launch, Port elements, int count)
    {
        // Each round has half as many as the last, and starts at a whole pair.
        int room = (int)Math.Min(count + 32L, Array.MaxLength);
        var launches = (launch.Over(0, Combiner.NoOddElement, new Port[2]), launch.Over(0, [], new Port[3]));
        if (scratch is not null)
        {
            using var lease = scratch.Take((long)room * Size);
            Run(launches, elements, count, lease.Port);
            return;
        }

        var totals = ArrayPool<T>.Shared.Rent(room);
        fixed (byte* start = &Unsafe.As<T, byte>(ref totals[0]))
        {
            Run(launches, elements, count, new Port(null, (nint)start, (long)room * Size));
        }

        ArrayPool<T>.Shared.Return(totals, RuntimeHelpers.IsReferenceOrContainsReferences<T>());
    }

    /// <summary>Copies one element of a port to the start of another.</summary>
    public unsafe void Copy(KernelLaunch launch, Port source, int index, Port target)
    {
        source = Part(source, index, 1);
        if (copy is null)
        {
            Unsafe.AsRef<T>((void*)CpuDevice.AddressOf(target)) = Unsafe.AsRef<T>((void*)CpuDevice.AddressOf(source));
        }
        else
        {
            Combiner.Launch(copy, launch.Over(1, [], source, target));
        }
    }

    private static void Launch(DeviceKernel kernel, KernelLaunch launch, int count, params ReadOnlySpan<Port> ports)
    {
        if (count > 0)
        {
            ports.CopyTo(launch.Ports);
            launch.Range = KernelRange.Linear(0, count);
            Combiner.Launch(kernel, launch);
        }
    }

    private void Run((KernelLaunch Round, KernelLaunch Sweep) launches, Port elements, int count, Port room)
    {
        if (count < 2)
        {
            return;
        }

        int pairs = count / 2, inner = (count - 1) / 2;
        var (totals, shifted) = (Part(room, 0, pairs), Part(elements, 1, 2 * inner));
        Launch(round, launches.Round, pairs, Part(elements, 0, 2 * pairs), totals);
        Run(launches, totals, pairs, Part(room, pairs + (pairs % 2), pairs));
        Launch(sweep, launches.Sweep, inner, totals, shifted, shifted);
        if (count % 2 == 0)
        {
            Copy(launches.Round, totals, pairs - 1, Part(elements, count - 1, 1));
        }
    }

    private Port Part(Port port, int start, int count) => port.Slice((long)start * Size, (long)count * Size);
}

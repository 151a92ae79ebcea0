using System.Numerics;
using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Reduces on any device, in its own memory: a slab of the inputs at a time, with a launch for each round.
/// </summary>
internal sealed class SlabReduction<T>(DeviceKernel map, DeviceKernel round, Combiner combiner, KernelSettings settings)
    : Reduction<T>(map, round, combiner, settings.Limits)
{
    /// <summary>The most of the device's memory that the results of one slab take.</summary>
    private const int MaxSlabBytes = 64 << 20;

    /// <summary>The bytes that a result takes on the device.</summary>
    private readonly int size = new Operand(0, combiner.Partial).Format!.Size;

    private readonly KernelDevice device = settings.Device;
    private readonly IrFunction combine = combiner.Function;
    private readonly ScratchMemory forResults = new(settings.Device);
    private readonly ScratchMemory forHalves = new(settings.Device);
    private readonly ScratchMemory forTotals = new(settings.Device);

    /// <summary>A power of two, so that it has no say in the result.</summary>
    private int Slab => Math.Min(device.ReductionSlab, 1 << BitOperations.Log2((uint)(MaxSlabBytes / size)));

    protected override unsafe T Reduce(KernelLaunch launch, int count)
    {
        // A round reads whole pairs, and so does the round after it.
        var (slab, slabs) = (Slab, 0);
        int most = Math.Max(Math.Min(count, slab), ((count - 1) / slab) + 1);
        long bytes = (long)BitOperations.RoundUpToPowerOf2((uint)Math.Max(most, 4)) * size;
        using ScratchMemory.Lease results = forResults.Take(bytes), halves = forHalves.Take(bytes / 2);
        using var totals = forTotals.Take(bytes);
        for (long start = 0; start < count; start += slab)
        {
            // The port starts where element zero would be, so that the slab's results start the memory.
            int length = (int)Math.Min(slab, count - start);
            launch.Ports[^1] = Elements(results.Port, (int)-start, (int)start + length);
            launch.Range = KernelRange.Linear((int)start, length);
            Map.Run(launch);
            Combine(launch, results.Port, halves.Port, length, Elements(totals.Port, slabs++, 1));
        }

        T result = default!;
        Combine(launch, totals.Port, halves.Port, slabs, new Port(null, (nint)Unsafe.AsPointer(ref result), Size));
        return result;
    }

    private Port Elements(Port memory, int start, int count) => memory.Slice((long)start * size, (long)count * size);

    /// <summary>Combines the first elements of one buffer, going back and forth between it and another.</summary>
    private void Combine(KernelLaunch launch, Port source, Port other, int count, Port result)
    {
        if (Round is not StagedKernel && device.TryCombine(combine, source.Memory!, count, result))
        {
            return;
        }

        do
        {
            int half = (count + 1) / 2;
            Port[] ports = [Elements(source, 0, 2 * half), half == 1 ? result : Elements(other, 0, half)];
            Combiner.Launch(Round, launch.Over(half, [new((ulong)count)], ports));
            (source, other, count) = (other, source, half);
        }
        while (count > 1);
    }
}

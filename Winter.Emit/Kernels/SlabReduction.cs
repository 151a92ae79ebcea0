using System.Numerics;
using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Reduces on any device, in its own memory: a slab of the inputs at a time, with a launch for each round.
/// </summary>
/// <param name="device">The device.</param>
/// <param name="map">Goes from the inputs to the first results.</param>
/// <param name="round">Combines pairs of results.</param>
/// <param name="combine">The function that a round calls.</param>
/// <param name="size">The bytes that a result takes on the device.</param>
internal sealed class SlabReduction<T>(
    KernelDevice device, DeviceKernel map, DeviceKernel round, IrFunction combine, int size) : Reduction<T>
{
    /// <summary>The most of the device's memory that the results of one slab take.</summary>
    private const int MaxSlabBytes = 64 << 20;

    /// <summary>A power of two, so that it has no say in the result.</summary>
    private readonly int slab = Math.Min(device.ReductionSlab, 1 << BitOperations.Log2((uint)(MaxSlabBytes / size)));

    private Scratch? spare;

    public override T Run(KernelLaunch launch, Port input, int count)
    {
        var scratch = TakeScratch(Math.Max(Math.Min(count, slab), ((count - 1) / slab) + 1));
        try
        {
            var (slabs, stride) = (0, input.Bytes / count);
            for (long start = 0; start < count; start += slab)
            {
                int length = (int)Math.Min(slab, count - start);
                Port[] ports = [input.Slice(start * stride, length * stride), Elements(scratch.Results, 0, length)];
                Launch(map, launch with { Ports = ports }, length, firstElement: start);
                Combine(launch, scratch.Results, scratch.Halves, length, Elements(scratch.Slabs, slabs++, 1));
            }

            return Finish(launch, scratch, slabs);
        }
        finally
        {
            Interlocked.Exchange(ref spare, scratch)?.Dispose();
        }
    }

    /// <summary>A launch whose elements are no inputs has no first element, and its faults have no index.</summary>
    private static void Launch(DeviceKernel kernel, KernelLaunch launch, int count, long? firstElement)
    {
        try
        {
            kernel.Run(launch with { Range = KernelRange.Linear(0, count) });
        }
        catch (WinterRuntimeException fault)
        {
            fault.ElementIndex += firstElement;
            throw;
        }
    }

    private Scratch TakeScratch(int results)
    {
        // A round reads whole pairs, and so does the round after it.
        long bytes = (long)BitOperations.RoundUpToPowerOf2((uint)Math.Max(results, 4)) * size;
        var scratch = Interlocked.Exchange(ref spare, null);
        if (scratch?.Bytes >= bytes)
        {
            return scratch;
        }

        scratch?.Dispose();
        return new Scratch(device, bytes);
    }

    private Port Elements(DeviceMemory memory, int start, int count) =>
        new(memory, (nint)start * size, (long)count * size);

    private unsafe T Finish(KernelLaunch launch, Scratch scratch, int slabs)
    {
        T result = default!;
        Combine(launch, scratch.Slabs, scratch.Halves, slabs, new Port(null, (nint)Unsafe.AsPointer(ref result), Size));
        return result;
    }

    /// <summary>Combines the first elements of one buffer, going back and forth between it and another.</summary>
    private void Combine(KernelLaunch launch, DeviceMemory source, DeviceMemory other, int count, Port result)
    {
        if (round is not StagedKernel && device.TryCombine(combine, source, count, result))
        {
            return;
        }

        do
        {
            int half = (count + 1) / 2;
            Port[] ports = [Elements(source, 0, 2 * half), half == 1 ? result : Elements(other, 0, half)];
            Launch(round, launch with { Ports = ports, Uniforms = [new((ulong)count)] }, half, firstElement: null);
            (source, other, count) = (other, source, half);
        }
        while (count > 1);
    }

    /// <summary>The buffers of one run.</summary>
    private sealed class Scratch(KernelDevice device, long bytes) : IDisposable
    {
        public long Bytes { get; } = bytes;

        public DeviceMemory Results { get; } = device.Allocate<byte>(bytes);

        public DeviceMemory Halves { get; } = device.Allocate<byte>(bytes / 2);

        public DeviceMemory Slabs { get; } = device.Allocate<byte>(bytes);

        public void Dispose()
        {
            Results.Dispose();
            Halves.Dispose();
            Slabs.Dispose();
        }
    }
}

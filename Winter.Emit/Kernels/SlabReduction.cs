using Winter.Ir;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Reduces on any device, in its own memory: a slab of the inputs at a time, with a launch for each round.
/// </summary>
internal sealed class SlabReduction<T>(KernelDevice device, DeviceKernel map, DeviceKernel round, IrFunction combine)
    : Reduction<T>
{
    private Scratch? spare;

    public override T Run(KernelLaunch launch, Port input, int count)
    {
        var scratch = Interlocked.Exchange(ref spare, null) ?? new Scratch(device);
        try
        {
            var (slabs, size) = (0, input.Bytes / count);
            for (long start = 0; start < count; start += device.ReductionSlab)
            {
                int length = (int)Math.Min(device.ReductionSlab, count - start);
                Port[] ports = [input.Slice(start * size, length * size), Elements(scratch.Results, 0, length)];
                Launch(map, launch with { Ports = ports }, length, firstElement: start);
                Combine(launch, scratch.Results, scratch.Halves, length, Elements(scratch.Slabs, slabs++, 1));
            }

            Combine(launch, scratch.Slabs, scratch.Halves, slabs, Elements(scratch.Results, 0, 1));
            T result = default!;
            scratch.Results.Read(new Span<T>(ref result));
            return result;
        }
        finally
        {
            Interlocked.Exchange(ref spare, scratch)?.Dispose();
        }
    }

    private static Port Elements(DeviceMemory memory, int start, int count) =>
        new(memory, (nint)start * Size, (long)count * Size);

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

    /// <summary>Combines the first elements of one buffer, going back and forth between it and another.</summary>
    private void Combine(KernelLaunch launch, DeviceMemory source, DeviceMemory other, int count, Port result)
    {
        if (device.TryCombine(combine, source, count, result))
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

    /// <summary>The buffers of one run. Each has an even length, since a round reads whole pairs.</summary>
    private sealed class Scratch(KernelDevice device) : IDisposable
    {
        public DeviceMemory Results { get; } = device.Allocate<T>(device.ReductionSlab);

        public DeviceMemory Halves { get; } = device.Allocate<T>(device.ReductionSlab / 2);

        public DeviceMemory Slabs { get; } = device.Allocate<T>((int)((1L << 31) / device.ReductionSlab));

        public void Dispose()
        {
            Results.Dispose();
            Halves.Dispose();
            Slabs.Dispose();
        }
    }
}

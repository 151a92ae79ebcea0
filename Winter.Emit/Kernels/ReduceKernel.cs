using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter;

/// <summary>
/// Applies a function to each input and combines the results into one. Neighbours are combined in pairs, then the
/// pairs in pairs, and so on; the last of an odd number waits for the next round. That tree is the same on every device,
/// and it keeps the order, so the combining function need not commute.
/// </summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
/// <typeparam name="TResult">The type of its result, and of what the combining function takes and gives.</typeparam>
public sealed class ReduceKernel<TInput, TResult> : Kernel
{
    private readonly DeviceKernel pairs;
    private Scratch? spare;

    internal ReduceKernel(KernelDefinition definition, IrFunction combine, KernelSettings settings)
        : base(definition.Lay(WithCoordinates(definition.Entry)), definition.Uniforms, settings)
    {
        pairs = LayPairs(combine, definition.Output!).Compile(settings.Limits, settings.Options);
    }

    /// <inheritdoc/>
    public override KernelReport Report => new(base.Report.Lanes, [.. base.Report.Fallbacks, .. pairs.Report.Fallbacks]);

    private static int Size => Unsafe.SizeOf<TResult>();

    /// <summary>Gives the combination of the results for all the inputs, or <paramref name="whenEmpty"/> if there are none.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe TResult Run(ReadOnlySpan<TInput> input, TResult whenEmpty, params object?[] uniforms)
    {
        fixed (byte* from = &StartOf(input))
        {
            return Run(PortAt(from, input), input.Length, whenEmpty, uniforms);
        }
    }

    /// <inheritdoc cref="Run(ReadOnlySpan{TInput}, TResult, object[])"/>
    public TResult Run(DeviceBuffer<TInput> input, TResult whenEmpty, params object?[] uniforms) =>
        Run(PortOf(input), input.Length, whenEmpty, uniforms);

    /// <summary>One round: element x of the output combines elements 2x and 2x + 1 of as many inputs as the uniform says.</summary>
    private static KernelLayout LayPairs(IrFunction combine, Marshaller element)
    {
        var builder = new IrBuilder { Span = combine.Span };
        var function = new IrFunction(
            combine.Name, combine.Span, [IrType.I32, IrType.I32, .. combine.ParameterTypes, IrType.I32], combine.ResultTypes);
        builder.Define(function, parameters => builder.If(
            builder.Binary(Op.Lt, parameters[0], builder.Binary(Op.Shr, parameters[^1], Constant.Of(1))),
            () => builder.Call(combine, parameters[2..^1]),
            () => parameters[2..(2 + element.Leaves.Length)]));
        return new KernelLayout(function, [2 * Size, Size], [new(0, element), new(0, element, Size)], new Operand(1, element));
    }

    private static Port Elements(DeviceMemory memory, int start, int count) => new(memory, (nint)start * Size, (long)count * Size);

    private TResult Run(Port input, int count, TResult whenEmpty, object?[] uniforms)
    {
        var launch = Begin(uniforms);
        if (count == 0)
        {
            return whenEmpty;
        }

        var scratch = Interlocked.Exchange(ref spare, null) ?? new Scratch(Device);
        try
        {
            int slabs = 0;
            for (long start = 0; start < count; start += Device.ReductionSlab)
            {
                int length = (int)Math.Min(Device.ReductionSlab, count - start);
                MapSlab(launch, input, start, length, scratch.Results);
                Combine(launch, scratch.Results, scratch.Halves, length, Elements(scratch.Slabs, slabs++, 1));
            }

            Combine(launch, scratch.Slabs, scratch.Halves, slabs, Elements(scratch.Results, 0, 1));
            var result = whenEmpty;
            scratch.Results.Read(new Span<TResult>(ref result));
            return result;
        }
        finally
        {
            // Scratch that holds references would keep the results of this run alive.
            (RuntimeHelpers.IsReferenceOrContainsReferences<TResult>() ? scratch : Interlocked.Exchange(ref spare, scratch))?.Dispose();
        }
    }

    private void MapSlab(KernelLaunch launch, Port input, long start, int length, DeviceMemory results)
    {
        try
        {
            long size = Unsafe.SizeOf<TInput>();
            Launch(launch, length, input.Slice(start * size, length * size), Elements(results, 0, length));
        }
        catch (WinterRuntimeException fault)
        {
            fault.ElementIndex += start;
            throw;
        }
    }

    /// <summary>Combines the first elements of <paramref name="source"/>, going back and forth between two buffers.</summary>
    private void Combine(KernelLaunch launch, DeviceMemory source, DeviceMemory other, int count, Port result)
    {
        do
        {
            if (count % 2 == 1 && Compiled is CpuKernel)
            {
                CpuDevice.Repeat(source, count - 1);
            }

            int half = (count + 1) / 2;
            RunRound(launch with
            {
                Ports = [Elements(source, 0, 2 * half), half == 1 ? result : Elements(other, 0, half)],
                Range = KernelRange.Linear(0, half),
                Uniforms = [new Datum((ulong)count)],
            });
            (source, other, count) = (other, source, half);
        }
        while (count > 1);
    }

    private void RunRound(KernelLaunch round)
    {
        try
        {
            pairs.Run(round);
        }
        catch (WinterRuntimeException fault)
        {
            // A pair is no element of the input.
            fault.ElementIndex = null;
            throw;
        }
    }

    /// <summary>The buffers of one run. Each has an even length, since a round reads whole pairs.</summary>
    private sealed class Scratch(KernelDevice device) : IDisposable
    {
        public DeviceMemory Results { get; } = device.Allocate<TResult>(device.ReductionSlab);

        public DeviceMemory Halves { get; } = device.Allocate<TResult>(device.ReductionSlab / 2);

        public DeviceMemory Slabs { get; } = device.Allocate<TResult>((int)((1L << 31) / device.ReductionSlab));

        public void Dispose()
        {
            Results.Dispose();
            Halves.Dispose();
            Slabs.Dispose();
        }
    }
}

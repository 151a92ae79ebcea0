using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter;

/// <summary>
/// Applies a function to each input and combines the results into one. Neighbours are combined in pairs, then the
/// pairs in pairs, and so on; the last of an odd number waits for the next round. That tree is the same on every
/// device, and it keeps the order, so the combining function need not commute.
/// </summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
/// <typeparam name="TResult">The type of its result, and of what the combining function takes and gives.</typeparam>
public sealed class ReduceKernel<TInput, TResult> : Kernel
{
    private readonly DeviceKernel round;
    private readonly Reduction<TResult> reduction;

    /// <summary>Partial results are stored field by field. Only the last is made by the host's code.</summary>
    private readonly (Marshaller Partial, Marshaller Result, FaultSite Site) remaking;

    internal ReduceKernel(KernelDefinition definition, IrFunction combine, Marshaller result, KernelSettings settings)
        : base(definition.Lay(WithCoordinates(definition.Entry)), definition.Uniforms, settings)
    {
        remaking = (definition.Output!, result, new FaultSite(FaultKind.HostFunction, combine.Span));
        var pairs = Reduction<TResult>.LayRound(combine, definition.Output!);
        round = pairs.Compile(settings.Limits, settings.Options);
        reduction = Compiled is CpuKernel map
            ? new CpuReduction<TResult>(map, (CpuKernel)round)
            : new SlabReduction<TResult>(Device, Compiled, round, combine, pairs.Output!.Format!.Size);
    }

    /// <inheritdoc/>
    public override KernelReport Report => new(
        base.Report.Lanes,
        [.. base.Report.Fallbacks, .. round.Report.Fallbacks],
        [.. base.Report.Gathers, .. round.Report.Gathers]);

    /// <summary>
    /// Gives the combination of the results for all the inputs, or <paramref name="whenEmpty"/> if there are none.
    /// </summary>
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

    private TResult Run(Port input, int count, TResult whenEmpty, object?[] uniforms)
    {
        var launch = Begin(uniforms);
        CheckEnums(count, input);
        return count == 0 ? whenEmpty : Finish(reduction.Run(launch, input, count));
    }

    private TResult Finish(TResult stored)
    {
        var (partial, result, site) = remaking;
        if (result.IsPlain)
        {
            return stored;
        }

        RunState.Start(out var state, Limits);
        state.Bytes = long.MaxValue;
        return (TResult)result.Export(partial.Import(stored, mayLend: false, ref state, site), ref state, site)!;
    }
}

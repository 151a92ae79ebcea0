using System.Runtime.CompilerServices;
using Winter.Kernels;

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
    private readonly Reduction<TResult> reduction;

    internal ReduceKernel(KernelDefinition definition, Combiner combiner, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
        reduction = Reduction<TResult>.Of(Layout, Compiled, combiner, settings);
    }

    /// <inheritdoc/>
    public override KernelReport Report => reduction.Report;

    /// <summary>
    /// Gives the combination of the results for all the inputs, or <c>whenEmpty</c> if there are none.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public unsafe TResult Run<TUniforms>(
        KernelInput<TInput> input, TResult whenEmpty, TUniforms uniforms, CancellationToken cancellation = default)
    {
        fixed (byte* from = &input.Start)
        {
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = PortOf(input, from);
            CheckEnums(launch.Ports, input.Length);
            var result = input.Length == 0 ? whenEmpty : reduction.Run(launch, input.Length);
            End(launch);
            return result;
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public TResult Run(KernelInput<TInput> input, TResult whenEmpty, CancellationToken cancellation = default) =>
        Run(input, whenEmpty, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public TResult Run(KernelInput<TInput> input, TResult whenEmpty, params object?[] uniforms) =>
        Run<object?[]>(input, whenEmpty, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public TResult Run(ReadOnlySpan<TInput> input, TResult whenEmpty, params object?[] uniforms) =>
        Run<object?[]>(input, whenEmpty, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public TResult Run(DeviceBuffer<TInput> input, TResult whenEmpty, params object?[] uniforms) =>
        Run<object?[]>(input, whenEmpty, uniforms);
}

/// <summary>
/// Combines <c>f(0)</c>, <c>f(1)</c> and so on into one result, as <see cref="ReduceKernel{TInput, TResult}"/> would
/// for an input of those numbers.
/// </summary>
/// <typeparam name="TResult">The type of the function's result, and of what the combining function takes.</typeparam>
public sealed class ReduceKernel<TResult> : Kernel
{
    private readonly Reduction<TResult> reduction;

    internal ReduceKernel(KernelDefinition definition, Combiner combiner, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
        reduction = Reduction<TResult>.Of(Layout, Compiled, combiner, settings);
    }

    /// <inheritdoc/>
    public override KernelReport Report => reduction.Report;

    /// <summary>
    /// Gives the combination of the results for the indices below a count, or <c>whenEmpty</c> if that is zero.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public TResult Run<TUniforms>(
        int count, TResult whenEmpty, TUniforms uniforms, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var launch = Begin(uniforms, cancellation);
        var result = count == 0 ? whenEmpty : reduction.Run(launch, count);
        End(launch);
        return result;
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public TResult Run(int count, TResult whenEmpty, CancellationToken cancellation = default) =>
        Run(count, whenEmpty, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public TResult Run(int count, TResult whenEmpty, params object?[] uniforms) =>
        Run<object?[]>(count, whenEmpty, uniforms);
}

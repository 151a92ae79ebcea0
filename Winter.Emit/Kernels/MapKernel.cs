using System.Runtime.CompilerServices;
using Winter.Kernels;

namespace Winter;

/// <summary>Computes <c>output[i] = f(input[i])</c>. The output may be the input itself.</summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TInput, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each input.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public unsafe void Run<TUniforms>(
        KernelInput<TInput> input,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        fixed (byte* from = &input.Start, to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = PortOf(input, from);
            launch.Ports[1] = PortOf(output, to);
            Map(launch, input.Length);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        KernelInput<TInput> input, KernelOutput<TOutput> output, CancellationToken cancellation = default) =>
        Run(input, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(KernelInput<TInput> input, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(input, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(ReadOnlySpan<TInput> input, Span<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(input, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(input, output, uniforms);
}

/// <summary>Computes <c>output[i] = f(first[i], second[i])</c>.</summary>
/// <typeparam name="TFirst">The type of the function's first parameter.</typeparam>
/// <typeparam name="TSecond">The type of its second parameter.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TFirst, TSecond, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each index of the inputs, which have one length.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public unsafe void Run<TUniforms>(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        fixed (byte* a = &first.Start, b = &second.Start, to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = PortOf(first, a);
            launch.Ports[1] = PortOf(second, b);
            launch.Ports[2] = PortOf(output, to);
            Map(launch, first.Length);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelOutput<TOutput> output,
        CancellationToken cancellation = default) =>
        Run(first, second, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelOutput<TOutput> output,
        params object?[] uniforms) =>
        Run<object?[]>(first, second, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        ReadOnlySpan<TFirst> first, ReadOnlySpan<TSecond> second, Span<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(first, second, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        DeviceBuffer<TFirst> first,
        DeviceBuffer<TSecond> second,
        DeviceBuffer<TOutput> output,
        params object?[] uniforms) =>
        Run<object?[]>(first, second, output, uniforms);
}

/// <summary>Computes <c>output[i] = f(first[i], second[i], third[i])</c>.</summary>
/// <typeparam name="TFirst">The type of the function's first parameter.</typeparam>
/// <typeparam name="TSecond">The type of its second parameter.</typeparam>
/// <typeparam name="TThird">The type of its third parameter.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TFirst, TSecond, TThird, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each index of the inputs, which have one length.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public unsafe void Run<TUniforms>(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelInput<TThird> third,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        fixed (byte* a = &first.Start, b = &second.Start, c = &third.Start, to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = PortOf(first, a);
            launch.Ports[1] = PortOf(second, b);
            launch.Ports[2] = PortOf(third, c);
            launch.Ports[3] = PortOf(output, to);
            Map(launch, first.Length);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelInput<TThird> third,
        KernelOutput<TOutput> output,
        CancellationToken cancellation = default) =>
        Run(first, second, third, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        KernelInput<TFirst> first,
        KernelInput<TSecond> second,
        KernelInput<TThird> third,
        KernelOutput<TOutput> output,
        params object?[] uniforms) =>
        Run<object?[]>(first, second, third, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        ReadOnlySpan<TFirst> first,
        ReadOnlySpan<TSecond> second,
        ReadOnlySpan<TThird> third,
        Span<TOutput> output,
        params object?[] uniforms) =>
        Run<object?[]>(first, second, third, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        DeviceBuffer<TFirst> first,
        DeviceBuffer<TSecond> second,
        DeviceBuffer<TThird> third,
        DeviceBuffer<TOutput> output,
        params object?[] uniforms) =>
        Run<object?[]>(first, second, third, output, uniforms);
}

using Winter.Kernels;

namespace Winter;

/// <summary>Computes <c>output[i] = f(input[i])</c>. The output may be the input itself.</summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TInput, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(WithCoordinates(definition.Entry)), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each input.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(ReadOnlySpan<TInput> input, Span<TOutput> output, params object?[] uniforms)
    {
        fixed (byte* from = &StartOf(input), to = &StartOf(output))
        {
            Map(uniforms, PortAt(from, input), PortAt(to, output));
        }
    }

    /// <summary>Computes one output for each input, and leaves them on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Map(uniforms, PortOf(input), PortOf(output));
}

/// <summary>Computes <c>output[i] = f(first[i], second[i])</c>.</summary>
/// <typeparam name="TFirst">The type of the function's first parameter.</typeparam>
/// <typeparam name="TSecond">The type of its second parameter.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TFirst, TSecond, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(WithCoordinates(definition.Entry)), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each index of the inputs, which have one length.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(
        ReadOnlySpan<TFirst> first, ReadOnlySpan<TSecond> second, Span<TOutput> output, params object?[] uniforms)
    {
        fixed (byte* a = &StartOf(first), b = &StartOf(second), to = &StartOf(output))
        {
            Map(uniforms, PortAt(a, first), PortAt(b, second), PortAt(to, output));
        }
    }

    /// <summary>Computes one output for each index of the inputs, and leaves them on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(
        DeviceBuffer<TFirst> first,
        DeviceBuffer<TSecond> second,
        DeviceBuffer<TOutput> output,
        params object?[] uniforms) =>
        Map(uniforms, PortOf(first), PortOf(second), PortOf(output));
}

/// <summary>Computes <c>output[i] = f(first[i], second[i], third[i])</c>. For more inputs, use a struct.</summary>
/// <typeparam name="TFirst">The type of the function's first parameter.</typeparam>
/// <typeparam name="TSecond">The type of its second parameter.</typeparam>
/// <typeparam name="TThird">The type of its third parameter.</typeparam>
/// <typeparam name="TOutput">The type of its result.</typeparam>
public sealed class MapKernel<TFirst, TSecond, TThird, TOutput> : Kernel
{
    internal MapKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(WithCoordinates(definition.Entry)), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes one output for each index of the inputs, which have one length.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(
        ReadOnlySpan<TFirst> first,
        ReadOnlySpan<TSecond> second,
        ReadOnlySpan<TThird> third,
        Span<TOutput> output,
        params object?[] uniforms)
    {
        fixed (byte* a = &StartOf(first), b = &StartOf(second), c = &StartOf(third), to = &StartOf(output))
        {
            Map(uniforms, PortAt(a, first), PortAt(b, second), PortAt(c, third), PortAt(to, output));
        }
    }

    /// <summary>Computes one output for each index of the inputs, and leaves them on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(
        DeviceBuffer<TFirst> first,
        DeviceBuffer<TSecond> second,
        DeviceBuffer<TThird> third,
        DeviceBuffer<TOutput> output,
        params object?[] uniforms) =>
        Map(uniforms, PortOf(first), PortOf(second), PortOf(third), PortOf(output));
}

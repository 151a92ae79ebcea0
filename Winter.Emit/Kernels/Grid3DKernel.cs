using Winter.Ir;
using Winter.Kernels;

namespace Winter;

/// <summary>Computes <c>output[(z * height + y) * width + x] = f(x, y, z)</c>.</summary>
/// <typeparam name="TOutput">The type of the function's result.</typeparam>
public sealed class Grid3DKernel<TOutput> : Kernel
{
    internal Grid3DKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes the whole of a grid.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe void Run<TUniforms>(
        int width,
        int height,
        int depth,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        var size = new GridSize(width, height, depth);
        RequireRoom(output.Length, size.CountCells());
        fixed (byte* to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            launch.Uniforms[^1] = new Datum((ulong)height);
            WillWrite(launch, launch.Ports[0] = PortOf(output, to));
            Launch(launch, size.Range);
            End(launch);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(
        int width, int height, int depth, KernelOutput<TOutput> output, CancellationToken cancellation = default) =>
        Run(width, height, depth, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(int width, int height, int depth, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, depth, output, uniforms);
}

using System.Drawing;
using System.Runtime.CompilerServices;
using Winter.Kernels;
using Winter.Runtime;
using static System.FormattableString;

namespace Winter;

/// <summary>Computes <c>output[y * width + x] = f(x, y)</c>.</summary>
/// <typeparam name="TOutput">The type of the function's result.</typeparam>
public sealed class GridKernel<TOutput> : Kernel
{
    internal GridKernel(KernelDefinition definition, KernelSettings settings)
        : base(definition.Lay(), definition.Uniforms, settings)
    {
    }

    /// <summary>Computes the whole of a grid.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public void Run<TUniforms>(
        int width,
        int height,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default) =>
        Run(width, height, new Rectangle(0, 0, width, height), output, uniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}(int, int, KernelOutput{TOutput}, TUniforms, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(int width, int height, KernelOutput<TOutput> output, CancellationToken cancellation = default) =>
        Run(width, height, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}(int, int, KernelOutput{TOutput}, TUniforms, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(int width, int height, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}(int, int, KernelOutput{TOutput}, TUniforms, CancellationToken)"/>
    public void Run(int width, int height, Span<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, output, uniforms);

    /// <inheritdoc cref="Run{TUniforms}(int, int, KernelOutput{TOutput}, TUniforms, CancellationToken)"/>
    public void Run(int width, int height, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, output, uniforms);

    /// <summary>
    /// Computes one tile of a grid. The output is still the whole grid, and the rest of it is left alone, so threads
    /// may fill different tiles of it at once.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public unsafe void Run<TUniforms>(
        int width,
        int height,
        Rectangle tile,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        long cells = new GridSize(width, height).CountCells();
        RequireWithin(tile, width, height);
        RequireRoom(output.Length, cells);
        fixed (byte* to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            WillWrite(launch, launch.Ports[0] = PortOf(output, to));
            Launch(launch, new KernelRange(tile.X, tile.Y, tile.Width, tile.Height, Pitch: width, GridWidth: width));
            End(launch);
        }
    }

    /// <inheritdoc cref="Run{T}(int, int, Rectangle, KernelOutput{TOutput}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(
        int width,
        int height,
        Rectangle tile,
        KernelOutput<TOutput> output,
        CancellationToken cancellation = default) =>
        Run(width, height, tile, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{T}(int, int, Rectangle, KernelOutput{TOutput}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(int width, int height, Rectangle tile, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, tile, output, uniforms);

    /// <inheritdoc cref="Run{T}(int, int, Rectangle, KernelOutput{TOutput}, T, CancellationToken)"/>
    public void Run(int width, int height, Rectangle tile, Span<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, tile, output, uniforms);

    /// <inheritdoc cref="Run{T}(int, int, Rectangle, KernelOutput{TOutput}, T, CancellationToken)"/>
    public void Run(int width, int height, Rectangle tile, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(width, height, tile, output, uniforms);

    private static void RequireWithin(Rectangle tile, int width, int height)
    {
        if ((tile.X | tile.Y | tile.Width | tile.Height) < 0 || tile.Width > width - tile.X
            || tile.Height > height - tile.Y)
        {
            throw new ArgumentOutOfRangeException(
                nameof(tile), tile, Invariant($"The tile must lie within {width} x {height}."));
        }
    }
}

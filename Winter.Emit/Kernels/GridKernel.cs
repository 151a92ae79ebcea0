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
        : base(
            (definition with { Inputs = [] }).Lay(definition.Entry) with { IsGrid = true },
            definition.Uniforms,
            settings)
    {
    }

    /// <summary>Computes the whole of a grid.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(int width, int height, Span<TOutput> output, params object?[] uniforms) =>
        Run(width, height, new Rectangle(0, 0, width, height), output, uniforms);

    /// <summary>
    /// Computes one tile of a grid. The output is still the whole grid, and the rest of it is left alone, so threads
    /// may fill different tiles of it at once.
    /// </summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(int width, int height, Rectangle tile, Span<TOutput> output, params object?[] uniforms)
    {
        fixed (byte* to = &StartOf(output))
        {
            Run(width, height, tile, PortAt(to, output), uniforms);
        }
    }

    /// <summary>Computes the whole of a grid, and leaves it on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(int width, int height, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Run(width, height, new Rectangle(0, 0, width, height), output, uniforms);

    /// <summary>Computes one tile of a grid that stays on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(int width, int height, Rectangle tile, DeviceBuffer<TOutput> output, params object?[] uniforms) =>
        Run(width, height, tile, PortOf(output), uniforms);

    private void Run(int width, int height, Rectangle tile, Port output, object?[] uniforms)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(width);
        ArgumentOutOfRangeException.ThrowIfNegative(height);
        if ((tile.X | tile.Y | tile.Width | tile.Height) < 0 || tile.Width > width - tile.X
            || tile.Height > height - tile.Y)
        {
            throw new ArgumentOutOfRangeException(
                nameof(tile), tile, Invariant($"The tile must lie within {width} x {height}."));
        }

        RequireRoom((int)(output.Bytes / Unsafe.SizeOf<TOutput>()), (long)width * height);
        var launch = Begin(uniforms, output);
        if (tile is { Width: > 0, Height: > 0 })
        {
            var range = new KernelRange(tile.X, tile.Y, tile.Width, tile.Height, Pitch: width, GridWidth: width);
            Compiled.Run(launch with { Ports = [output], Range = range });
        }
    }
}

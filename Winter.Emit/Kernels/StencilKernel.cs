using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using static System.FormattableString;

namespace Winter;

/// <summary>
/// Steps a grid through time. At each step, every cell becomes <c>f(x, y, cells)</c>, where the varray holds all the
/// cells as they were before the step, row after row. The function may also take one coordinate, or three.
/// </summary>
/// <remarks>The steps go back and forth between two buffers on the device, which the kernel keeps.</remarks>
/// <typeparam name="TCell">The type of a cell: a number, a bool, an enum, or a struct of them.</typeparam>
public sealed class StencilKernel<TCell> : Kernel
    where TCell : unmanaged
{
    private readonly ColumnFormat format;
    private readonly int rank;
    private Columns?[]? spare;

    internal StencilKernel(KernelDefinition definition, Marshaller cell, KernelSettings settings)
        : base((definition with { Outputs = ColumnFormat.NumbersOf(cell) }).Lay(), definition.Uniforms, settings)
    {
        (format, rank) = (new ColumnFormat(definition.Entry, cell, settings), definition.Rank);
    }

    /// <summary>Replaces the cells by what they are after so many steps.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe void Run<TUniforms>(
        GridSize size,
        KernelOutput<TCell> cells,
        int steps,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(steps);
        int count = CountCells(size, cells.Length);

        // Compiling is no part of the run's time.
        format.Splitter(cancellation);
        if (!format.IsVerbatim)
        {
            format.Joiner(cancellation);
        }

        fixed (byte* start = &cells.Start)
        {
            var (launch, port) = (Begin(uniforms, cancellation), PortOf(cells, start));
            EnumMarshaller.CheckAll(format.Element, port.Start, port.Memory is null ? count : 0, sizeof(TCell));
            WillWrite(launch, port);
            if (count > 0 && steps > 0)
            {
                Step(launch, size, port, count, steps);
            }

            End(launch);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(GridSize size, KernelOutput<TCell> cells, int steps, CancellationToken cancellation = default) =>
        Run(size, cells, steps, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public void Run(GridSize size, KernelOutput<TCell> cells, int steps, params object?[] uniforms) =>
        Run<object?[]>(size, cells, steps, uniforms);

    private int CountCells(GridSize size, int length)
    {
        long count = size.CountCells();
        if ((rank < 3 && size.Depth != 1) || (rank < 2 && size.Height != 1))
        {
            throw new ArgumentException(
                Invariant($"The grid has more dimensions than the {rank} of '{Layout.Function.Name}'."), nameof(size));
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Primitives.MaxLength, nameof(size));
        RequireRoom(length, count);
        return (int)count;
    }

    /// <summary>Cells that are one column need not be copied: in if they are on the device, nor out.</summary>
    private void Step(KernelLaunch launch, GridSize size, Port cells, int count, int steps)
    {
        int columns = format.Numbers.Length, first = launch.Uniforms.Length - columns - (rank == 3 ? 1 : 0);
        var state = launch.Uniforms.AsSpan(first, columns);
        launch.Uniforms[first - 1] = new Datum((ulong)count);
        launch.Uniforms.AsSpan(first + columns).Fill(new Datum((ulong)size.Height));
        var buffers = Interlocked.Exchange(ref spare, null) ?? [null, null];
        if (format.IsVerbatim && cells.Memory is not null && steps > 1)
        {
            state[0] = cells.AsLeaf;
        }
        else
        {
            Buffer(1).Split(cells, count, launch.Cancellation);
            Buffer(1).CopyLeavesTo(state);
        }

        int between = format.IsVerbatim ? steps - 1 : steps;
        for (int step = 0; step < between; step++)
        {
            Buffer(step).Ports.CopyTo(launch.Ports, 0);
            Launch(launch, size.Range);
            Buffer(step).CopyLeavesTo(state);
        }

        if (format.IsVerbatim)
        {
            launch.Ports[0] = cells;
            Launch(launch, size.Range);
        }
        else
        {
            Buffer(steps - 1).Join(cells, count, areRaw: false, launch.Cancellation);
        }

        state.Clear();
        Array.ForEach(Interlocked.Exchange(ref spare, buffers) ?? [], buffer => buffer?.Dispose());

        Columns Buffer(int step) => buffers[step & 1] = format.Reserve(buffers[step & 1], count);
    }
}

using Winter.Diagnostics;
using Winter.Ir;
using Winter.Kernels;
using Winter.Marshalling;
using Winter.Runtime;

namespace Winter;

/// <summary>
/// Processes a stream block by block, as audio needs, on the calling thread. <c>start(...)</c> gives the first state.
/// <c>step(State s, sample, ...)</c> gives a tuple of the next state and a sample of the output. It may instead take
/// and give varrays, and is then called once for a block.
/// </summary>
/// <remarks>
/// The arrays of a state are updated in place, so a long delay line costs no more than a short one. A block is one
/// call, to which the step and allocation limits apply as a whole.
/// </remarks>
public abstract class BlockKernel : Kernel
{
    private readonly BlockDefinition definition;
    private readonly IrType[] stateTypes;
    private readonly ColumnFormat? inputFormat;
    private readonly ColumnFormat outputFormat;
    private readonly bool mayLend;
    private readonly bool ownsState;
    private readonly bool inputHasEnums;

    /// <summary>Where the state lies among the leaves of a launch, after the count and the input's columns.</summary>
    private readonly int firstOfState;

    private protected BlockKernel(BlockDefinition definition, KernelSettings settings)
        : this(definition, definition.Lay(), settings)
    {
    }

    private BlockKernel(BlockDefinition definition, KernelLayout layout, KernelSettings settings)
        : base(
            layout,
            definition.Uniforms,
            settings,
            settings.Ready(new CpuKernel(
                layout.Function, metering => new BlockCode(layout.Function, metering), settings.Limits, threads: 1)),
            definition.MayLend)
    {
        (this.definition, stateTypes, firstOfState) = (definition, definition.State, definition.FirstOfState);
        (mayLend, ownsState) = (definition.MayLend, definition.OwnsState);
        inputFormat = definition.Input is { } input ? new ColumnFormat(definition.Entry, input, settings) : null;
        outputFormat = new ColumnFormat(definition.Entry, definition.Output, settings);
        inputHasEnums = definition.Input is { } sample && new Operand(0, sample).NeedsEnumsChecked;
        if (settings.IsEager)
        {
            inputFormat?.Splitter(CancellationToken.None);
            outputFormat.Joiner(CancellationToken.None);
        }
    }

    private protected override int LaunchLeaves => Layout.UniformLeaves + Layout.Function.ResultTypes.Length;

    /// <summary>Begins a stream. One kernel may serve many.</summary>
    /// <param name="arguments">Those of the function that gives the first state, as for <c>Invoke</c>.</param>
    /// <exception cref="WinterRuntimeException">That function faulted, or ran past a limit.</exception>
    public KernelState Start(params object?[] arguments) => new(this, definition.Start(arguments));

    internal override KernelPlan PlanFor(string device) => throw HostingDiagnostics.NotForDevice(
        Layout.Function.Span, Layout.Function.Name, device, BlockCode.Obstacle);

    /// <summary>Does a whole run over so many samples of input, with room for so many of output.</summary>
    private protected int Process(KernelLaunch launch, KernelState state, Port input, int count, Port output, int room)
    {
        ArgumentNullException.ThrowIfNull(state);
        if (state.Kernel != this)
        {
            throw new ArgumentException("The state was started by another kernel.", nameof(state));
        }

        RequireRoom(room, definition.IsWhole ? 0 : count);

        // Stopping the compiler must not cost the stream its state.
        ((CpuKernel)Compiled).CodeFor(launch);
        PassInput(launch, input, count);
        var leaves = launch.Uniforms.AsSpan(firstOfState);
        var results = leaves[^Layout.Function.ResultTypes.Length..];
        var filled = launch.Reserve(outputFormat, definition.IsWhole ? room : count);
        filled.CopyLeavesTo(leaves[(stateTypes.Length + 1)..]);

        var kept = state.Take();
        kept.CopyTo(leaves);
        Launch(launch, KernelRange.Linear(0, 1));
        Keep(results[..kept.Length], kept);
        int written = (int)results[kept.Length].Bits;
        RequireRoom(room, written);
        state.Return(kept);

        filled.CopyLeavesFrom(results[(kept.Length + 1)..], written);
        filled.Join(output, written, areRaw: definition.IsWhole, launch.Cancellation);
        leaves.Clear();
        End(launch);
        return written;
    }

    private void PassInput(KernelLaunch launch, Port input, int count)
    {
        int first = firstOfState - (inputFormat?.Numbers.Length ?? 0);
        launch.Uniforms[first - 1] = new Datum((ulong)count);
        if (inputFormat is null)
        {
            return;
        }

        if (definition.IsWhole)
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Primitives.MaxLength, nameof(input));
        }

        if (inputHasEnums && input.Memory is null)
        {
            var sample = inputFormat.Element;
            EnumMarshaller.CheckAll(sample, input.Start, count, ClrLayout.SizeOf(sample.ClrType));
        }

        // A function that takes the whole input may keep it where it cannot be copied afterwards.
        bool mayBeKept = definition.IsWhole && !mayLend;
        var columns = mayBeKept ? new Columns(inputFormat, count) : launch.Reserve(inputFormat, count);
        columns.Split(input, count, launch.Cancellation);
        columns.CopyLeavesTo(launch.Uniforms.AsSpan(first));
    }

    /// <summary>
    /// Replaces the old state by the next, whose arrays must be its alone. One that the old state did not have may be a
    /// constant, a uniform or the input, and so is copied.
    /// </summary>
    private void Keep(Span<Datum> next, Datum[] old)
    {
        for (int i = 0; ownsState && i < next.Length; i++)
        {
            if (stateTypes[i].Form == Form.Buffer && next[i].Reference is { } array
                && (!old.Contains(next[i]) || next[..i].Contains(next[i])))
            {
                next[i] = Datum.OfReference(((Array)array).Clone());
            }
        }

        next.CopyTo(old);
    }
}

/// <summary>A <see cref="BlockKernel"/> that turns one stream into another, such as a filter or an echo.</summary>
/// <typeparam name="TInput">The type of a sample of the input.</typeparam>
/// <typeparam name="TOutput">The type of a sample of the output.</typeparam>
public sealed class BlockKernel<TInput, TOutput> : BlockKernel
{
    internal BlockKernel(BlockDefinition definition, KernelSettings settings)
        : base(definition, settings)
    {
    }

    /// <summary>
    /// Takes the state through one block, and gives the number of samples that it has written. The output may be the
    /// input itself.
    /// </summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe int Run<TUniforms>(
        KernelState state,
        KernelInput<TInput> input,
        KernelOutput<TOutput> output,
        TUniforms uniforms,
        CancellationToken cancellation = default)
    {
        fixed (byte* from = &input.Start, to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            return Process(launch, state, PortOf(input, from), input.Length, PortOf(output, to), output.Length);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(
        KernelState state,
        KernelInput<TInput> input,
        KernelOutput<TOutput> output,
        CancellationToken cancellation = default) =>
        Run(state, input, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(
        KernelState state, KernelInput<TInput> input, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(state, input, output, uniforms);
}

/// <summary>A <see cref="BlockKernel"/> with no input, such as an oscillator. Its step takes no sample.</summary>
/// <typeparam name="TOutput">The type of a sample of the output.</typeparam>
public sealed class BlockKernel<TOutput> : BlockKernel
{
    internal BlockKernel(BlockDefinition definition, KernelSettings settings)
        : base(definition, settings)
    {
    }

    /// <summary>Takes the state through one block, and gives the number of samples that it has written.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public unsafe int Run<TUniforms>(
        KernelState state, KernelOutput<TOutput> output, TUniforms uniforms, CancellationToken cancellation = default)
    {
        fixed (byte* to = &output.Start)
        {
            var launch = Begin(uniforms, cancellation);
            return Process(launch, state, default, output.Length, PortOf(output, to), output.Length);
        }
    }

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(KernelState state, KernelOutput<TOutput> output, CancellationToken cancellation = default) =>
        Run(state, output, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{TUniforms}"/>
    public int Run(KernelState state, KernelOutput<TOutput> output, params object?[] uniforms) =>
        Run<object?[]>(state, output, uniforms);
}

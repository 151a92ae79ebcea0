using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;
using Winter.Semantics;
using Winter.Text;

namespace Winter;

/// <summary>
/// A kernel that adds samples to a histogram. A sample is a bin, or a tuple of a bin and weights: numbers, or vectors
/// and structs of them. Each number among the weights has a channel, and a bin alone counts one in a single channel.
/// </summary>
/// <remarks>
/// A run adds to what <c>bins[bin * Channels + channel]</c> already holds. A sample with a negative bin is dropped, and
/// one with a bin past the end is a fault. A <see cref="double"/> gets the exact sum of its weights, rounded once. A
/// <see cref="long"/> is faster, and holds floats in fixed point: see <see cref="FloatUnit"/>.
/// </remarks>
public abstract class HistogramKernel : Kernel
{
    /// <summary>
    /// What a float or double weight of one adds to a <see cref="long"/>. An integer weight is added as it is. A sum
    /// that a long cannot hold is a fault.
    /// </summary>
    public const long FloatUnit = Scatter.Unit;

    /// <summary>The most that the threads of one run take for their own copies of the bins, all together.</summary>
    private const long MaxPrivateBinBytes = 256 << 20;

    private readonly Func<Binning, KernelLayout> lay;
    private readonly IrType[] channels;
    private readonly bool channelsAreNarrow;
    private readonly TextSpan span;
    private DeviceKernel? shared;
    private DeviceKernel? exact;

    private protected HistogramKernel(
        Func<Binning, KernelLayout> lay, IEnumerable<LocalSymbol> uniforms, IrType[] sample, KernelSettings settings)
        : base(lay(Binning.Direct), uniforms, settings)
    {
        (this.lay, channels, span) = (lay, Scatter.ChannelsOf(sample), Layout.Function.Span);
        channelsAreNarrow = Array.TrueForAll(channels, Scatter.IsAlwaysOrdinary);
    }

    /// <summary>How many numbers each bin has.</summary>
    public int Channels => channels.Length;

    /// <summary>Chooses how samples reach some bins, and gets the code for that before the clock starts.</summary>
    private protected (Binning Binning, DeviceKernel Code) Prepare<TCell>(Port bins, CancellationToken cancellation)
    {
        if (typeof(TCell) == typeof(double))
        {
            return (Binning.Exact, exact ??= Settings.Compile(lay(Binning.Exact), cancellation));
        }

        return Compiled is CpuKernel cpu && bins.Bytes * (double)(cpu.Threads - 1) > MaxPrivateBinBytes
            ? (Binning.Shared, shared ??= Settings.Compile(lay(Binning.Shared), cancellation))
            : (Binning.Direct, Compiled);
    }

    /// <summary>Does a whole run of so many elements. The last uniform is the number of bins.</summary>
    private protected void Fill(KernelLaunch launch, (Binning Binning, DeviceKernel Code) way, Port bins, int count)
    {
        bool isDirect = way.Binning == Binning.Direct;
        var tally = isDirect && channelsAreNarrow ? null : new Tally(channels, bins, span);
        WillWrite(launch, bins);
        CheckEnums(launch.Ports, count);
        launch.Uniforms[^1] = Scatter.CountBins(bins, Channels);
        (launch.Bins, launch.Tally, launch.Range) = (isDirect ? bins : default, tally, KernelRange.Linear(0, count));
        try
        {
            if (count > 0)
            {
                way.Code.Run(launch);
            }
        }
        catch (OverflowException)
        {
            throw Tally.Overflow(span);
        }

        if (tally is { HasSums: true })
        {
            AddSums(tally, bins, areDoubles: way.Binning == Binning.Exact);
        }

        (launch.Bins, launch.Tally) = (default, null);
        End(launch);
    }

    private unsafe void AddSums(Tally tally, Port bins, bool areDoubles)
    {
        int length = (int)(bins.Bytes / sizeof(long));
        var remote = Device == KernelDevice.Cpu ? null : bins.Memory;
        var cells = remote is null ? new Span<long>((void*)CpuDevice.AddressOf(bins), length) : new long[length];
        remote?.Read(cells);
        if (areDoubles)
        {
            tally.AddTo(MemoryMarshal.Cast<long, double>(cells));
        }
        else
        {
            tally.AddTo(cells);
        }

        remote?.Write<long>(cells);
        GC.KeepAlive(bins.Memory);
    }
}

/// <summary>Adds one sample to a histogram for each input.</summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
public sealed class HistogramKernel<TInput> : HistogramKernel
{
    internal HistogramKernel(KernelDefinition definition, KernelSettings settings)
        : base(
            binning => definition.Lay(Build(definition.Entry, binning)),
            definition.Uniforms,
            definition.Entry.ResultTypes,
            settings)
    {
    }

    /// <summary>Adds the sample of each input to the bins, in fixed point.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    [OverloadResolutionPriority(1)]
    public void Run<TUniforms>(
        KernelInput<TInput> input,
        KernelOutput<long> bins,
        TUniforms uniforms,
        CancellationToken cancellation = default) =>
        Add(input, bins, uniforms, cancellation);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{long}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(KernelInput<TInput> input, KernelOutput<long> bins, CancellationToken cancellation = default) =>
        Run(input, bins, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{long}, T, CancellationToken)"/>
    [OverloadResolutionPriority(-1)]
    public void Run(KernelInput<TInput> input, KernelOutput<long> bins, params object?[] uniforms) =>
        Run<object?[]>(input, bins, uniforms);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{long}, T, CancellationToken)"/>
    public void Run(ReadOnlySpan<TInput> input, Span<long> bins, params object?[] uniforms) =>
        Run<object?[]>(input, bins, uniforms);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{long}, T, CancellationToken)"/>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<long> bins, params object?[] uniforms) =>
        Run<object?[]>(input, bins, uniforms);

    /// <summary>Adds the sample of each input to the bins, exactly.</summary>
    /// <exception cref="WinterRuntimeException">A function faulted, or ran past a limit.</exception>
    public void Run<TUniforms>(
        KernelInput<TInput> input,
        KernelOutput<double> bins,
        TUniforms uniforms,
        CancellationToken cancellation = default) =>
        Add(input, bins, uniforms, cancellation);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{double}, T, CancellationToken)"/>
    public void Run(KernelInput<TInput> input, KernelOutput<double> bins, CancellationToken cancellation = default) =>
        Run(input, bins, NoUniforms, cancellation);

    /// <inheritdoc cref="Run{T}(KernelInput{TInput}, KernelOutput{double}, T, CancellationToken)"/>
    public void Run(KernelInput<TInput> input, KernelOutput<double> bins, params object?[] uniforms) =>
        Run<object?[]>(input, bins, uniforms);

    private static IrFunction Build(IrFunction sample, Binning binning) =>
        KernelLayout.Define(sample, [.. sample.ParameterTypes, IrType.I32], [], (builder, _, given) =>
        {
            Scatter.Add(builder, builder.Call(sample, given[..^1]), given[^1], binning);
            return [];
        });

    private unsafe void Add<TCell, TUniforms>(
        KernelInput<TInput> input, KernelOutput<TCell> bins, TUniforms uniforms, CancellationToken cancellation)
    {
        fixed (byte* from = &input.Start, to = &bins.Start)
        {
            var (elements, cells) = (PortOf(input, from), PortOf(bins, to));
            if (elements.Overlaps(cells))
            {
                throw new ArgumentException("The bins overlap the input.", nameof(bins));
            }

            var way = Prepare<TCell>(cells, cancellation);
            var launch = Begin(uniforms, cancellation);
            launch.Ports[0] = elements;
            Fill(launch, way, cells, input.Length);
        }
    }
}

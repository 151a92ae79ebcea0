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
    private readonly TextSpan span;
    private DeviceKernel? shared;
    private DeviceKernel? exact;

    private protected HistogramKernel(
        Func<Binning, KernelLayout> lay, IEnumerable<LocalSymbol> uniforms, IrType[] sample, KernelSettings settings)
        : base(lay(Binning.Direct), uniforms, settings)
    {
        (this.lay, channels, span) = (lay, Scatter.ChannelsOf(sample), Layout.Function.Span);
    }

    /// <summary>How many numbers each bin has.</summary>
    public int Channels => channels.Length;

    /// <summary>Runs so many elements. The last uniform, the number of bins, is yet to be added.</summary>
    private protected void Fill<TCell>(KernelLaunch launch, Port bins, int count, params Port[] ports)
    {
        var binning = typeof(TCell) == typeof(double) ? Binning.Exact
            : Compiled is CpuKernel cpu && bins.Bytes * (double)(cpu.Threads - 1) > MaxPrivateBinBytes ? Binning.Shared
            : Binning.Direct;
        var tally = new Tally(channels, bins, span);
        launch = launch with
        {
            Uniforms = [.. launch.Uniforms, Scatter.CountBins(bins, Channels)],
            Bins = binning == Binning.Direct ? bins : default,
            Tally = tally,
            Ports = ports,
            Range = KernelRange.Linear(0, count),
        };
        CheckEnums(count, ports);
        try
        {
            if (count > 0)
            {
                KernelFor(binning).Run(launch);
            }
        }
        catch (OverflowException)
        {
            throw Tally.Overflow(span);
        }

        if (tally.HasSums)
        {
            AddSums<TCell>(tally, bins);
        }
    }

    private unsafe void AddSums<TCell>(Tally tally, Port bins)
    {
        int length = (int)(bins.Bytes / sizeof(long));
        var remote = Device == KernelDevice.Cpu ? null : bins.Memory;
        var cells = remote is null ? new Span<long>((void*)CpuDevice.AddressOf(bins), length) : new long[length];
        remote?.Read(cells);
        if (typeof(TCell) == typeof(double))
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

    private DeviceKernel KernelFor(Binning binning) => binning switch
    {
        Binning.Shared => shared ??= Compile(lay(binning)),
        Binning.Exact => exact ??= Compile(lay(binning)),
        _ => Compiled,
    };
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

    /// <summary>Adds the sample of each input to the bins.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(ReadOnlySpan<TInput> input, Span<long> bins, params object?[] uniforms)
    {
        fixed (byte* from = &StartOf(input), to = &StartOf(bins))
        {
            Run<long>(PortAt(from, input), input.Length, PortAt(to, bins), uniforms);
        }
    }

    /// <inheritdoc cref="Run(ReadOnlySpan{TInput}, Span{long}, object[])"/>
    public unsafe void Run(ReadOnlySpan<TInput> input, Span<double> bins, params object?[] uniforms)
    {
        fixed (byte* from = &StartOf(input), to = &StartOf(bins))
        {
            Run<double>(PortAt(from, input), input.Length, PortAt(to, bins), uniforms);
        }
    }

    /// <summary>Adds the sample of each input to bins that stay on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<long> bins, params object?[] uniforms) =>
        Run<long>(PortOf(input), input.Length, PortOf(bins), uniforms);

    /// <inheritdoc cref="Run(DeviceBuffer{TInput}, DeviceBuffer{long}, object[])"/>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<double> bins, params object?[] uniforms) =>
        Run<double>(PortOf(input), input.Length, PortOf(bins), uniforms);

    private static IrFunction Build(IrFunction sample, Binning binning)
    {
        var builder = new IrBuilder { Span = sample.Span };
        var function = new IrFunction(
            sample.Name, sample.Span, [IrType.I32, IrType.I32, .. sample.ParameterTypes, IrType.I32], []);
        return builder.Define(function, parameters =>
        {
            Scatter.Add(builder, builder.Call(sample, parameters[2..^1]), parameters[^1], binning);
            return [];
        });
    }

    private void Run<TCell>(Port input, int count, Port bins, object?[] uniforms)
    {
        if (input.Overlaps(bins))
        {
            throw new ArgumentException("The bins overlap the input.", nameof(bins));
        }

        Fill<TCell>(Begin(uniforms, bins), bins, count, input);
    }
}

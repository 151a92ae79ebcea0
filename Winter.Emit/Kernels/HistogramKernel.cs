using Winter.Ir;
using Winter.Kernels;
using Winter.Semantics;

namespace Winter;

/// <summary>
/// A kernel that adds samples to a histogram. A sample is a bin, or a tuple of a bin and weights: numbers, or vectors
/// and structs of them. Each number among the weights has a channel, and a bin alone counts one in a single channel.
/// </summary>
/// <remarks>
/// A run adds to what <c>bins[bin * Channels + channel]</c> already holds. A sample with a negative bin is dropped, and
/// one with a bin past the end is a fault.
/// </remarks>
public abstract class HistogramKernel : Kernel
{
    /// <summary>
    /// What a float or double weight of one adds to its channel. An integer weight is added as it is.
    /// </summary>
    public const long FloatUnit = Scatter.Unit;

    private protected HistogramKernel(
        KernelLayout layout, IEnumerable<LocalSymbol> uniforms, int channels, KernelSettings settings)
        : base(layout, uniforms, settings)
    {
        Channels = channels;
    }

    /// <summary>How many numbers each bin has.</summary>
    public int Channels { get; }
}

/// <summary>Adds one sample to a histogram for each input.</summary>
/// <typeparam name="TInput">The type of the function's first parameter, or the host's context.</typeparam>
public sealed class HistogramKernel<TInput> : HistogramKernel
{
    internal HistogramKernel(KernelDefinition definition, KernelSettings settings)
        : base(
            definition.Lay(Build(definition.Entry)),
            definition.Uniforms,
            Scatter.ChannelsOf(definition.Entry.ResultTypes.Length),
            settings)
    {
    }

    /// <summary>Adds the sample of each input to the bins.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public unsafe void Run(ReadOnlySpan<TInput> input, Span<long> bins, params object?[] uniforms)
    {
        fixed (byte* from = &StartOf(input), to = &StartOf(bins))
        {
            Run(PortAt(from, input), input.Length, PortAt(to, bins), uniforms);
        }
    }

    /// <summary>Adds the sample of each input to bins that stay on the device.</summary>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public void Run(DeviceBuffer<TInput> input, DeviceBuffer<long> bins, params object?[] uniforms) =>
        Run(PortOf(input), input.Length, PortOf(bins), uniforms);

    private static IrFunction Build(IrFunction sample)
    {
        var builder = new IrBuilder { Span = sample.Span };
        var function = new IrFunction(
            sample.Name, sample.Span, [IrType.I32, IrType.I32, .. sample.ParameterTypes, IrType.I32], []);
        return builder.Define(function, parameters =>
        {
            Scatter.Add(builder, builder.Call(sample, parameters[2..^1]), parameters[^1]);
            return [];
        });
    }

    private void Run(Port input, int count, Port bins, object?[] uniforms)
    {
        if (input.Overlaps(bins))
        {
            throw new ArgumentException("The bins overlap the input.", nameof(bins));
        }

        var launch = Begin(uniforms, bins);
        Datum[] all = [.. launch.Uniforms, Scatter.CountBins(bins, Channels)];
        Launch(launch with { Uniforms = all, Bins = bins }, count, input);
    }
}

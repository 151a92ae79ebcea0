using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Maps the inputs and combines the results in rounds of neighbouring pairs. Any aligned run of inputs whose length is
/// a power of two is a whole branch of that tree, so a device may take the inputs in such runs of whatever size suits
/// it.
/// </summary>
internal abstract class Reduction<T>(DeviceKernel map, DeviceKernel round, Combiner combiner, RunLimits limits)
{
    public KernelReport Report => Map.Report.With(Round.Report);

    protected static int Size => Unsafe.SizeOf<T>();

    /// <summary>Goes from the inputs to the first results.</summary>
    protected DeviceKernel Map { get; } = map;

    /// <summary>Combines pairs of results.</summary>
    protected DeviceKernel Round { get; } = round;

    public static Reduction<T> Of(KernelLayout layout, DeviceKernel map, Combiner combiner, KernelSettings settings)
    {
        var round = settings.Compile(combiner.LayRound());
        return map is CpuKernel cpu
            ? new CpuReduction<T>(layout, cpu, (CpuKernel)round, combiner, settings)
            : new SlabReduction<T>(map, round, combiner, settings);
    }

    /// <summary>
    /// Reduces one or more elements. The launch has its ports, but for the last, which is the output.
    /// </summary>
    public T Run(KernelLaunch launch, int count)
    {
        var stored = Reduce(launch, count);
        return combiner.Result.IsPlain ? stored : Remake(stored);
    }

    protected abstract T Reduce(KernelLaunch launch, int count);

    /// <summary>Only the last result goes through the host's constructors.</summary>
    private T Remake(T stored)
    {
        var site = new FaultSite(FaultKind.HostFunction, combiner.Function.Span);
        RunState.Start(out var state, limits);
        state.Bytes = long.MaxValue;
        var leaves = combiner.Partial.Import(stored, mayLend: false, ref state, site);
        return (T)combiner.Result.Export(leaves, ref state, site)!;
    }
}

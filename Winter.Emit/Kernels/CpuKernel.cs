using System.Diagnostics;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>Runs a kernel on the processor. Only a run that can be cancelled gets the code that polls.</summary>
internal sealed class CpuKernel : DeviceKernel
{
    /// <summary>Roughly what one instruction takes for one element, in SIMD lanes.</summary>
    private const double SecondsPerInstruction = 1e-10;

    private readonly Lazy<RangeCode> plain;
    private readonly Lazy<RangeCode> cancellable;

    public CpuKernel(IrFunction function, Func<Metering, RangeCode> compile, RunLimits limits, int threads)
    {
        (Function, Limits, Threads) = (function, limits, threads);
        plain = new(() => compile(limits.MeteringFor(canBeCancelled: false)));
        cancellable = limits.Timeout is null ? new(() => compile(limits.MeteringFor(canBeCancelled: true))) : plain;
        TicksPerStep = GuessSeconds(function) * Stopwatch.Frequency;
    }

    public IrFunction Function { get; }

    public RunLimits Limits { get; }

    public int Threads { get; }

    /// <summary>
    /// The time of one element, or of one step of an orbit, in the last run. It only steers scheduling.
    /// </summary>
    public double TicksPerStep { get; set; }

    public override KernelReport Report => plain.Value.Report;

    public RangeCode CodeFor(KernelLaunch launch) => (launch.Cancellation.CanBeCanceled ? cancellable : plain).Value;

    public override void Run(KernelLaunch launch) => new ParallelRun(this, CodeFor(launch), launch).Complete();

    /// <summary>Code that may take any time is taken to be slow, until a run has shown otherwise.</summary>
    private static double GuessSeconds(IrFunction root)
    {
        var functions = CallGraph.Reachable(root).ToList();
        bool isOpenEnded = root.Summary.Effects.HasFlag(Effects.Recurses)
            || functions.Any(function => function.Body.Descendants().Any(i => i.Op is Op.Loop or Op.CallHost));
        return isOpenEnded ? 1e-6 : SecondsPerInstruction * functions.Sum(function => (double)function.Body.Size);
    }
}

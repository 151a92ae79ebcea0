using System.Diagnostics;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Runs a kernel on the processor. Only a run that may have to stop within an element gets the code that polls: one
/// that can be cancelled, or in which one thread can fault while another is in a long element.
/// </summary>
internal sealed class CpuKernel : DeviceKernel
{
    /// <summary>Roughly what one instruction takes for one element, in SIMD lanes.</summary>
    private const double SecondsPerInstruction = 1e-10;

    /// <summary>Even with no loop an element takes long, if each function calls the next many times.</summary>
    private const int MaxBriefInstructions = 1 << 20;

    private readonly Lazy<RangeCode> plain;
    private readonly Lazy<RangeCode> cancellable;
    private readonly Lazy<bool> stopsOnFaults;

    public CpuKernel(IrFunction function, Func<Metering, RangeCode> compile, RunLimits limits, int threads)
    {
        (Function, Limits, Threads) = (function, limits, threads);
        plain = new(() => compile(limits.MeteringFor(canBeCancelled: false)));
        cancellable = limits.Timeout is null ? new(() => compile(limits.MeteringFor(canBeCancelled: true))) : plain;
        stopsOnFaults = new(() => threads > 1 && IsOpenEnded(function) && MayFault());
        TicksPerStep = GuessSeconds(function) * Stopwatch.Frequency;
    }

    public IrFunction Function { get; }

    public RunLimits Limits { get; }

    public int Threads { get; }

    /// <summary>Where to report what belongs to no part of the function.</summary>
    public FaultSite Site => field ??= new FaultSite(FaultKind.Timeout, Function.Span);

    /// <summary>
    /// The time of one element, or of one step of an orbit, in the last run. It only steers scheduling.
    /// </summary>
    public double TicksPerStep { get; set; }

    public override KernelReport Report => plain.Value.Report;

    public RangeCode CodeFor(KernelLaunch launch) =>
        launch.Cancellation.CanBeCanceled || launch.Loan is not null || stopsOnFaults.Value
            ? cancellable.Value
            : plain.Value;

    public override void Run(KernelLaunch launch) => new ParallelRun(this, CodeFor(launch), launch).Complete();

    /// <summary>Code that may take any time is taken to be slow, until a run has shown otherwise.</summary>
    private static double GuessSeconds(IrFunction root) => IsOpenEnded(root)
        ? 1e-6
        : SecondsPerInstruction * CallGraph.Reachable(root).Sum(function => (double)function.Body.Size);

    /// <summary>Whether one element may take any time. The slow paths of the maths library soon end.</summary>
    private static bool IsOpenEnded(IrFunction root) =>
        root.Summary.Effects.HasFlag(Effects.Recurses) || root.Summary.Size > MaxBriefInstructions
        || CallGraph.Reachable(root).Any(
            function => function.Inlining != Inlining.SharedNever && function.Body.Contains(Op.Loop, Op.Map, Op.CallHost));

    private bool MayFault() => !Limits.AreNone
        || CallGraph.Reachable(Pipeline.For(Target.Lanes).Run(Function)).Any(function =>
            function.Summary.IsRecursive || function.Body.Contains(Op.Check, Op.New, Op.CallHost, Op.CallClosure));
}

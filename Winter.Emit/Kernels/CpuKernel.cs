using System.Diagnostics;
using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>
/// Runs a kernel on the processor. Only a run that may have to stop within an element gets code that looks out for
/// that: one that can be cancelled, or in which one thread can fault while another is in a long element.
/// </summary>
internal sealed class CpuKernel : DeviceKernel
{
    /// <summary>Roughly what one instruction takes for one element, in SIMD lanes.</summary>
    private const double SecondsPerInstruction = 1e-10;

    /// <summary>Code that may take any time is taken to be slow, until a run has shown otherwise.</summary>
    private const double SecondsIfOpenEnded = 1e-6;

    private readonly Func<Metering, RangeCode> compile;
    private readonly Spares<ParallelRun> runs = new();
    private readonly Lock gate = new();

    /// <summary>Where to report what belongs to no part of the function.</summary>
    private readonly FaultSite site;

    private readonly RangeCode?[] codes = new RangeCode?[3];
    private bool? mayFault;

    public CpuKernel(IrFunction function, Func<Metering, RangeCode> compile, RunLimits limits, int threads)
    {
        (Function, this.compile, Limits, Threads) = (function, compile, limits, threads);
        site = new FaultSite(FaultKind.Timeout, function.Span);
        IsOpenEnded = CallGraph.MayTakeAnyTime(function);
        TicksPerStep = Stopwatch.Frequency * (IsOpenEnded
            ? SecondsIfOpenEnded
            : SecondsPerInstruction * CallGraph.Reachable(function).Sum(each => (double)each.Body.Size));
    }

    public IrFunction Function { get; }

    public RunLimits Limits { get; }

    public int Threads { get; }

    public bool IsOpenEnded { get; }

    /// <summary>The function as it is with no limits to keep.</summary>
    public IrFunction Optimized => field ??=
        Limits.Compiling(Function.Span, () => Pipeline.For(Target.Lanes).Run(Function), CancellationToken.None);

    public bool MayFault => mayFault ??= !Limits.AreNone || CallGraph.Reachable(Optimized).Any(
        each => each.Summary.IsRecursive || each.Body.Contains(Op.Check, Op.New, Op.CallHost, Op.CallClosure));

    /// <summary>
    /// The time of one element, or of one step of an orbit, in the last run. It only steers scheduling.
    /// </summary>
    public double TicksPerStep { get; set; }

    public override KernelReport Report =>
        (Array.Find(codes, code => code is not null) ?? CodeFor(Watch(null), CancellationToken.None)).Report;

    /// <summary>How the code of a launch has to look out for being stopped, beyond what the limits ask.</summary>
    /// <param name="launch">The launch, or null for one that has no token.</param>
    /// <param name="partner">Another kernel that the same threads run by turns with this one.</param>
    public Metering Watch(KernelLaunch? launch, CpuKernel? partner = null)
    {
        partner ??= this;
        return launch?.Loan is not null ? Metering.Polling
            : launch is { Cancellation.CanBeCanceled: true } ? Metering.Heeding
            : Threads > 1 && (IsOpenEnded || partner.IsOpenEnded) && (MayFault || partner.MayFault) ? Metering.Heeding
            : Metering.None;
    }

    /// <summary>Makes the code when it is first needed. The token stops only that.</summary>
    public RangeCode CodeFor(Metering watch, CancellationToken cancellation) =>
        codes[IndexOf(watch)] ?? Make(watch, cancellation);

    public RangeCode CodeFor(KernelLaunch launch) => CodeFor(Watch(launch), launch.Cancellation);

    /// <summary>Whether so many elements are sure to be done before another thread could help.</summary>
    public bool IsBrief(long elements) => elements <= ParallelRun.MaxChunkElements
        && (Threads == 1 || (!IsOpenEnded && TicksPerStep * elements < ParallelRun.HelpPaysTicks));

    public override void Run(KernelLaunch launch) => Run(CodeFor(launch), launch, isSlower: false);

    /// <summary>Runs this kernel's code, or code that calls it and may then take any time of its own.</summary>
    public void Run(RangeCode code, KernelLaunch launch, bool isSlower)
    {
        var range = launch.Range;
        if (launch is { Tally: null, StepsPerElement: 1 } && !isSlower && IsBrief((long)range.Width * range.Height))
        {
            Compute(code, launch, range, CpuDevice.AddressOf(launch.Bins), worker: null);
            return;
        }

        var run = runs.Take() ?? new ParallelRun(this);
        if (run.Complete(code, launch))
        {
            runs.Keep(run);
        }
    }

    /// <summary>Computes a part of a launch on this thread.</summary>
    [SkipLocalsInit]
    public unsafe void Compute(RangeCode code, KernelLaunch launch, KernelRange part, nint bins, KernelWorker? worker)
    {
        object? context = launch.Context;
        RunState.Start(out var state, Limits, ref CallArguments.Locate(ref context), launch.Cancellation);
        (state.Deadline, state.Worker) = (launch.Deadline, worker);
        state.Bins = (long*)bins;
        if (launch.Deadline != RunLimits.Never && Stopwatch.GetTimestamp() > launch.Deadline)
        {
            throw site.Fault();
        }

        var ports = launch.Ports;
        nint* addresses = stackalloc nint[ports.Length];
        for (int i = 0; i < ports.Length; i++)
        {
            addresses[i] = CpuDevice.AddressOf(ports[i]);
        }

        using var activation = Activation.Begin(ref state, launch.Loan, site);
        try
        {
            code.Run(addresses, part, launch.Uniforms, ref state);
        }
        catch (Exception thrown) when (activation.Note(thrown))
        {
            throw;
        }
    }

    /// <summary>Whether one element may take any time. The slow paths of the maths library soon end.</summary>
    private static int IndexOf(Metering watch) => watch == Metering.None ? 0 : watch == Metering.Heeding ? 1 : 2;

    /// <summary>The host may call a closure that it is given under limits that only a poll sees.</summary>
    private bool ReachesHost() =>
        Function.ParameterTypes.Concat(Function.ResultTypes).Any(type => type.Kind == Kind.Object)
        || CallGraph.Reachable(Function).Any(each => each.Body.Contains(Op.CallHost));

    private RangeCode Make(Metering watch, CancellationToken cancellation)
    {
        var needed = Limits.Timeout is not null || (watch == Metering.Heeding && ReachesHost())
            ? Metering.Polling
            : watch;
        lock (gate)
        {
            return codes[IndexOf(watch)] = codes[IndexOf(needed)] ??= Limits.Compiling(
                Function.Span, () => compile(Limits.MeteringFor(canBeCancelled: false) | needed), cancellation);
        }
    }
}

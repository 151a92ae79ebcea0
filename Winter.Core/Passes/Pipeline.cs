using System.Collections.Concurrent;
using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Takes lowered IR to what a back end emits. The first stage optimises, and its functions are inlined into one
/// another. The second stage makes changes that must not be inlined or optimised again.
/// </summary>
internal sealed class Pipeline
{
    private static readonly ConcurrentDictionary<(Target Target, Metering Metering), Pipeline> Pipelines = [];

    private readonly Stage optimize;
    private readonly Stage finish;

    private Pipeline(Capabilities backEnd, Metering metering, PassObserver? observer = null)
    {
        bool keepsSteps = metering.HasFlag(Metering.Steps);
        optimize = new Stage(
        [
            new("tail loops", TailLoops.Run),
            new("inline", (function, run) => Inliner.Run(function, run, backEnd, keepsSteps)),
            new("drop dead code", DeadCode.Run),
            new("thread exits", ExitThreading.Run),
            new("narrow counters", Narrowing.Run),
            new("fuse maps", Fusion.Run),
            new("unroll", Unroller.Run),
            new("update rows in place", RowUpdates.Run),
            new("forward loads", LoadForwarding.Run),
            new("remove checks", CheckRemoval.RunIfPromising),
            new("hoist invariants", Hoisting.Run),
        ], observer);

        finish = new Stage(
        [
            new("expand maps", MapExpansion.Run),
            new("hoist loads", function => backEnd.Gathers ? Hoisting.Speculate(function) : function),
            new("move epilogues", function => backEnd.MasksLoops ? Epilogues.Run(function) : function),
            new("link", Linker.Run),
            new("divide by constants", function => backEnd.ReducesDivision ? function : ConstantDivision.Run(function)),
            new("put off updates", LateUpdates.Run),
            new("elide copies", CopyElision.Run),
            new("localise buffers", (function, run) => run.IsOnCycle ? function : Localization.Run(function, backEnd)),
            new("spread loops", function => backEnd.CanSpread ? Spreading.Run(function, metering) : function),
            new("meter", function => Meter.Run(function, backEnd, metering)),
            new("outline", function => Outliner.Run(function, backEnd)),
        ], observer);
    }

    /// <summary>Whether to verify the IR after each pass. Tests turn this on.</summary>
    public static bool Verifies { get; set; }

    public static Pipeline For(Target target, Metering metering = Metering.None) =>
        Pipelines.GetOrAdd((target, metering), static key => new(Capabilities.Of(key.Target), key.Metering));

    /// <summary>A pipeline that shares nothing with the others, and shows what each of its passes does.</summary>
    public static Pipeline Observed(Target target, PassObserver observer) =>
        new(Capabilities.Of(target), Metering.None, observer);

    /// <summary>The prepared form of a function. It and the prepared forms of its callees are made only once.</summary>
    public IrFunction Run(IrFunction function) => finish.Run(optimize.Run(function));
}

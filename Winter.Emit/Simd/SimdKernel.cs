using System.Diagnostics;
using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// A kernel compiled for this processor's SIMD lanes. Any number of threads may run parts of it at once.
/// </summary>
internal sealed class SimdKernel
{
    private readonly KernelCode code;
    private readonly bool canRunAgain;

    private SimdKernel(KernelPlan plan, Metering metering, VectorType vectors)
    {
        var function = Pipeline.For(Target.Lanes, metering).Run(plan.Function);
        plan = plan with { Function = function };
        canRunAgain = !CallsImpureHost(function);
        var inRows = new Uniformity(function, KernelEmitter.Pattern(plan, rows: 1), new UniformityCache());
        for (var layout = LaneLayout.Choose(plan, inRows, vectors); code is null; layout = layout.Halved()!)
        {
            var speculative = canRunAgain && function.Body.Contains(Op.Load)
                ? Speculation.Build(inRows, layout.Lanes)
                : null;
            var compiler = new LaneCompiler(speculative is null ? layout : layout with { Rows = 1 }, metering);
            var uniformity = KernelEmitter.Analyze(plan, compiler.Layout, inRows.Cache);

            // What is left of an element's budgets is not among the values that are saved.
            var resumption = canRunAgain && compiler.Budgets is []
                ? Resumption.Find(uniformity, plan.FirstUniform)
                : null;
            var finish = KernelEmitter.Emit(plan, uniformity, compiler, resumption?.Site, speculative);

            // Fewer lanes make shorter code, and lose far less than code that is not optimised does.
            if (!compiler.HasLongMethod || layout.Halved() is null)
            {
                code = finish();
                Regrouping = resumption is null ? null : new Regrouping(code, uniformity, resumption);
            }
        }

        // Edges need the scalar version in the very first run.
        _ = code.HasEdges ? code.Scalar.Value : null;
        bool onlyGathers = Notes.Count > 0 && !Notes.Any(note => note.IsFallback);
        Contest = onlyGathers && KernelEmitter.OnlyWritesOutputs(function) ? new Contest() : null;
    }

    /// <summary>The number of elements that are computed together.</summary>
    public int Lanes => code.Layout.Lanes;

    /// <summary>Ranges run fastest when their sizes are multiples of the tile's.</summary>
    public int TileWidth => code.Layout.Columns;

    public int TileHeight => code.Layout.Rows;

    /// <summary>Each place that is slow, and why.</summary>
    public IReadOnlyList<Note> Notes => code.Notes;

    /// <summary>Null if the kernel has no loop in which it can park lanes.</summary>
    public Regrouping? Regrouping { get; }

    /// <summary>Null if the kernel is sure to be quicker in lanes, or cannot be run again to time it.</summary>
    public Contest? Contest { get; }

    /// <summary>Compiles for the widest vectors there are. Tests pass narrower ones.</summary>
    public static SimdKernel Compile(KernelPlan plan, Metering metering, VectorType? vectors = null) =>
        new(plan, metering, vectors ?? VectorType.Widest);

    /// <summary>
    /// Computes a range on this thread, giving each element the budgets in <paramref name="state"/>. If elements fault,
    /// this throws the fault of the first, unless finding that one would mean calling an impure host function twice.
    /// </summary>
    public void Run(ReadOnlySpan<nint> ports, KernelRange range, ReadOnlySpan<Datum> uniforms, ref RunState state)
    {
        var host = new HostRange(range, ports, code.Plan.Strides);
        using var frame = ActiveFrame.Borrow(code, uniforms, state);
        var stragglers = Regrouping?.Begin(frame, uniforms, state);
        try
        {
            var batches = new Batches(frame, host, stragglers, canRunAgain, Contest is { PrefersScalar: true });
            long start = Contest is not null && Contest.Suits(range) ? Stopwatch.GetTimestamp() : 0;
            var fault = batches.Run(range.X, range.Y, range.Width, range.Height, ref state);
            if ((stragglers?.Finish(fault, host, ref state) ?? fault) is { } first)
            {
                throw first;
            }

            if (start != 0 && Contest!.IsDueAfter(Stopwatch.GetTimestamp() - start) && !IsInPlace(ports, range))
            {
                frame.Header.Parking.IsAllowed = false;
                Contest.Hold(frame, host, range, ref state);
            }
        }
        finally
        {
            (state.Steps, state.Bytes) = (frame.Header.Steps, frame.Header.Bytes);
            Regrouping?.End(frame, stragglers);
        }
    }

    /// <summary>Whether an output may have overwritten an input.</summary>
    private bool IsInPlace(ReadOnlySpan<nint> ports, KernelRange range)
    {
        long elements = ((long)(range.Height - 1) * range.Pitch) + range.Width;
        foreach (int output in code.OutputPorts)
        {
            foreach (var input in code.Plan.Inputs)
            {
                long distance = ports[output] - ports[input.Port];
                if (Math.Abs(distance) < elements * code.Plan.Strides[distance < 0 ? output : input.Port])
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>
    /// The summary alone would blame any recursion and any closure. Only a closure that came from the host, among the
    /// uniforms or from one of its functions, may be a delegate.
    /// </summary>
    private static bool CallsImpureHost(IrFunction function)
    {
        if (!function.Summary.Effects.HasFlag(Effects.CallsImpureHost))
        {
            return false;
        }

        var instructions = CallGraph.Reachable(function).SelectMany(callee => callee.Body.Descendants()).ToList();
        var hostCalls = instructions.FindAll(instruction => instruction.Op == Op.CallHost);
        var received = function.Body.Parameters.Concat(hostCalls.SelectMany(call => call.Results));
        return hostCalls.Exists(call => !call.Host.IsPure)
            || (instructions.Exists(call => call.Op == Op.CallClosure) && received.Any(MayHoldClosure));

        static bool MayHoldClosure(Variable value) => value.Type.Kind == Kind.Object;
    }
}

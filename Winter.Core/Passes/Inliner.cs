using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Inlines callees, which are already optimised, under a size budget, and simplifies as it goes. A call of one of a
/// few known closures becomes direct calls, and a callee that stays apart is specialised for the closures it is given.
/// </summary>
internal sealed class Inliner : Simplifier
{
    /// <summary>A callee this small is hardly larger than its call.</summary>
    private const int TinySize = 12;

    /// <summary>A scalar call costs little beside a callee larger than this.</summary>
    private const int MaxScalarSize = 160;

    /// <summary>A call in lanes passes every vector through memory, so larger callees are worth inlining.</summary>
    private const int MaxKernelSize = 500;

    /// <summary>How much one function may grow. Past it only tiny callees are inlined.</summary>
    private const int GrowthBudget = 4000;

    /// <summary>How much one function may grow where a call would take it out of lanes, or off a GPU.</summary>
    private const int EssentialGrowthBudget = 8 * GrowthBudget;

    /// <summary>Closures that are handed to one another can unfold without end.</summary>
    private const int MaxDepth = 24;

    private readonly Job job;
    private readonly int depth;

    private Inliner(IrFunction source, IrBuilder builder, Job job, int depth) : base(source, builder)
    {
        this.job = job;
        this.depth = depth;
    }

    public static IrFunction Run(IrFunction function, StageRun run, Capabilities backEnd, bool keepsSteps)
    {
        bool isShared = function.Inlining is Inlining.Shared or Inlining.SharedNever;
        var job = new Job(run, run.Current, backEnd, keepsSteps, isShared);
        return new Inliner(function, new SimplifyingBuilder(), job, depth: 0).Run();
    }

    protected override Value[] Rewrite(Instruction instruction) => instruction.Op switch
    {
        Op.Step when !job.KeepsSteps => [],
        Op.Loop => RewriteLoop(instruction),
        Op.Closure => CopyWith(instruction, job.Run.Resolve(instruction.Callee)),
        Op.Call => Call(job.Run.Resolve(instruction.Callee), Map(instruction.Operands)),
        Op.CallClosure when KnownClosures.Includes(Map(instruction.Operands[0])) =>
            CallKnown(Map(instruction.Operands[0]), Map(instruction.Operands.AsSpan(1))),
        _ => base.Rewrite(instruction),
    };

    /// <summary>Only within one function can a buffer become a slot, or a choice of closures direct calls.</summary>
    private static bool IsEssentialInKernels(IrFunction callee, Value[] arguments) =>
        PassesBuffers(callee)
        || callee.Body.Results.Any(KnownClosures.Includes)
        || arguments.Any(argument => argument.Definition is { Op: not Op.Closure } && KnownClosures.Includes(argument));

    private static bool PassesBuffers(IrFunction callee) =>
        callee.ParameterTypes.Concat(callee.ResultTypes).Any(type => type.Form == Form.Buffer);

    /// <summary>What constant arguments leave of a callee. Of <c>pow(x, 2)</c> it is a product.</summary>
    private static IrFunction? WithConstants(IrFunction callee, Value[] arguments) =>
        arguments.OfType<Constant>().Any() && arguments.OfType<Variable>().Any()
            ? Specialization.WithConstants(callee, Array.ConvertAll(arguments, argument => argument as Constant))
            : null;

    private Value[] RewriteLoop(Instruction loop)
    {
        job.LoopDepth++;
        var results = base.Rewrite(loop);
        job.LoopDepth--;
        return results;
    }

    private Value[] CallKnown(Value closure, Value[] arguments) =>
        KnownClosures.Dispatch(Builder, closure, (code, captures) => Call(code, [.. captures, .. arguments]));

    private Value[] Call(IrFunction callee, Value[] arguments)
    {
        // A small function that is inlined into itself once does its base cases, half of its calls, in place.
        if (callee == job.Self && depth == 0 && Source.Body.Size <= 4 * TinySize)
        {
            return new Inliner(Source, Builder, job, depth + 1).Inline(arguments);
        }

        // Whether a GPU takes a kernel must not hang on what the optimiser manages, so there it stays recursion.
        if (callee.Summary.IsRecursive && callee.IsDefined && job.BackEnd.HasStack && !job.Run.IsOnCycle)
        {
            callee = job.Run.Unwinding.Unwind(callee, arguments) ?? callee;
        }

        if (callee.Summary.IsRecursive || depth >= MaxDepth)
        {
            return Builder.Call(callee, arguments);
        }

        // What all programs share must come out the same, whichever of them asks for it first.
        if (ShouldInline(callee, arguments) && (job.IsShared || job.Run.TryCopy(callee)))
        {
            job.Growth += callee.Body.Size;
            return new Inliner(callee, Builder, job, depth + 1).Inline(arguments);
        }

        if (callee.Inlining == Inlining.Shared && WithConstants(callee, arguments) is { Body.Size: <= TinySize } left)
        {
            return new Inliner(left, Builder, job, depth + 1).Inline(arguments);
        }

        return Specialization.Find(callee, arguments) is var (specialization, remaining)
            && Specialize(specialization, remaining) is { } specialized
            ? Builder.Call(specialized, remaining)
            : Builder.Call(callee, arguments);
    }

    private IrFunction? Specialize(Specialization specialization, Value[] arguments)
    {
        var made = job.Run.Specializations;
        if (!made.TryGetValue(specialization, out var specialized) && job.Run.TryCopy(specialization.Callee))
        {
            // Declared first, so that a closure which comes back to this callee finds the copy being made.
            made[specialization] = specialized = specialization.Declare(arguments);
            job.Run.Define(specialized, specialization.Build(specialized.Redeclare()));
        }

        return specialized;
    }

    private bool ShouldInline(IrFunction callee, Value[] arguments)
    {
        int size = callee.Body.Size;
        if (job.BackEnd.NeedsSlots && IsEssentialInKernels(callee, arguments))
        {
            return job.Growth + size <= EssentialGrowthBudget;
        }

        return size <= MaxSizeOf(callee, arguments) && (size <= TinySize || job.Growth + size <= GrowthBudget);
    }

    private int MaxSizeOf(IrFunction callee, Value[] arguments) => (callee.Inlining, job.BackEnd) switch
    {
        (Inlining.Never or Inlining.SharedNever, _) or (Inlining.NeverOnGpu, { IsDevice: true }) => -1,

        // The builder folds such a call, which is quicker than copying the callee.
        (Inlining.Shared, _) when !job.KeepsSteps && arguments.All(argument => argument is Constant) => TinySize,

        // Scalar maths is compiled once for the process, which keeps scripts quick to compile. It is copied only where
        // its call would be felt: in a loop, or in a function that does little else.
        (Inlining.Shared, { HasCheapCalls: true }) when !job.IsShared =>
            job.LoopDepth > 0 || (job.Growth == 0 && Source.Body.Size <= TinySize / 2) ? MaxScalarSize : 2 * TinySize,

        // An array that crosses a call lies on the heap, and the callee must copy it to update it.
        (Inlining.Default or Inlining.NeverOnGpu, { HasCheapCalls: true }) when !PassesBuffers(callee) =>
            MaxScalarSize,
        _ => MaxKernelSize,
    };

    /// <summary>What the inliners of one function and of the callees being copied into it have in common.</summary>
    private sealed record Job(StageRun Run, IrFunction? Self, Capabilities BackEnd, bool KeepsSteps, bool IsShared)
    {
        public int Growth { get; set; }

        public int LoopDepth { get; set; }
    }
}

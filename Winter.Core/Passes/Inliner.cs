using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Inlines callees, which are already optimised, under a size budget, and simplifies as it goes. A call of one of
/// a few known closures becomes direct calls, and a callee that stays apart is specialised for the known closures that it is given.
/// </summary>
internal sealed class Inliner : Simplifier
{
    /// <summary>A callee this small is hardly larger than its call.</summary>
    private const int TinySize = 12;

    /// <summary>How much one function may grow. Past it only tiny callees are inlined.</summary>
    private const int GrowthBudget = 4000;

    /// <summary>Closures that are handed to one another can unfold without end.</summary>
    private const int MaxDepth = 24;

    private readonly Job job;
    private readonly int depth;

    private Inliner(IrFunction source, IrBuilder builder, Job job, int depth) : base(source, builder)
    {
        this.job = job;
        this.depth = depth;
    }

    public static IrFunction Run(IrFunction function, StageRun run, Target target, bool keepSteps) =>
        new Inliner(function, new SimplifyingBuilder(), new Job(run, run.Current, target, keepSteps, function.Inlining is Inlining.Shared or Inlining.SharedNever), 0).Run();

    protected override Value[] Rewrite(Instruction instruction)
    {
        switch (instruction.Op)
        {
            case Op.Step when !job.KeepsSteps:
                return [];
            case Op.Closure:
                return Builder.Add(Op.Closure, Map(instruction.Operands), [IrType.Object], job.Run.Resolve(instruction.Callee));
            case Op.Call:
                return Call(job.Run.Resolve(instruction.Callee), Map(instruction.Operands));
            case Op.CallClosure when Map(instruction.Operands[0]) is var closure && KnownClosures.Includes(closure):
                var arguments = Map(instruction.Operands.AsSpan(1));
                return KnownClosures.Dispatch(Builder, closure, (code, captures) => Call(code, [.. captures, .. arguments]));
            default:
                return base.Rewrite(instruction);
        }
    }

    private Value[] Call(IrFunction callee, Value[] arguments)
    {
        // One level of a small function inlined into itself does its base cases, which are half of its calls, in place.
        if (callee == job.Self && depth == 0 && Source.Body.Size <= 4 * TinySize)
        {
            return new Inliner(Source, Builder, job, depth + 1).Inline(arguments);
        }

        if (callee.Summary.IsRecursive || depth >= MaxDepth)
        {
            return Builder.Call(callee, arguments);
        }

        if (ShouldInline(callee, arguments))
        {
            job.Growth += callee.Body.Size;
            return new Inliner(callee, Builder, job, depth + 1).Inline(arguments);
        }

        if (Specialization.Find(callee, arguments) is not var (specialization, remaining))
        {
            return Builder.Call(callee, arguments);
        }

        if (!job.Run.Specializations.TryGetValue(specialization, out var specialized))
        {
            // Declared first, so that a closure which comes back to this callee finds the copy being made.
            job.Run.Specializations[specialization] = specialized = specialization.Declare(remaining);
            job.Run.Define(specialized, specialization.Build(specialized.Redeclare()));
        }

        return Builder.Call(specialized, remaining);
    }

    private bool ShouldInline(IrFunction callee, Value[] arguments)
    {
        int size = callee.Body.Size;

        // Only within one function can a buffer become a slot, which lanes and GPUs need.
        bool passesBuffers = callee.ParameterTypes.Concat(callee.ResultTypes).Any(type => type.Form == Form.Buffer);
        bool returnsClosure = callee.Body.Results.Any(KnownClosures.Includes);
        bool takesChoice = arguments.Any(argument => argument.Definition is { Op: not Op.Closure } && KnownClosures.Includes(argument));
        if (job.Target != Target.Scalar && (passesBuffers || returnsClosure || takesChoice))
        {
            return job.Growth + size <= 8 * GrowthBudget;
        }

        int limit = (callee.Inlining, job.Target) switch
        {
            (Inlining.Never or Inlining.SharedNever, _) or (Inlining.NeverOnGpu, Target.Gpu) => -1,

            // The builder folds such a call, which is quicker than copying the callee.
            (Inlining.Shared, _) when !job.KeepsSteps && arguments.All(argument => argument is Constant) => TinySize,

            // Scalar maths is compiled once for the process, which keeps small scripts quick to compile.
            (Inlining.Shared, Target.Scalar) when !job.IsShared => 2 * TinySize,
            (Inlining.Default or Inlining.NeverOnGpu, Target.Scalar) => 160,

            // A call in lanes passes every vector through memory.
            _ => 500,
        };
        return size <= limit && (size <= TinySize || job.Growth + size <= GrowthBudget);
    }

    private sealed record Job(StageRun Run, IrFunction? Self, Target Target, bool KeepsSteps, bool IsShared)
    {
        public int Growth { get; set; }
    }
}

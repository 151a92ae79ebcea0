using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Inlines the calls that a function's cost hangs on: those whose own cost depends on their arguments, and those that
/// give a bound, a condition or a closure. It simplifies nothing, so every step and allocation is still there, but
/// maps become loops.
/// </summary>
internal sealed class Unfolding(IrFunction source, IrBuilder builder, Unfolding.Allowance allowance, int depth)
    : Rewriter(source, builder)
{
    private const int MaxDepth = 16;
    private const int MaxGrowth = 20_000;

    /// <summary>A callee that gives a limit, as <c>min</c> or <c>clamp</c> does, is no larger than this.</summary>
    private const int MaxLimitSize = 64;

    /// <summary>The costs of the callees must be known.</summary>
    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Loop, Op.Map, Op.New, Op.CallClosure) || CallGraph.Callees(function).Any(HasNoCost)
            ? new Unfolding(function, new IrBuilder(), new Allowance(), 0).Run()
            : function;

    protected override Value[] Rewrite(Instruction instruction) => instruction.Op switch
    {
        Op.Map => Expand(instruction),
        Op.Call => Call(instruction.Callee, Map(instruction.Operands)),
        Op.CallClosure when Map(instruction.Operands[0]).Definition is { Op: Op.Closure } closure =>
            Call(closure.Callee, [.. closure.Operands, .. Map(instruction.Operands.AsSpan(1))]),
        _ => base.Rewrite(instruction),
    };

    private static bool HasNoCost(IrFunction callee) => CostAnalysis.Known(callee)!.Cost is null;

    private Value[] Call(IrFunction callee, Value[] arguments)
    {
        bool matters = HasNoCost(callee) || Array.Exists(callee.ResultTypes, type =>
            type.IsBool || type == IrType.Object || (type.IsInteger && callee.Body.Size <= MaxLimitSize));
        if (!matters || callee.Summary.IsRecursive || depth == MaxDepth || allowance.Growth > MaxGrowth)
        {
            return Builder.Call(callee, arguments);
        }

        allowance.Growth += callee.Body.Size;
        return new Unfolding(callee, Builder, allowance, depth + 1).Inline(arguments);
    }

    internal sealed class Allowance
    {
        public int Growth { get; set; }
    }
}

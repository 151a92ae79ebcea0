using Winter.Diagnostics;
using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Bounds the cost of freshly lowered code, in the split layout. The passes only ever lower what the budgets count, so
/// the bound holds on every back end.
/// </summary>
internal sealed class CostAnalysis
{
    private const int FrameBytes = 128;
    private const int BytesPerVariable = 16;

    private static readonly object Key = new();

    private readonly DiagnosticBag reasons = new();
    private readonly IrFunction function;
    private long slotBytes;

    private CostAnalysis(IrFunction function) => this.function = function;

    private RangeAnalysis Ranges => field ??= RangeAnalysis.Thorough(function);

    public static CostResult Of(IrFunction root)
    {
        if (Known(root) is { } known)
        {
            return known;
        }

        foreach (var component in CallGraph.Components(root, callee => Known(callee) is not null))
        {
            var recursion = component[0].Summary.IsRecursive ? Recursion(component) : null;
            component.ForEach(
                member => member.AddDerived(Key, recursion ?? new CostAnalysis(Unfolding.Run(member)).Run()));
        }

        return Known(root)!;
    }

    /// <summary>The cost of a function for any arguments. Callees are done before their callers.</summary>
    public static CostResult? Known(IrFunction function) => function.FindDerived<CostResult>(Key);

    private static CostResult Recursion(List<IrFunction> component)
    {
        var members = component.Where(member => Provenance.Of(member) != Provenance.Lambda).ToHashSet();
        var use = component.SelectMany(member => member.Body.Descendants())
            .First(instruction => instruction.Detail is IrFunction callee && members.Contains(callee));
        var reasons = new DiagnosticBag();
        reasons.UnboundedRecursion(use.Span, use.Callee.Name);
        return new CostResult(null, reasons.Items[0]);
    }

    private static StaticCost Allocation(Int128 contents) => new(0, 0, Primitives.HeaderBytes + (long)contents);

    private CostResult Run()
    {
        var body = CostOf(function.Body.Instructions);
        long slots = Math.Min(slotBytes, Localization.MaxScalarBytes);
        long frame = FrameBytes + ((long)BytesPerVariable * function.VariableCount) + slots;
        return reasons.HasErrors
            ? new CostResult(null, reasons.Items[0])
            : new CostResult(body with { StackBytes = body.StackBytes + frame }, null);
    }

    private StaticCost CostOf(Instruction[] instructions)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(instructions, CostOf);
        }

        StaticCost total = default;
        for (int i = 0; i < instructions.Length && !reasons.HasErrors; i++)
        {
            total = total.Then(CostOf(instructions[i]));
        }

        return total;
    }

    private StaticCost CostOf(Instruction instruction) => instruction.Op switch
    {
        Op.Step => new StaticCost(((Constant)instruction.Operands[0]).Datum.AsInt64, 0, 0),
        Op.If when instruction.Regions.Any(branch => branch.Contains(Op.Loop, Op.Call))
            && Ranges.DecisionAt(instruction) is { } truth =>
            CostOf((truth ? instruction.Then : instruction.Else).Instructions),
        Op.If => CostOf(instruction.Then.Instructions).Or(CostOf(instruction.Else.Instructions)),
        Op.Loop => CostOfLoop(instruction),
        Op.New or Op.Copy => CostOfBuffer(instruction),
        Op.Box or Op.Closure => Allocation(sizeof(long) * instruction.Operands.Length),
        Op.Call => CostOfCall(instruction.Callee),
        Op.CallClosure => CostOfClosureCall(instruction),
        _ => default,
    };

    // After its whole turns, a loop starts one more and leaves it by its last exit at the latest.
    private StaticCost CostOfLoop(Instruction loop)
    {
        if (Ranges.TurnsOf(loop) is not { } turns)
        {
            reasons.UnboundedLoop(loop.Span);
            return default;
        }

        var body = loop.Body.Instructions;
        int end = Array.FindLastIndex(body, instruction => instruction.Op == Op.ExitUnless) + 1;
        return CostOf(body[..end]).Times(turns + 1).Then(CostOf(body[end..]).Times(turns));
    }

    private StaticCost CostOfBuffer(Instruction buffer)
    {
        var length = Ranges.RangeAt(buffer);
        if (length.High > Counters.MaxImpliedBound && !length.IsPoint)
        {
            reasons.UnboundedAllocation(buffer.Span);
            return default;
        }

        var contents = Int128.Max(length.High, 0) * buffer.Result.Type.ElementBytes;

        // A loop that carries a buffer may keep two copies of it in the frame.
        slotBytes += 2 * (long)contents;
        return Allocation(contents);
    }

    private StaticCost CostOfCall(IrFunction callee)
    {
        var (cost, reason) = Known(callee)!;
        if (reason is not null)
        {
            reasons.Add(reason);
        }

        return cost ?? default;
    }

    private StaticCost CostOfClosureCall(Instruction call)
    {
        StaticCost worst = default;
        var seen = new HashSet<Value>();
        var pending = new Stack<Value>([call.Operands[0]]);
        while (pending.TryPop(out var closure))
        {
            switch (closure.Definition)
            {
                case var _ when closure is Constant || !seen.Add(closure):
                    break;
                case { Op: Op.Closure } made:
                    worst = worst.Or(CostOfCall(made.Callee));
                    break;
                case { Op: Op.Select } select:
                    Array.ForEach(select.Operands[1..], pending.Push);
                    break;
                case { Op: Op.If } branch:
                    Array.ForEach(
                        branch.Regions, region => pending.Push(region.Results[Array.IndexOf(branch.Results, closure)]));
                    break;
                default:
                    reasons.UnknownCallee(call.Span);
                    return default;
            }
        }

        return worst;
    }
}

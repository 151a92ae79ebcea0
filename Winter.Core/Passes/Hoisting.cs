using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>Moves what is the same on every turn of a loop to before the outermost loop for which that holds.</summary>
/// <param name="source">The function.</param>
/// <param name="speculates">
/// Whether to move loads and divisions too, even out of branches. Their checks may have to stay in the loop, so each is
/// given a guard of its own that makes it harmless.
/// </param>
internal sealed class Hoisting(IrFunction source, bool speculates) : Rewriter(source, new SimplifyingBuilder())
{
    /// <summary>A branch this small is as cheap to look through as to move.</summary>
    private const int MaxMovedSize = 64;

    /// <summary>For each variable, the number of regions around the place where it will be defined.</summary>
    private readonly int[] depths = new int[source.VariableCount];

    /// <summary>The instructions that own the regions around the place being planned, outermost first.</summary>
    private readonly List<Instruction> owners = [];
    private readonly Dictionary<Instruction, List<Instruction>> movedBefore = [];
    private readonly HashSet<Instruction> moved = [];

    public static IrFunction Run(IrFunction function) =>
        function.Body.HasLoops && Planned(Simplifier.Run(function), speculates: false) is var pass
            ? pass.moved.Count > 0 ? DeadCode.Run(pass.Run()) : pass.Source
            : function;

    /// <summary>In lanes a load may be a gather, and a division is slow. Inlining must be over.</summary>
    public static IrFunction Speculate(IrFunction function) =>
        function.Body.HasLoops && function.Body.Contains(Op.Load, Op.Div, Op.Rem)
        && Planned(function, speculates: true) is var pass && pass.moved.Any(pass.CanBeGuarded)
            ? DeadCode.Run(pass.Run())
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (moved.Contains(instruction))
        {
            return [];
        }

        foreach (var invariant in movedBefore.GetValueOrDefault(instruction) ?? [])
        {
            Builder.Span = invariant.Span;
            var results = invariant.Op == Op.Check ? CheckIfEntered(invariant, CountedLoop.Of(instruction)!)
                : CanBeGuarded(invariant) ? [Guarded(invariant)]
                : base.Rewrite(invariant);
            Replace(invariant.Results, results);
        }

        Builder.Span = instruction.Span;
        return base.Rewrite(instruction);
    }

    private static Hoisting Planned(IrFunction function, bool speculates)
    {
        var pass = new Hoisting(function, speculates);
        pass.Plan(function.Body);
        return pass;
    }

    /// <summary>
    /// Whether it may run although the loop would not have reached it. The maths library ends for every float.
    /// </summary>
    private static bool CanMove(Instruction instruction) => instruction.Op == Op.Call
        ? instruction.Callee.Inlining == Inlining.Shared
            && instruction.Effects == Effects.Partial
            && instruction.Operands.All(operand => operand.Type.IsFloat)
        : instruction.IsSpeculatable && instruction.Size <= MaxMovedSize;

    private bool CanBeGuarded(Instruction instruction) => speculates && instruction switch
    {
        { Op: Op.Div or Op.Rem, IsSpeculatable: false } => true,
        { Op: Op.Load, Result.Type.IsReference: false, Operands: [var buffer, _] } =>
            buffer is Constant { Table: not null }
            || Source.Body.Parameters.Take(Source.FirstOwnedParameter ?? int.MaxValue).Contains(buffer),
        _ => false,
    };

    /// <summary>Gives the same value wherever the program would have computed it, and any value elsewhere.</summary>
    private Value Guarded(Instruction instruction)
    {
        var (first, second) = (Map(instruction.Operands[0]), Map(instruction.Operands[1]));
        var type = instruction.Result.Type;
        if (instruction.Op != Op.Load)
        {
            var isZero = Builder.Binary(Op.Eq, second, Constant.Zero(type));
            return Builder.Binary(instruction.Op, first, Builder.Select(isZero, Constant.Integer(type, 1), second));
        }

        var capacity = first is Constant { Table: { } table }
            ? Constant.Of(table.Length)
            : Builder.Add(Op.Capacity, [first], [IrType.I32])[0];
        var isInside =
            Builder.Binary(Op.Lt, Builder.Convert(second, IrType.U32), Builder.Convert(capacity, IrType.U32));
        return Builder.If(isInside, () => [Builder.Load(first, second, type)], () => [Constant.Zero(type)])[0];
    }

    private Value[] CheckIfEntered(Instruction check, CountedLoop loop) =>
        Builder.If(Builder.Binary(Op.Lt, Map(loop.Start), Map(loop.End)), () => base.Rewrite(check), () => []);

    /// <summary>Whether a check never changes, and is the first thing in a counted loop that shows.</summary>
    private bool IsLeadingCheck(Instruction check) => speculates
        && check.Op == Op.Check
        && owners is [.., var owner]
        && check.Operands.OfType<Variable>().All(operand => depths[operand.Id] < owners.Count)
        && CountedLoop.Of(owner) is { } loop
        && loop.Loop.Body.Instructions.Skip(2).TakeWhile(earlier => earlier != check).All(earlier =>
            moved.Contains(earlier) || earlier.IsSpeculatable || earlier.Op is Op.Load or Op.Div or Op.Rem);

    private void Plan(Region region)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, Plan);
            return;
        }

        SetDepth(region.Parameters, owners.Count);
        foreach (var instruction in region.Instructions)
        {
            bool canMove = owners is [.., var owner] && (speculates || owner.Op.IsLoop())
                && (CanMove(instruction) || CanBeGuarded(instruction));
            int depth = canMove ? OutermostDepth(instruction) : owners.Count - (IsLeadingCheck(instruction) ? 1 : 0);
            SetDepth(instruction.Results, depth);
            if (depth < owners.Count)
            {
                moved.Add(instruction);
                movedBefore.TryAdd(owners[depth], []);
                movedBefore[owners[depth]].Add(instruction);
                continue;
            }

            owners.Add(instruction);
            Array.ForEach(instruction.Regions, Plan);
            owners.RemoveAt(owners.Count - 1);
        }
    }

    private int OutermostDepth(Instruction instruction)
    {
        int needed = instruction.FreeVariables().Select(variable => depths[variable.Id]).DefaultIfEmpty().Max();
        int depth = owners.Count;

        // An index is cheap to compute in vain. What is dearer stays in its branch, which may seldom be taken.
        bool leavesBranches = CanBeGuarded(instruction)
            || (speculates && instruction.Op.IsArithmetic() && !instruction.Result.Type.IsFloat);
        for (int outer = depth - 1; outer >= needed && (leavesBranches || owners[outer].Op.IsLoop()); outer--)
        {
            depth = owners[outer].Op.IsLoop() ? outer : depth;
        }

        return depth;
    }

    private void SetDepth(Variable[] variables, int depth) =>
        Array.ForEach(variables, variable => depths[variable.Id] = depth);
}

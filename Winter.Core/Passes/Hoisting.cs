using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>Moves what is the same on every turn of a loop to before the outermost loop for which that holds.</summary>
internal sealed class Hoisting(IrFunction source) : Rewriter(source, new SimplifyingBuilder())
{
    /// <summary>A branch this small is as cheap to look through as to move.</summary>
    private const int MaxMovedSize = 64;

    /// <summary>For each variable, the number of regions around the place where it will be defined.</summary>
    private readonly int[] depths = new int[source.VariableCount];

    /// <summary>The instructions that own the regions around the place being planned, outermost first.</summary>
    private readonly List<Instruction> owners = [];
    private readonly Dictionary<Instruction, List<Instruction>> movedBefore = [];
    private readonly HashSet<Instruction> moved = [];

    public static IrFunction Run(IrFunction function)
    {
        if (!function.Body.HasLoops)
        {
            return function;
        }

        var pass = new Hoisting(Simplifier.Run(function));
        pass.Plan(pass.Source.Body);
        return pass.moved.Count > 0 ? DeadCode.Run(pass.Run()) : pass.Source;
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (moved.Contains(instruction))
        {
            return [];
        }

        foreach (var invariant in movedBefore.GetValueOrDefault(instruction) ?? [])
        {
            Replace(invariant.Results, base.Rewrite(invariant));
        }

        return base.Rewrite(instruction);
    }

    /// <summary>
    /// Whether it may run although the loop would not have reached it. The maths library ends for every float.
    /// </summary>
    private static bool CanMove(Instruction instruction) => instruction.Op == Op.Call
        ? instruction.Callee.Inlining == Inlining.Shared
            && instruction.Effects == Effects.Partial
            && instruction.Operands.All(operand => operand.Type.IsFloat)
        : instruction.IsSpeculatable && instruction.Size <= MaxMovedSize;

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
            bool isInLoop = owners is [.., var owner] && owner.Op.IsLoop();
            int depth = isInLoop && CanMove(instruction) ? OutermostDepth(instruction) : owners.Count;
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
        while (depth > needed && owners[depth - 1].Op.IsLoop())
        {
            depth--;
        }

        return depth;
    }

    private void SetDepth(Variable[] variables, int depth) =>
        Array.ForEach(variables, variable => depths[variable.Id] = depth);
}

using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Text;

namespace Winter.Il;

/// <summary>
/// Decides which values of a function stay on the evaluation stack, and when the locals of the others fall free.
/// A use inside a branch or a loop counts as a use by that whole branch or loop.
/// </summary>
internal sealed class Schedule
{
    // The JIT walks expression trees recursively.
    private const int MaxTreeDepth = 16;

    private readonly Usage[] usages;

    /// <summary>For each region around the place being planned, the index at which what is used now is read.</summary>
    private readonly List<int> positions = [];
    private readonly Dictionary<object, List<Instruction>> deadAfter = [];

    public Schedule(IrFunction function)
    {
        usages = new Usage[function.VariableCount];
        Plan(function.Body);
    }

    /// <summary>Whether a value is computed where its only use is, rather than into a local.</summary>
    public bool IsDeferred(Variable variable) => usages[variable.Id].IsDeferred;

    /// <summary>The instructions whose locals nothing reads once <paramref name="instruction"/> is done.</summary>
    public ReadOnlySpan<Instruction> DeadAfter(Instruction instruction) =>
        CollectionsMarshal.AsSpan(deadAfter.GetValueOrDefault(instruction));

    /// <summary>The instructions of <paramref name="region"/> whose locals are read last when it yields.</summary>
    public ReadOnlySpan<Instruction> DeadAfter(Region region) =>
        CollectionsMarshal.AsSpan(deadAfter.GetValueOrDefault(region));

    // Going backwards, all the uses of a value are known by the time its definition is reached.
    private void Plan(Region region)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, Plan);
            return;
        }

        var instructions = region.Instructions;
        int level = positions.Count;
        positions.Add(instructions.Length);
        Define(region.Parameters, level);
        foreach (var instruction in instructions)
        {
            Define(instruction.Results, level);
        }

        Use(region.Results, treeDepth: 0);
        for (int index = instructions.Length - 1; index >= 0; index--)
        {
            var instruction = instructions[index];
            int end = LastRead(instruction.Results, index);
            bool isDeferred = TryDefer(instruction);
            positions[level] = isDeferred ? end : index;
            Use(instruction.Operands, isDeferred ? usages[instruction.Result.Id].TreeDepth : 0);
            foreach (var inner in instruction.Regions)
            {
                Plan(inner);
            }

            NoteDeath(instruction, end < instructions.Length ? instructions[end] : region);
        }

        positions.RemoveAt(level);
    }

    private void Define(Variable[] variables, int level)
    {
        foreach (var variable in variables)
        {
            usages[variable.Id].Level = level;
        }
    }

    private int LastRead(Variable[] variables, int definedAt)
    {
        int last = definedAt;
        foreach (var variable in variables)
        {
            last = Math.Max(last, usages[variable.Id].End);
        }

        return last;
    }

    private bool TryDefer(Instruction instruction)
    {
        if (!instruction.Op.IsComputation() || !instruction.IsSpeculatable)
        {
            return false;
        }

        ref var usage = ref usages[instruction.Result.Id];
        usage.IsDeferred = usage is { Count: 1, IsUsedInside: false, TreeDepth: < MaxTreeDepth };
        return usage.IsDeferred;
    }

    private void Use(Value[] values, int treeDepth)
    {
        foreach (var value in values)
        {
            if (value is Variable variable)
            {
                ref var usage = ref usages[variable.Id];
                usage.Count++;
                usage.End = Math.Max(usage.End, positions[usage.Level]);
                usage.IsUsedInside |= usage.Level != positions.Count - 1;
                usage.TreeDepth = treeDepth + 1;
            }
        }
    }

    private void NoteDeath(Instruction instruction, object after) =>
        (CollectionsMarshal.GetValueRefOrAddDefault(deadAfter, after, out _) ??= []).Add(instruction);

    private struct Usage
    {
        /// <summary>The number of regions around the variable's own.</summary>
        public int Level;
        public int Count;

        /// <summary>The index, in the variable's own region, of the instruction at which it is last read.</summary>
        public int End;
        public int TreeDepth;
        public bool IsUsedInside;
        public bool IsDeferred;
    }
}

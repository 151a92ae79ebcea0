using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code that adds the samples of a batch to a histogram.</summary>
internal static class Bins
{
    public static bool IsAddition(Instruction instruction) => instruction.Op is Op.Accumulate or Op.Deposit;

    /// <summary>Whether an instruction, or anything that it holds or calls, adds a sample.</summary>
    public static bool MayAdd(Instruction instruction) => instruction.SelfAndDescendants().Any(each =>
        each.Op == Op.Call
            ? CallGraph.Reachable(each.Callee).Any(callee => callee.Body.Descendants().Any(IsAddition))
            : IsAddition(each));
}

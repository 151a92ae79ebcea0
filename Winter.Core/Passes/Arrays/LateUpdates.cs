using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Puts off an update until the old array has been read for the last time, or the new one is needed. A swap reads its
/// second element after it has replaced the first, and would otherwise have to keep both arrays. An update that only
/// one branch of an <c>if</c> needs moves into that branch.
/// </summary>
internal sealed class LateUpdates(IrFunction source) : Rewriter(source, new IrBuilder())
{
    /// <summary>For each branch, the updates that have moved into it.</summary>
    private readonly Dictionary<Region, List<Instruction>> received = [];
    private bool hasMoved;

    public static IrFunction Run(IrFunction function)
    {
        if (!function.Body.Contains(Op.Copy))
        {
            return function;
        }

        var pass = new LateUpdates(function);
        var reordered = pass.Run();
        return pass.hasMoved ? reordered : function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        var instructions = region.Instructions;
        instructions = received.Remove(region, out var early) ? [.. early, .. instructions] : instructions;
        if (!Array.Exists(instructions, instruction => instruction.Op == Op.Copy))
        {
            return base.CopyRegion(region, arguments);
        }

        var order = new UpdateOrder(instructions, region.Results);
        foreach (var steps in order.Sunk.GroupBy(sunk => sunk.Branch, sunk => sunk.Step))
        {
            received[steps.Key] = [.. steps];
        }

        hasMoved |= !order.Ordered.SequenceEqual(instructions);
        Replace(region.Parameters, arguments);
        order.Ordered.ForEach(Visit);
        return Map(region.Results);
    }
}

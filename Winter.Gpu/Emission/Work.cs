using Winter.Ir;

namespace Winter.Gpu.Emission;

/// <summary>
/// Counts the operations that code may do, so that a launch can be kept short. Each turn of a loop pays for its own out
/// of the element's <i>fuel</i>; what lies outside all loops is known beforehand.
/// </summary>
internal sealed class Work
{
    /// <summary>More than any element is allowed, and small enough to add without overflow.</summary>
    public const long Endless = 1L << 60;

    private readonly Dictionary<IrFunction, long> costs = [];
    private readonly HashSet<IrFunction> looping = [];

    /// <param name="functions">Callees before callers.</param>
    public Work(IEnumerable<IrFunction> functions)
    {
        foreach (var function in functions)
        {
            costs[function] = OutsideLoops(function.Body);
            if (function.Body.Contains(Op.Loop) || CallGraph.Callees(function).Any(looping.Contains))
            {
                looping.Add(function);
            }
        }
    }

    public bool Loops(IrFunction function) => looping.Contains(function);

    /// <summary>The operations of a region and of its callees, both arms of each branch included.</summary>
    public long OutsideLoops(Region region)
    {
        long total = 1;
        var pending = new Stack<Region>([region]);
        while (pending.TryPop(out var next))
        {
            foreach (var instruction in next.Instructions)
            {
                total = Math.Min(Endless, total + (instruction.Op == Op.Call ? costs[instruction.Callee] : 1));
                if (instruction.Op == Op.If)
                {
                    Array.ForEach(instruction.Regions, pending.Push);
                }
            }
        }

        return total;
    }
}

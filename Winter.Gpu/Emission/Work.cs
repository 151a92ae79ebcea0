using Winter.Ir;
using Winter.Text;

namespace Winter.Gpu.Emission;

/// <summary>
/// Counts the operations that code may do, so that a launch can be kept short. Each turn of a loop pays for its own out
/// of the element's <i>fuel</i>; what lies outside all loops is known beforehand.
/// </summary>
internal sealed class Work
{
    /// <summary>More than any element is allowed, and small enough to add without overflow.</summary>
    public const long Endless = 1L << 60;

    /// <summary>The most threads that a GPU runs in lockstep, and so the most paths that one must wait for.</summary>
    private const int MaxWarp = 64;

    private readonly Dictionary<IrFunction, Cost> costs = [];
    private readonly HashSet<IrFunction> looping = [];

    /// <param name="functions">Callees before callers.</param>
    public Work(IEnumerable<IrFunction> functions)
    {
        foreach (var function in functions)
        {
            costs[function] = CostOf(function.Body);
            if (function.Body.Contains(Op.Loop) || CallGraph.Callees(function).Any(looping.Contains))
            {
                looping.Add(function);
            }
        }
    }

    public bool Loops(IrFunction function) => looping.Contains(function);

    /// <summary>
    /// The operations of a region and of its callees. A warp may take both arms of each branch, though not every path
    /// through a tree of calls, whose number doubles at each level.
    /// </summary>
    public long OutsideLoops(Region region)
    {
        var cost = CostOf(region);
        return (long)Int128.Min(cost.AllPaths, (Int128)cost.LongestPath * MaxWarp);
    }

    private Cost CostOf(Region region) => DeepRecursion.IsStackLow
        ? DeepRecursion.OnFreshStack(region, CostOf)
        : region.Instructions.Aggregate(Cost.One, (total, instruction) => total.Then(instruction.Op switch
        {
            Op.Call => costs[instruction.Callee],
            Op.If => CostOf(instruction.Then).Or(CostOf(instruction.Else)),
            _ => Cost.One,
        }));

    private readonly record struct Cost(long AllPaths, long LongestPath)
    {
        public static Cost One => new(1, 1);

        public Cost Then(Cost next) => new(Add(AllPaths, next.AllPaths), Add(LongestPath, next.LongestPath));

        public Cost Or(Cost other) => new(Add(AllPaths, other.AllPaths), Math.Max(LongestPath, other.LongestPath));

        private static long Add(long a, long b) => Math.Min(Endless, a + b);
    }
}

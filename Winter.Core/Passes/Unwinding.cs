using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Replaces recursion whose depth is a constant, such as the octaves of a noise or the bounces of a ray, by a copy of
/// the function for each level. The copies do not recurse, so they can be inlined and can run in lanes.
/// </summary>
internal sealed class Unwinding(StageRun run)
{
    private const int MaxLevels = 32;

    /// <summary>The most instructions that are copied for one call.</summary>
    private const int MaxSize = 8000;

    /// <summary>A copy is null while it is being made, so that recursion which makes no progress is given up.</summary>
    private readonly Dictionary<Level, IrFunction?> copies = [];

    /// <summary>No function uses up the allowance for copies in vain a second time.</summary>
    private readonly HashSet<IrFunction> tooDeep = [];

    /// <summary>A function that does the same for these arguments without recursion, if there is one.</summary>
    public IrFunction? Unwind(IrFunction callee, Value[] arguments)
    {
        var attempt = new Attempt();
        var unwound = tooDeep.Contains(callee) ? null : CopyFor(Level.Of(callee, arguments), attempt, depth: 0);
        if (unwound is null && attempt.Size > callee.Body.Size)
        {
            tooDeep.Add(callee);
        }

        return unwound;
    }

    private static int Branches(IrFunction function) => function.Body.Descendants().Count(i => i.Op == Op.If);

    private IrFunction? CopyFor(Level level, Attempt attempt, int depth)
    {
        var callee = level.Callee;
        if (!callee.IsDefined || !level.Integers.OfType<Constant>().Any() || !copies.TryAdd(level, null))
        {
            return copies.GetValueOrDefault(level);
        }

        attempt.Size += callee.Body.Size;
        if (depth > MaxLevels || attempt.Size > MaxSize || !run.TryCopy(callee))
        {
            return null;
        }

        // Constants that decide no branch here are not what ends the recursion.
        var copy = Specialization.WithConstants(callee, level.Integers);
        if (Branches(copy) >= Branches(callee))
        {
            return null;
        }

        var deeper = new Dictionary<Instruction, IrFunction>();
        foreach (var call in copy.Body.Descendants().Where(i => i.Op == Op.Call && i.Callee.Summary.IsRecursive))
        {
            if (CopyFor(Level.Of(call.Callee, call.Operands), attempt, depth + 1) is not { } next)
            {
                return null;
            }

            deeper[call] = next;
        }

        var unwound = callee.Redeclare();
        run.Define(unwound, new Redirection(copy, deeper).Run());
        return copies[level] = unwound;
    }

    private sealed class Attempt
    {
        public int Size { get; set; }
    }

    /// <summary>A callee, and those of its arguments that are constant integers.</summary>
    private sealed record Level(IrFunction Callee, Constant?[] Integers)
    {
        public static Level Of(IrFunction callee, Value[] arguments) =>
            new(callee, Array.ConvertAll(arguments, value => value.Type.IsInteger ? value as Constant : null));

        public bool Equals(Level? other) => other?.Callee == Callee && other.Integers.SequenceEqual(Integers);

        public override int GetHashCode() => Integers.Aggregate(Callee.GetHashCode(), HashCode.Combine);
    }

    private sealed class Redirection(IrFunction source, Dictionary<Instruction, IrFunction> callees)
        : Rewriter(source, new IrBuilder())
    {
        protected override Value[] Rewrite(Instruction instruction) => callees.TryGetValue(instruction, out var callee)
            ? CopyWith(instruction, callee)
            : base.Rewrite(instruction);
    }
}

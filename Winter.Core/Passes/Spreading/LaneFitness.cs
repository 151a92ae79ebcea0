using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>How well lanes would run an instruction of scalar code, with all that it holds and calls.</summary>
/// <param name="IsFit">Whether it is pure, allocates nothing, and works on single numbers.</param>
/// <param name="Ends">Whether each loop in it is known to end.</param>
/// <param name="Cost">Roughly, its time in scalar code, in simple machine instructions.</param>
internal sealed record LaneFitness(bool IsFit, bool Ends, int Cost)
{
    /// <summary>What a loop's body counts for, since its number of turns is not known.</summary>
    private const int SupposedTurns = 16;

    private const int MaxCost = 1 << 16;

    /// <summary>Larger callees would take long to compile a second time. The maths is well within this.</summary>
    private const int MaxCalleeSize = 4000;

    private static readonly object Key = new();
    private static readonly LaneFitness Idle = new(IsFit: true, Ends: true, Cost: 0);
    private static readonly LaneFitness Unfit = new(IsFit: false, Ends: false, Cost: 0);

    public static LaneFitness Of(IEnumerable<Instruction> instructions) =>
        instructions.Select(Of).Aggregate(Idle, Join);

    public static LaneFitness Of(Instruction instruction)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(instruction, Of);
        }

        if ((instruction.Effects & ~(Effects.Partial | Effects.Faults)) != 0
            || instruction.Operands.Concat(instruction.OwnVariables()).Any(value => value.Type.IsVector)
            || instruction.OwnVariables().Any(variable => variable.Type.IsReference))
        {
            return Unfit;
        }

        var inner = instruction.Op == Op.Call
            ? OfCallee(instruction.Callee)
            : Of(instruction.Regions.SelectMany(region => region.Instructions));
        if (instruction.Op == Op.Loop)
        {
            // A counter of 64 bits may take longer to reach its end than any host will wait.
            bool ends = CountedLoop.Of(instruction) is { Counter.Type.ElementBytes: <= sizeof(int) };
            inner = inner with { Ends = inner.Ends && ends, Cost = inner.Cost * SupposedTurns };
        }

        return Join(inner, Idle with { Cost = instruction.Op.Describe().Cost });
    }

    private static LaneFitness Join(LaneFitness first, LaneFitness second) =>
        new(first.IsFit && second.IsFit, first.Ends && second.Ends, Math.Min(first.Cost + second.Cost, MaxCost));

    private static LaneFitness OfCallee(IrFunction callee)
    {
        if (callee.Summary.Size > MaxCalleeSize)
        {
            return Unfit;
        }

        if (callee.FindDerived<LaneFitness>(Key) is { } known)
        {
            return known;
        }

        // The rare paths of the maths soon end, and are hardly ever paid for.
        var body = Of(callee.Body.Instructions);
        bool isRare = callee.Inlining == Inlining.SharedNever;
        return callee.AddDerived(Key, isRare ? Idle with { IsFit = body.IsFit } : body);
    }
}

namespace Winter.Ir;

/// <summary>The table of primitives.</summary>
internal static class Primitives
{
    /// <summary>The most elements that a buffer holds. Two lengths can be added without overflow.</summary>
    public const int MaxLength = (1 << 30) - 1;

    /// <summary>What the allocation budget counts for each buffer, box or closure, beyond its contents.</summary>
    public const int HeaderBytes = 24;

    private const Effects Metered = Effects.Ordered | Effects.Faults | Effects.UsesState;

    public static Primitive Describe(this Op op) => op switch
    {
        Op.Add or Op.Mul => new(2, Domain.Number | Domain.Vector, Commutes: true),
        Op.Sub or Op.Min or Op.Max => new(2, Domain.Number | Domain.Vector),
        Op.Div => new(2, Domain.Number | Domain.Vector, Cost: 6),
        Op.Rem => new(2, Domain.Integer, Cost: 8),
        Op.MulHigh => new(2, Domain.Integer, Cost: 4, Commutes: true),
        Op.Neg => new(1, Domain.Number | Domain.Vector),
        Op.Abs or Op.Floor or Op.Ceil => new(1, Domain.Float | Domain.Vector),
        Op.Sqrt => new(1, Domain.Float | Domain.Vector, Cost: 8),
        Op.And or Op.Or or Op.Xor => new(2, Domain.Bool | Domain.Integer | Domain.Vector, Commutes: true),
        Op.Not => new(1, Domain.Bool | Domain.Integer | Domain.Vector),
        Op.Shl or Op.Shr => new(2, Domain.Integer),
        Op.Eq or Op.Ne => new(2, Domain.Bool | Domain.Number, Commutes: true),
        Op.Lt or Op.Le => new(2, Domain.Number),
        Op.Select => new(3, Domain.Special),
        Op.Convert => new(1, Domain.Number, Cost: 2),
        Op.BitCast => new(1, Domain.Number),
        Op.Fma => new(3, Domain.Float | Domain.Vector),
        Op.Pack => new(-1, Domain.Special, Cost: 2),
        Op.Extract => new(2, Domain.Special),
        Op.Canonicalize => new(1, Domain.Special, Cost: 2),
        Op.New => new(1, Domain.Special, Cost: 20, Effects.Partial | Effects.Mutable),
        Op.Copy => new(2, Domain.Special, Cost: 20, Effects.Partial | Effects.Mutable),
        Op.Load => new(2, Domain.Special, Cost: 4, Effects.Partial),
        Op.Capacity => new(1, Domain.Special, Cost: 2),
        Op.Store => new(3, Domain.Special, Cost: 4, Effects.Partial | Effects.Mutable),
        Op.Blit => new(5, Domain.Special, Cost: 20, Effects.Partial | Effects.Mutable),
        Op.Slot => new(1, Domain.Special, Cost: 0, Effects.Mutable),
        Op.StoreSlot => new(3, Domain.Special, Cost: 4, Effects.Partial | Effects.Mutable | Effects.Ordered),
        Op.Box or Op.Closure => new(-1, Domain.Special, Cost: 20, Effects.Partial),
        Op.Unbox => new(1, Domain.Special, Cost: 4, Effects.Partial),
        Op.Call => new(-1, Domain.Special, Cost: 10, Effects.Partial),
        Op.CallClosure => new(-1, Domain.Special, Cost: 20, Effects.All),
        Op.CallHost => new(-1, Domain.Special, Cost: 20, Effects.Partial | Effects.Faults),
        Op.If => new(1, Domain.Special, Cost: 2),
        Op.Loop => new(-1, Domain.Special, Cost: 20, Effects.Partial),
        Op.Map => new(3, Domain.Special, Cost: 40, Effects.Partial | Effects.Mutable),
        Op.ExitUnless => new(-1, Domain.Special, Cost: 2),
        Op.Check => new(-1, Domain.Special, Cost: 2, Effects.Faults),
        Op.Spread => new(-1, Domain.Special, Cost: 200, Effects.Partial | Effects.Mutable),
        Op.Step or Op.Reserve => new(1, Domain.Special, Cost: 3, Metered),
        Op.Poll => new(0, Domain.Special, Cost: 3, Metered),
        Op.Heed => new(0, Domain.Special, Cost: 2, Effects.Ordered | Effects.UsesState),
        Op.GuardStack => new(0, Domain.Special, Cost: 10, Effects.Ordered | Effects.Faults),
        Op.Accumulate => new(2, Domain.Special, Cost: 4, Effects.Ordered | Effects.UsesState),
        Op.Deposit => new(2, Domain.Special, Cost: 20, Effects.Ordered | Effects.UsesState),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    /// <summary>Whether <see cref="Arithmetic"/> can compute the primitive from one or two scalars.</summary>
    public static bool IsArithmetic(this Op op) => op <= Op.BitCast;

    /// <summary>Whether the primitive only computes a value, from numbers or vectors of them.</summary>
    public static bool IsComputation(this Op op) => op <= Op.Canonicalize;

    /// <summary>Whether the primitive runs its body any number of times.</summary>
    public static bool IsLoop(this Op op) => op is Op.Loop or Op.Map;

    public static bool IsComparison(this Op op) => op is >= Op.Eq and <= Op.Le;
}

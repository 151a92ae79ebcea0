using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>The signs that a value is a hash or a mask, and not a quantity.</summary>
[Flags]
internal enum BitWork
{
    None = 0,

    /// <summary>It comes from <c>^</c>.</summary>
    Xor = 1,

    /// <summary>It comes from a shift or from <c>&amp;</c>, which also serve to scale and to cut quantities.</summary>
    Shift = 2,

    /// <summary>It comes from a hexadecimal literal, <c>|</c>, <c>~</c> or a hash's multiplier.</summary>
    Pattern = 4,
}

/// <summary>What is known of an integer or a bool, or of each element of a vector of integers.</summary>
/// <param name="Range">The values that it may have.</param>
/// <param name="Bits">What has been done to its bits.</param>
/// <param name="MayWrap">Whether its own operation may wrap.</param>
/// <param name="HasWrapped">Whether it is a constant that has wrapped, here or on the way.</param>
internal readonly record struct IntegerFacts(
    Interval Range, BitWork Bits = BitWork.None, bool MayWrap = false, bool HasWrapped = false)
{
    public bool IsHash => (Bits & (BitWork.Xor | BitWork.Pattern)) != 0;

    public Int128? Value => Range.IsPoint ? Range.Low : null;

    public static IntegerFacts Any(TypeSymbol type) => new(Interval.Of(Scalar(type)));

    public static IntegerFacts Of(BoundLiteral literal) =>
        new(Interval.Point(literal.Integer), IsBitPattern(literal) ? BitWork.Pattern : BitWork.None);

    public static IntegerFacts Of(BoundIntrinsic node, IntegerFacts a, IntegerFacts b)
    {
        var (from, to) = (Scalar(node.Arguments[0].Type), Scalar(node.Type));
        if (OpOf(node.Intrinsic) is not { } op || !from.IsInteger || !to.IsInteger)
        {
            return Truth(node.Intrinsic, a, b) is { } truth ? new(Interval.Of(truth)) : Any(node.Type);
        }

        bool mayWrap = op is Op.Add or Op.Sub or Op.Mul or Op.Neg or Op.Shl or Op.Div
            && !(IntegerIntervals.WithoutWrapping(op, from, a.Range, b.Range) is { } exact
                && Interval.Of(to).Contains(exact));
        var range = IntegerIntervals.Apply(op, from, to, a.Range, b.Range);
        var bits = op switch
        {
            Op.Xor => BitWork.Xor,
            Op.And or Op.Shl or Op.Shr => BitWork.Shift,
            Op.Or or Op.Not => BitWork.Pattern,
            Op.Mul when IsMultiplier(a, to) || IsMultiplier(b, to) => BitWork.Pattern,
            Op.Add when node.Arguments.Any(IsStepOfStringHash) => BitWork.Pattern,
            _ => BitWork.None,
        };
        return new(range, a.Bits | b.Bits | bits, mayWrap, range.IsPoint && (mayWrap || a.HasWrapped || b.HasWrapped));
    }

    /// <summary>The value of a literal that is written in decimal, and not merely named.</summary>
    public static Int128? Decimal(BoundExpression node) =>
        (node as BoundRepeat)?.Value is { } element ? Decimal(element)
        : node is BoundLiteral { Span.Text: [>= '0' and <= '9' or '-', ..], Origin: null } literal
            && !IsBitPattern(literal) ? literal.Integer
        : null;

    public IntegerFacts Or(IntegerFacts other) => new(Range.Union(other.Range), Bits | other.Bits);

    private static bool IsBitPattern(BoundLiteral literal)
    {
        // A chain of constants may be very long, and only a widened read of one takes two steps.
        var written = (literal.Origin as BoundLiteral)?.Origin as BoundLiteral ?? literal.Origin ?? literal;
        return written is BoundLiteral
            && written.Span.Text.TrimStart("+-") is ['0', 'x' or 'X' or 'b' or 'B' or 'o' or 'O', ..];
    }

    /// <summary>Hashes multiply by large odd numbers, such as 1664525. A type's greatest value is not one.</summary>
    private static bool IsMultiplier(IntegerFacts factor, IrType type) =>
        type.ElementBits > 8 && factor.Value is { } value && Int128.IsOddInteger(value) && !Int128.IsPow2(value + 1)
        && Int128.Abs(value) > (type.ElementBits == 16 ? 1 << 10 : 1 << 20);

    /// <summary>Whether this is the product in <c>h * 31 + c</c>, or in the same with 33.</summary>
    private static bool IsStepOfStringHash(BoundExpression term) =>
        term is BoundIntrinsic { Intrinsic: Intrinsic.Multiply } product
        && product.Arguments.Any(factor => Decimal(factor) is { } value && (value == 31 || value == 33));

    private static IrType Scalar(TypeSymbol type) =>
        type.Scalar() is { } number && number.IsNumber() ? TypeLayout.Of(number).LeafTypes[0] : IrType.Bool;

    private static bool? Truth(Intrinsic intrinsic, IntegerFacts a, IntegerFacts b) =>
        (a.Value, b.Value) is not ({ } left, { } right) ? null : intrinsic switch
        {
            Intrinsic.Not => left == 0,
            Intrinsic.Equal => left == right,
            Intrinsic.NotEqual => left != right,
            Intrinsic.Less => left < right,
            Intrinsic.LessOrEqual => left <= right,
            Intrinsic.Greater => left > right,
            Intrinsic.GreaterOrEqual => left >= right,
            _ => null,
        };

    private static Op? OpOf(Intrinsic intrinsic) => intrinsic switch
    {
        Intrinsic.Add => Op.Add,
        Intrinsic.Subtract => Op.Sub,
        Intrinsic.Multiply => Op.Mul,
        Intrinsic.Divide => Op.Div,
        Intrinsic.Remainder => Op.Rem,
        Intrinsic.Negate => Op.Neg,
        Intrinsic.Not => Op.Not,
        Intrinsic.And => Op.And,
        Intrinsic.Or => Op.Or,
        Intrinsic.Xor => Op.Xor,
        Intrinsic.ShiftLeft => Op.Shl,
        Intrinsic.ShiftRight => Op.Shr,
        Intrinsic.Min => Op.Min,
        Intrinsic.Max => Op.Max,
        Intrinsic.Convert => Op.Convert,
        _ => null,
    };
}

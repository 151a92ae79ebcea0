using Winter.Ir;

namespace Winter.Passes;

/// <summary>The arithmetic primitives, on intervals of integers. A result that may wrap may be anything.</summary>
internal static class IntegerIntervals
{
    /// <summary>A unary primitive ignores <paramref name="b"/>.</summary>
    public static Interval Apply(Op op, IrType from, IrType to, Interval a, Interval b)
    {
        var all = Interval.Of(to);
        if (op is Op.Div or Op.Rem && (b = b.Intersect(Interval.NonZero)).IsEmpty)
        {
            return all;
        }

        if (a.IsPoint && b.IsPoint)
        {
            return Interval.Of(to, Arithmetic.Evaluate(op, from.Kind, to.Kind, new((ulong)a.Low), new((ulong)b.Low)));
        }

        var exact = WithoutWrapping(op, from, a, b);
        bool fits = exact is { } found && all.Contains(found);
        bool isNonZero = op switch
        {
            Op.Neg => a.ExcludesZero,
            Op.Convert => a.ExcludesZero && (fits || to.ElementBytes >= from.ElementBytes),
            Op.Or => a.ExcludesZero || b.ExcludesZero,
            Op.Mul or Op.Min or Op.Max => fits && a.ExcludesZero && b.ExcludesZero,
            _ => false,
        };
        var result = fits ? exact!.Value : all;
        return isNonZero ? result.Intersect(Interval.NonZero) : result;
    }

    /// <summary>The result if integers had no limits, or null if nothing is known of it.</summary>
    public static Interval? WithoutWrapping(Op op, IrType type, Interval a, Interval b) => op switch
    {
        Op.Convert => a,
        Op.Add => new(a.Low + b.Low, a.High + b.High),
        Op.Sub => new(a.Low - b.High, a.High - b.Low),
        Op.Neg => new(-a.High, -a.Low),
        Op.Not when type.IsSigned => new(~a.High, ~a.Low),
        Op.Min => new(Int128.Min(a.Low, b.Low), Int128.Min(a.High, b.High)),
        Op.Max => new(Int128.Max(a.Low, b.Low), Int128.Max(a.High, b.High)),
        Op.Mul => Product(a, b),
        Op.MulHigh when Product(a, b) is { } full => new(full.Low >> type.ElementBits, full.High >> type.ElementBits),
        Op.Div when b.Low > 0 || b.High < 0 => Hull(a.Low / b.Low, a.Low / b.High, a.High / b.Low, a.High / b.High),
        Op.Div => new(-Magnitude(a), Magnitude(a)),
        Op.Rem => new(Int128.Clamp(a.Low, 1 - Magnitude(b), 0), Int128.Clamp(a.High, 0, Magnitude(b) - 1)),
        Op.And when a.Low >= 0 && b.Low >= 0 => new(0, Int128.Min(a.High, b.High)),
        Op.And when a.Low >= 0 || b.Low >= 0 => new(0, a.Low >= 0 ? a.High : b.High),
        Op.Or when a.Low >= 0 && b.Low >= 0 => new(Int128.Max(a.Low, b.Low), Ones(a.High | b.High)),
        Op.Xor when a.Low >= 0 && b.Low >= 0 => new(0, Ones(a.High | b.High)),
        Op.Shl when Counts(type, b) is var (least, most) => Product(a, new(Int128.One << least, Int128.One << most)),
        Op.Shr when Counts(type, b) is var (least, most) =>
            Hull(a.Low >> least, a.Low >> most, a.High >> least, a.High >> most),
        _ => null,
    };

    private static Interval? Product(Interval a, Interval b) =>
        Int128.Log2(Magnitude(a)) + Int128.Log2(Magnitude(b)) < 96
            ? Hull(a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High)
            : null;

    private static Interval Hull(Int128 a, Int128 b, Int128 c, Int128 d) =>
        new(Int128.Min(Int128.Min(a, b), Int128.Min(c, d)), Int128.Max(Int128.Max(a, b), Int128.Max(c, d)));

    private static Int128 Magnitude(Interval a) => Int128.Max(Int128.Abs(a.Low), Int128.Abs(a.High));

    /// <summary>The number with every bit set up to the highest of this one's.</summary>
    private static Int128 Ones(Int128 value) => value == 0 ? 0 : ((Int128)2 << (int)Int128.Log2(value)) - 1;

    private static (int Least, int Most) Counts(IrType type, Interval count) =>
        count.Low >= 0 && count.High < type.ElementBits ? ((int)count.Low, (int)count.High) : (0, type.ElementBits - 1);
}

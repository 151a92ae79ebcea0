using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// The arithmetic primitives, on intervals of floats. Rounding keeps order, so the primitive itself, applied to the
/// ends of its operands, gives the ends of its result.
/// </summary>
internal static class FloatIntervals
{
    public static Interval All(Kind kind)
    {
        ulong infinity = (kind == Kind.F32 ? Datum.Of(float.PositiveInfinity) : Datum.Of(double.PositiveInfinity)).Bits;
        return new(-(Int128)infinity, infinity, MayBeNaN: true);
    }

    public static Interval Of(Kind kind, Datum datum)
    {
        Int128 magnitude = datum.Bits & (SignBit(kind) - 1);
        return magnitude > All(kind).High
            ? Interval.Empty with { MayBeNaN = true }
            : Interval.Point((datum.Bits & SignBit(kind)) == 0 ? magnitude : -magnitude);
    }

    /// <summary>Applies a primitive that takes or gives a float. A unary one ignores <paramref name="b"/>.</summary>
    public static Interval Apply(Op op, IrType from, IrType to, Interval a, Interval b)
    {
        bool mayBeNaN = a.MayBeNaN || b.MayBeNaN;
        return op switch
        {
            _ when a.HasNoNumbers || b.HasNoNumbers => Interval.Of(to),
            Op.Convert when to.IsInteger => mayBeNaN ? Ends().Union(Interval.Point(0)) : Ends(),
            Op.Convert or Op.Neg or Op.Floor or Op.Ceil => Ends() with { MayBeNaN = mayBeNaN },
            Op.Sqrt when a.Low >= 0 => Ends() with { MayBeNaN = mayBeNaN },
            Op.Abs => new(Int128.Max(0, Int128.Max(a.Low, -a.High)), Int128.Max(-a.Low, a.High), MayBeNaN: mayBeNaN),

            // With a NaN on either side these give their second operand.
            Op.Min =>
                new(Int128.Min(a.Low, b.Low), a.MayBeNaN ? b.High : Int128.Min(a.High, b.High), MayBeNaN: b.MayBeNaN),
            Op.Max =>
                new(a.MayBeNaN ? b.Low : Int128.Max(a.Low, b.Low), Int128.Max(a.High, b.High), MayBeNaN: b.MayBeNaN),
            Op.Div when b.Low <= 0 && b.High >= 0 => Interval.Of(to),
            Op.Add or Op.Sub or Op.Mul or Op.Div when IsFinite(from, a) && IsFinite(from, b) =>
                Corners() with { SkipsZero = false, MayBeNaN = mayBeNaN },
            _ => Interval.Of(to),
        };

        Interval Ends() => At(a.Low, b.Low).Union(At(a.High, b.High)) with { SkipsZero = false };

        Interval Corners() => Ends().Union(At(a.Low, b.High)).Union(At(a.High, b.Low));

        Interval At(Int128 x, Int128 y) =>
            Interval.Of(to, Arithmetic.Evaluate(op, from.Kind, to.Kind, ValueAt(from, x), ValueAt(from, y)));
    }

    public static Interval OfFma(IrType type, Interval a, Interval b, Interval c)
    {
        if (Array.Exists([a, b, c], range => range.HasNoNumbers || !IsFinite(type, range)))
        {
            return Interval.Of(type);
        }

        var corners =
            from x in Ends(a)
            from y in Ends(b)
            from z in Ends(c)
            select Interval.Of(type, Arithmetic.Fma(type.Kind, x, y, z));
        var all = corners.Aggregate((hull, corner) => hull.Union(corner));
        return all with { SkipsZero = false, MayBeNaN = a.MayBeNaN || b.MayBeNaN || c.MayBeNaN };

        Datum[] Ends(Interval range) => [ValueAt(type, range.Low), ValueAt(type, range.High)];
    }

    private static bool IsFinite(IrType type, Interval range) =>
        range.Low > All(type.Kind).Low && range.High < All(type.Kind).High;

    private static Datum ValueAt(IrType type, Int128 place) =>
        new(type.IsFloat && place < 0 ? (ulong)-place | SignBit(type.Kind) : (ulong)place);

    private static ulong SignBit(Kind kind) => kind == Kind.F32 ? 1UL << 31 : 1UL << 63;
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// The values that a scalar may have. A bool is 0 or 1. A float is numbered by its place among the floats, with both
/// zeros at 0, so that one kind of interval serves every type.
/// </summary>
/// <param name="Low">The least value.</param>
/// <param name="High">The greatest value.</param>
/// <param name="SkipsZero">Whether zero is left out, although it lies between them.</param>
/// <param name="MayBeNaN">Whether a float may be NaN instead.</param>
internal readonly record struct Interval(Int128 Low, Int128 High, bool SkipsZero = false, bool MayBeNaN = false)
{
    /// <summary>Beyond any value of any type, and far from overflow.</summary>
    private static readonly Int128 Far = Int128.One << 100;

    public static Interval Empty => new(Far, -Far);

    public static Interval NonZero => new(-Far, Far, SkipsZero: true);

    /// <summary>Whether there is no value here but, perhaps, NaN.</summary>
    public bool HasNoNumbers => Low > High;

    public bool IsEmpty => HasNoNumbers && !MayBeNaN;

    public bool IsPoint => Low == High && !MayBeNaN;

    public bool ExcludesZero => SkipsZero || Low > 0 || High < 0;

    /// <summary>The value of a bool that can have only one.</summary>
    public bool? Truth => IsPoint ? Low != 0 : null;

    public static Interval Point(Int128 value) => new(value, value);

    public static Interval Of(bool value) => Point(value ? 1 : 0);

    public static Interval UpTo(Int128 high) => new(-Far, high);

    public static Interval From(Int128 low) => new(low, Far);

    /// <summary>Every value of a type.</summary>
    public static Interval Of(IrType type) => type switch
    {
        { IsFloat: true } => FloatIntervals.All(type.Kind),
        { IsInteger: true } => new(Arithmetic.MinValue(type.Kind), Arithmetic.MaxValue(type.Kind)),
        _ => new(0, 1),
    };

    public static Interval Of(IrType type, Datum datum) =>
        type.IsFloat ? FloatIntervals.Of(type.Kind, datum) : Point(type.IsSigned ? datum.AsInt64 : (Int128)datum.Bits);

    public bool Contains(Interval other) => other.Low >= Low && other.High <= High;

    public Interval Shift(Int128 offset) => new(Low + offset, High + offset);

    public Interval Intersect(Interval other)
    {
        var (low, high) = (Int128.Max(Low, other.Low), Int128.Min(High, other.High));
        bool skipsZero = SkipsZero || other.SkipsZero;
        low += skipsZero && low == 0 ? 1 : 0;
        high -= skipsZero && high == 0 ? 1 : 0;
        var numbers = low > high ? Empty : new Interval(low, high, skipsZero && low < 0 && high > 0);
        return numbers with { MayBeNaN = MayBeNaN && other.MayBeNaN };
    }

    public Interval Union(Interval other)
    {
        var (low, high) = (Int128.Min(Low, other.Low), Int128.Max(High, other.High));
        return new(low, high, ExcludesZero && other.ExcludesZero && low < 0 && high > 0, MayBeNaN || other.MayBeNaN);
    }
}

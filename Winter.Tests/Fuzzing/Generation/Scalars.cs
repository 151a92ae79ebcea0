using System.Globalization;
using Winter.Ir;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Random numbers and bools, as arguments and as literals.</summary>
internal static class Scalars
{
    private static readonly double[] FloatEdges =
    [
        0, 1, 0.5, 2, double.NaN, double.PositiveInfinity,
        double.Epsilon, float.Epsilon, double.MaxValue, float.MaxValue,
        2.2250738585072014e-308, 1.17549435e-38, 1e-310, 1e-40, 127.5, 128, 255.5, 256, 32768, 65535.5, 16777217,
        2147483520, 2147483647, 2147483648, 2147483649, 4294967295, 4294967296, 4503599627370496.5, 9007199254740992,
        9223372036854775808d, 18446744073709551616d, Math.PI, Math.PI / 2, 88.7, 709.7, 745, 1e22, 0.49999999999999994,
    ];

    public static IrType TypeOf(Shape scalar) => scalar is Number number ? number.Type : IrType.Bool;

    /// <summary>Arguments for one call. In half of all calls they are all small; the others have edge values.</summary>
    public static Datum[] Arguments(this Dice dice, IEnumerable<IrType> types)
    {
        bool isTame = dice.OneIn(2);
        return [.. types.Select(type => isTame || dice.OneIn(3) ? dice.Tame(type) : dice.Wild(type))];
    }

    /// <summary>A small value, with which arithmetic seldom ends in NaN or saturates.</summary>
    public static Datum Tame(this Dice dice, IrType type) => type.IsFloat
        ? Constant.Float(type, dice.OneIn(3) ? dice.Between(-8, 8) / 2.0 : dice.Between(-4000, 6000) / 1000.0).Datum
        : Constant.Integer(type, dice.Between(type.IsSigned ? -6 : 0, dice.Pick(8, 20, 120))).Datum;

    /// <summary>A value at or near an edge of the type, or any bit pattern at all.</summary>
    public static Datum Wild(this Dice dice, IrType type)
    {
        ulong bits = dice.Choose(
            (2, dice.Bits),
            (type.IsFloat ? 5 : 0, () => Constant.Float(type, dice.Pick(FloatEdges) * dice.Pick(1, -1)).Datum.Bits),
            (type.IsFloat ? 1 : 0, () => Constant.Float(type, (long)dice.Bits() >> dice.Below(64)).Datum.Bits),
            (type.IsFloat ? 0 : 2, () => (ulong)dice.Between(-2, 1) + (dice.Pick(0UL, 1UL) << (type.ElementBits - 1))),
            (type.IsFloat ? 0 : 2, () =>
                (ulong)(((1L << dice.Below(type.ElementBits)) * dice.Pick(1, 1, -1)) + dice.Between(-1, 1))),

            // Just past half way between two floats, where rounding twice goes wrong.
            (type.IsFloat ? 0 : 1, () =>
                (dice.Pick((1UL << 24) + 1, (1UL << 53) + 1) << dice.Pick(7, 10, 38, 39)) + 1));
        return Datum.Wrap(type.Kind, bits);
    }

    public static Phrase Literal(this Dice dice, Number number) =>
        Literal(number, dice.OneIn(number.IsFloat ? 8 : 4) ? dice.Wild(number.Type) : dice.Tame(number.Type));

    /// <summary>A whole number, wrapped to the type.</summary>
    public static Phrase Literal(this Number number, long value) =>
        Literal(
            number, (number.IsFloat ? Constant.Float(number.Type, value) : Constant.Integer(number.Type, value)).Datum);

    public static Phrase Literal(this Number number, Datum value) => Show(number.Type, value) switch
    {
        "NaN" => number.Of($"{number}NaN()"),
        "Infinity" => number.Of($"(1{number.Suffix} / 0{number.Suffix})"),
        "-Infinity" => number.Of($"(-1{number.Suffix} / 0{number.Suffix})"),
        ['-', ..] and var digits => number.Of($"({digits}{number.Suffix})"),
        var digits => number.Of($"{digits}{number.Suffix}"),
    };

    public static string Show(IrType type, Datum value) => type.Kind switch
    {
        Kind.Bool when value.Bits <= 1 => value.AsBool ? "true" : "false",
        Kind.F32 => value.AsSingle.ToString("R", CultureInfo.InvariantCulture),
        Kind.F64 => value.AsDouble.ToString("R", CultureInfo.InvariantCulture),
        _ when type.IsSigned => value.AsInt64.ToString(CultureInfo.InvariantCulture),
        _ => value.Bits.ToString(CultureInfo.InvariantCulture),
    };
}

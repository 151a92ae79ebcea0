using Winter.Ir;
using Winter.Semantics;

namespace Winter.Testing;

/// <summary>Compares values as a test means it: a NaN is a NaN, and the two zeros differ unless nearness will do.</summary>
internal static class ValueComparison
{
    /// <summary>What <c>~&gt;</c> allows: the error of the maths library, and a rounding or two on top of it.</summary>
    public const int NearUlps = 4;

    public static bool AreAlike(WinterValue first, WinterValue second, int ulps = 0)
    {
        var pending = new Stack<(WinterValue, WinterValue, int Next)>([(first, second, 0)]);
        while (pending.TryPop(out var top))
        {
            var (a, b, next) = top;
            if (next == 0 && !AreAlikeOutside(a, b, ulps))
            {
                return false;
            }

            if (next < a.Count)
            {
                pending.Push((a, b, next + 1));
                pending.Push((a[next], b[next], 0));
            }
        }

        return true;
    }

    private static bool AreAlikeOutside(WinterValue a, WinterValue b, int ulps) => a.Symbol == b.Symbol && a.Symbol switch
    {
        PrimitiveType { Kind: PrimitiveKind.Float } => AreNear(a.Leaves[0].AsSingle, b.Leaves[0].AsSingle, Distance(a, b, 32), ulps),
        PrimitiveType { Kind: PrimitiveKind.Double } => AreNear(a.Leaves[0].AsDouble, b.Leaves[0].AsDouble, Distance(a, b, 64), ulps),
        PrimitiveType { Kind: not PrimitiveKind.String } or EnumType => a.Leaves[^1].Bits == b.Leaves[^1].Bits,
        _ => a.Case == b.Case && a.Count == b.Count,
    };

    private static bool AreNear(double a, double b, Int128 distance, int ulps) =>
        ulps > 0 && double.IsFinite(a) && double.IsFinite(b) ? distance <= ulps : a.Equals(b) && (a != 0 || double.IsNegative(a) == double.IsNegative(b));

    private static Int128 Distance(WinterValue a, WinterValue b, int bits) => Int128.Abs(Rank(a.Leaves[0], bits) - Rank(b.Leaves[0], bits));

    /// <summary>Numbers the floats in order, so that neighbours differ by one.</summary>
    private static Int128 Rank(Datum number, int bits)
    {
        ulong sign = 1UL << (bits - 1);
        return (number.Bits & sign) == 0 ? (Int128)number.Bits : -(Int128)(number.Bits - sign);
    }
}

using Winter.Ir;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Testing;

/// <summary>
/// Compares values as a test means it: a NaN is a NaN, and the two zeros differ unless nearness will do.
/// </summary>
internal static class ValueComparison
{
    /// <summary>What <c>~&gt;</c> allows: the error of the maths library, and a rounding or two on top of it.</summary>
    public const int NearUlps = 4;

    /// <summary>Small values whose parts are shared may take for ever to compare, so this polls.</summary>
    public static bool AreAlike(WinterValue first, WinterValue second, int ulps, ref RunState state, FaultSite site)
    {
        var pending = new Stack<(WinterValue, WinterValue, int Next)>([(first, second, 0)]);
        while (pending.TryPop(out var top))
        {
            state.Reserve(bytes: 0, site);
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

    private static bool AreAlikeOutside(WinterValue a, WinterValue b, int ulps) => a.Symbol switch
    {
        _ when a.Symbol != b.Symbol => false,
        PrimitiveType { IsFloating: true } type => AreNear(type, a.Leaves[0], b.Leaves[0], ulps),
        PrimitiveType { Kind: not PrimitiveKind.String } or EnumType => a.Leaves[^1].Bits == b.Leaves[^1].Bits,
        _ => a.Case == b.Case && a.Count == b.Count,
    };

    private static bool AreNear(PrimitiveType type, Datum a, Datum b, int ulps)
    {
        var (x, y) = type == PrimitiveType.Float ? (a.AsSingle, b.AsSingle) : (a.AsDouble, b.AsDouble);
        return ulps > 0 && double.IsFinite(x) && double.IsFinite(y)
            ? Int128.Abs(Rank(a, type.Bits) - Rank(b, type.Bits)) <= ulps
            : a.Bits == b.Bits || (double.IsNaN(x) && double.IsNaN(y));
    }

    /// <summary>Numbers the floats in order, so that neighbours differ by one.</summary>
    private static Int128 Rank(Datum number, int bits)
    {
        ulong sign = 1UL << (bits - 1);
        return (number.Bits & sign) == 0 ? (Int128)number.Bits : -(Int128)(number.Bits - sign);
    }
}

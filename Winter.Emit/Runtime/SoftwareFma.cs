using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Winter.Runtime;

/// <summary>
/// <c>a * b + c</c>, rounded once, for a processor that has vectors but no such instruction. .NET would call the C
/// library for each element, and the maths library has a dozen of these in each function.
/// </summary>
/// <remarks>
/// A sum that is rounded to odd can be rounded again to fewer digits with no harm (Boldo and Melquiond).
/// </remarks>
internal static class SoftwareFma
{
    /// <summary>2^27 + 1, which splits a double into halves whose products are exact (Veltkamp).</summary>
    private const double Splitter = 134217729;

    /// <summary>Between these, no partial product overflows or loses digits.</summary>
    private const double MaxOperand = 1e150, MinProduct = 1e-270;

    public static float Of(float a, float b, float c) =>
        (float)SumToOdd(Vector128.Create((double)a * b), Vector128.Create((double)c)).ToScalar();

    public static double Of(double a, double b, double c) =>
        Of(Vector128.Create(a), Vector128.Create(b), Vector128.Create(c)).ToScalar();

    public static Vector256<float> Of(Vector256<float> a, Vector256<float> b, Vector256<float> c) =>
        Vector256.Create(Of(a.GetLower(), b.GetLower(), c.GetLower()), Of(a.GetUpper(), b.GetUpper(), c.GetUpper()));

    public static Vector256<double> Of(Vector256<double> a, Vector256<double> b, Vector256<double> c) =>
        Vector256.Create(Of(a.GetLower(), b.GetLower(), c.GetLower()), Of(a.GetUpper(), b.GetUpper(), c.GetUpper()));

    /// <summary>A product of floats is exact as a double.</summary>
    public static Vector128<float> Of(Vector128<float> a, Vector128<float> b, Vector128<float> c) => Vector128.Narrow(
        SumToOdd(Vector128.WidenLower(a) * Vector128.WidenLower(b), Vector128.WidenLower(c)),
        SumToOdd(Vector128.WidenUpper(a) * Vector128.WidenUpper(b), Vector128.WidenUpper(c)));

    public static Vector128<double> Of(Vector128<double> a, Vector128<double> b, Vector128<double> c)
    {
        var product = a * b;
        var size = Vector128.Abs(a) + Vector128.Abs(b) + Vector128.Abs(c);
        var isTame = Vector128.LessThan(size, Vector128.Create(MaxOperand))
            & (Vector128.GreaterThan(Vector128.Abs(product), Vector128.Create(MinProduct))
                | Vector128.IsZero(a) | Vector128.IsZero(b));
        if (!Vector128.AllWhereAllBitsSet(isTame))
        {
            return Vector128.FusedMultiplyAdd(a, b, c);
        }

        var (aHigh, bHigh) = (LeadingHalf(a), LeadingHalf(b));
        var (aLow, bLow) = (a - aHigh, b - bHigh);
        var lostFromProduct = (aHigh * bHigh) - product + (aHigh * bLow) + (aLow * bHigh) + (aLow * bLow);
        var sum = product + c;

        // Subtracting a positive zero keeps the sign of a sum that is zero.
        return sum - (Vector128<double>.Zero - SumToOdd(LostFromSum(product, c, sum), lostFromProduct));
    }

    private static Vector128<double> LeadingHalf(Vector128<double> x) => (x * Splitter) - ((x * Splitter) - x);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> LostFromSum(Vector128<double> a, Vector128<double> b, Vector128<double> sum) =>
        a - (sum - (sum - a)) + (b - (sum - a));

    /// <summary>The sum if that is exact, and otherwise the one of its neighbours whose last bit is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<double> SumToOdd(Vector128<double> a, Vector128<double> b)
    {
        var sum = a + b;
        var lost = LostFromSum(a, b, sum);

        // If the sum is not finite, what was lost is NaN, and counts as nothing.
        var isInexact = Vector128.GreaterThan(Vector128.Abs(lost), Vector128<double>.Zero).AsUInt64() >> 63;
        var wentOutwards = ((sum ^ lost).AsUInt64() >> 63) & isInexact;
        return ((sum.AsUInt64() - wentOutwards) | isInexact).AsDouble();
    }
}

using System.Numerics;

namespace Winter.Coefficients;

/// <summary>The elementary functions, from their series, to well over 100 correct bits for any double.</summary>
internal static class BigMath
{
    /// <summary>Enough bits of pi to reduce the largest double and keep a whole <see cref="BigFloat"/>.</summary>
    private const int PiBits = 1400;

    /// <summary>Machin's formula, as a fixed-point number.</summary>
    private static readonly BigInteger ScaledHalfPi = (8 * ScaledArccot(5)) - (2 * ScaledArccot(239));

    public static BigFloat HalfPi { get; } = new(ScaledHalfPi, -PiBits);

    public static BigFloat Ln2 { get; } = 2 * OddSeries((BigFloat)1 / 3, sign: 1);

    /// <summary>The first bits of 2/pi after the binary point.</summary>
    public static BigInteger TwoOverPiBits(int count) => (BigInteger.One << (PiBits + count)) / ScaledHalfPi;

    public static BigFloat Sqrt(BigFloat x)
    {
        if (x.Sign == 0)
        {
            return x;
        }

        var half = x.Binade / 2;
        var scaled = x.TimesPowerOfTwo(-2 * half);
        BigFloat root = Math.Sqrt(scaled.ToDouble());
        for (var bits = 50; bits < BigFloat.Precision; bits *= 2)
        {
            root = (root + (scaled / root)).TimesPowerOfTwo(-1);
        }

        return root.TimesPowerOfTwo(half);
    }

    public static BigFloat Exp(BigFloat x)
    {
        var k = (int)(x / Ln2).Round();
        var r = x - (k * Ln2);
        return FactorialSeries(1, 0, r, stride: 1).TimesPowerOfTwo(k);
    }

    public static BigFloat Log(BigFloat x)
    {
        var k = (x * 1.5).Binade;
        var m = x.TimesPowerOfTwo(-k);
        return (k * Ln2) + (2 * OddSeries((m - 1) / (m + 1), sign: 1));
    }

    public static BigFloat Cbrt(BigFloat x) => x.Sign * Exp(Log(x.Abs()) / 3);

    public static BigFloat Sin(BigFloat x) => SinAfterQuarterTurns(x, 0);

    public static BigFloat Cos(BigFloat x) => SinAfterQuarterTurns(x, 1);

    public static BigFloat Tan(BigFloat x) => Sin(x) / Cos(x);

    public static BigFloat Atan(BigFloat x) =>
        x.Abs() > 0.25 ? 2 * Atan(x / (1 + Sqrt(1 + (x * x)))) : OddSeries(x, sign: -1);

    public static BigFloat Atan2(BigFloat y, BigFloat x) => x.Sign switch
    {
        > 0 => Atan(y / x),
        0 => y.Sign * HalfPi,
        _ => Atan(y / x) + ((y.Sign < 0 ? -2 : 2) * HalfPi),
    };

    public static BigFloat Asin(BigFloat x) => Atan2(x, Sqrt((1 - x) * (1 + x)));

    public static BigFloat Acos(BigFloat x) => Atan2(Sqrt((1 - x) * (1 + x)), x);

    public static BigFloat Sinh(BigFloat x) =>
        x.Abs() < 1 ? FactorialSeries(x, 1, x * x, stride: 2) : (Exp(x) - Exp(-x)) / 2;

    public static BigFloat Cosh(BigFloat x) => (Exp(x) + Exp(-x)) / 2;

    public static BigFloat Tanh(BigFloat x) => x.Abs() > BigFloat.Precision ? x.Sign : Sinh(x) / Cosh(x);

    public static BigFloat Asinh(BigFloat x) =>
        x.Abs() < 1 ? Atanh(x / Sqrt(1 + (x * x))) : x.Sign * Log(x.Abs() + Sqrt(1 + (x * x)));

    public static BigFloat Acosh(BigFloat x) => Log(x + Sqrt((x - 1) * (x + 1)));

    public static BigFloat Atanh(BigFloat x) => x.Abs() < 0.25 ? OddSeries(x, sign: 1) : Log((1 + x) / (1 - x)) / 2;

    /// <summary>From the series of <c>e^(x^2) erf x</c>, whose terms have one sign.</summary>
    public static BigFloat Erf(BigFloat x)
    {
        // Beyond this, erf is within 2^-200 of its limit.
        if (x.Abs() > 12)
        {
            return x.Sign;
        }

        var sum = x;
        for (var (term, divisor) = (x, 3); term.Binade > sum.Binade - BigFloat.Precision; divisor += 2)
        {
            term = term * 2 * x * x / divisor;
            sum += term;
        }

        return sum * Exp(-(x * x)) * Sqrt(2 / HalfPi);
    }

    private static BigFloat SinAfterQuarterTurns(BigFloat x, int turns)
    {
        var (quarters, r) = (BigInteger.Zero, x);
        if (x.Abs() > 0.75)
        {
            var scaled = x.TimesPowerOfTwo(PiBits).Round();
            quarters = (scaled + (x.Sign * ScaledHalfPi / 2)) / ScaledHalfPi;
            r = new BigFloat(scaled - (quarters * ScaledHalfPi), -PiBits);
        }

        var quadrant = (int)((quarters + turns) & 3);
        var value = quadrant % 2 == 0
            ? FactorialSeries(r, 1, -(r * r), stride: 2)
            : FactorialSeries(1, 0, -(r * r), stride: 2);
        return quadrant < 2 ? value : -value;
    }

    /// <summary>The sum over i of <c>first * ratio^i / (order + stride * i)!</c>, for an order of 0 or 1.</summary>
    private static BigFloat FactorialSeries(BigFloat first, int order, BigFloat ratio, int stride)
    {
        var scaledRatio = ToFixedPoint(ratio);
        var sum = BigInteger.Zero;
        for (var term = ToFixedPoint(1); !term.IsZero; order += stride)
        {
            sum += term;
            term = ((term * scaledRatio) >> BigFloat.Precision) / (stride == 1 ? order + 1 : (order + 1) * (order + 2));
        }

        return first * new BigFloat(sum, -BigFloat.Precision);
    }

    /// <summary>The series of atanh for a sign of 1, and of atan for -1.</summary>
    private static BigFloat OddSeries(BigFloat x, int sign)
    {
        var square = ToFixedPoint(x * x);
        var sum = BigInteger.Zero;
        var power = ToFixedPoint(1);
        for (var divisor = 1; !power.IsZero; divisor += 2)
        {
            sum += power / (divisor % 4 == 1 ? divisor : sign * divisor);
            power = (power * square) >> BigFloat.Precision;
        }

        return x * new BigFloat(sum, -BigFloat.Precision);
    }

    private static BigInteger ToFixedPoint(BigFloat x) => x.TimesPowerOfTwo(BigFloat.Precision).Round();

    private static BigInteger ScaledArccot(int n)
    {
        var sum = BigInteger.Zero;
        var power = (BigInteger.One << PiBits) / n;
        for (var divisor = 1; !power.IsZero; divisor += 2)
        {
            sum += power / divisor;
            power /= -n * n;
        }

        return sum;
    }
}

using System.Numerics;
using Winter.Coefficients;

namespace Winter.Tests.Library;

/// <summary>Seeded arguments for the maths library, the same on every run, for any back end to be tried on.</summary>
internal sealed class MathsSweep(MathsFunction function, RealFormat format)
{
    /// <summary>The worst arguments that searches of millions have found: for float, and then for double.</summary>
    private static readonly (string Name, double X, double Y)[] WorstKnown =
    [
        ("sin", 2.2429305e10, 0), ("sin", -3.9293164261443945, 0),
        ("cos", 3.7524326e32, 0), ("cos", 377.73280812239682, 0),
        ("tan", 8.910868e15, 0), ("tan", 55.464747098270358, 0),
        ("asin", 0.53531504, 0), ("asin", -0.5238707136614229, 0),
        ("acos", 0.5540951, 0), ("acos", 0.56532602592749659, 0),
        ("atan", 0.506641, 0), ("atan", 0.54331425127019062, 0),
        ("atan2", -0.99999994, 7.9805856), ("atan2", -0.69409090279218333, 1.3642853302771527),
        ("sinh", 1.433658, 0), ("sinh", 1.4249552862034822, 0),
        ("cosh", 5.2196975, 0), ("cosh", 1.0236823094717289, 0),
        ("tanh", 0.6259675, 0), ("tanh", 0.64185286791286478, 0),
        ("asinh", 1.1587126, 0), ("asinh", -1.1379061293600772, 0),
        ("acosh", 1.5188459, 0), ("acosh", 23049942617.125111, 0),
        ("atanh", -0.74417341, 0), ("atanh", 0.73641348743340029, 0),
        ("exp", -87.714188, 0), ("exp", -709.02137612123909, 0),
        ("log", 0.7067259, 0), ("log", 1.2728479846563705, 0),
        ("pow", 54.28149, -21.924843), ("pow", 1.030814131390805, 21413.517902571333),
    ];

    private readonly Random _random = new(20_250_101);

    /// <summary>The hard cases, then <paramref name="count"/> random ones. Each is a number of the format.</summary>
    public static (double X, double Y)[] Inputs(MathsFunction function, RealFormat format, int count)
    {
        var sweep = new MathsSweep(function, format);
        var inputs = sweep.HardCases().Concat(Enumerable.Range(0, count).Select(_ => sweep.RandomCase()));
        return [.. inputs.Select(input => (format.Round(input.X), format.Round(input.Y)))];
    }

    private double Largest => format.Choose(float.MaxValue, double.MaxValue);

    private double Smallest => Math.ScaleB(1, format.MinExponent);

    private double SmallestNormal => Math.ScaleB(1, 1 - format.MaxExponent);

    private IEnumerable<(double X, double Y)> HardCases()
    {
        double[] sizes = [0, Smallest, SmallestNormal, 0.5, 1, 2, 3, 1e10, Largest, double.PositiveInfinity];
        double[] special = [.. BothSigns(sizes), double.NaN];
        var worst = WorstKnown.Where(known => known.Name == function.Name).Select(known => (known.X, known.Y));
        if (function.Arity == 2)
        {
            return worst.Concat(special.SelectMany(x => special.Select(y => (x, y))));
        }

        // Where results overflow or underflow, and where the library changes its method.
        double[] edges =
        [
            Math.Log(Largest), Math.Log(Largest) + Math.Log(2), Math.Log(Smallest) - Math.Log(2),
            Math.Log(SmallestNormal), SmallestNormal, 0.5, 0.625, Math.Sqrt(0.5), Math.PI / 4, 1, Math.Sqrt(2), 2,
            format.Choose(6144, 6_291_456), 1 << 28,
        ];
        var angles = function.Name is "sin" or "cos" or "tan" ? NearestToQuarterTurns() : [];
        return worst.Concat(
            special.Concat(BothSigns(edges.SelectMany(Neighbours))).Concat(angles).Select(x => (x, 0.0)));
    }

    private static IEnumerable<double> BothSigns(IEnumerable<double> values) =>
        values.SelectMany(value => new[] { value, -value });

    private IEnumerable<double> Neighbours(double value) =>
        Enumerable.Range(-3, 7).Select(step => value + Math.ScaleB(step, Math.ILogB(value) - format.Digits + 1));

    /// <summary>
    /// For each spacing 2^e of the format, the multiple of it that comes closest to a multiple of pi/2: its significand
    /// is the denominator of a convergent of the continued fraction of 2^e * 2/pi.
    /// </summary>
    private IEnumerable<double> NearestToQuarterTurns()
    {
        const int bits = 1300;
        var twoOverPi = BigMath.TwoOverPiBits(bits);
        for (var exponent = 1 - format.Digits; exponent <= format.MaxExponent - format.Digits + 1; exponent++)
        {
            var whole = BigInteger.One << (bits - exponent);
            var part = twoOverPi % whole;
            var (previous, denominator) = (BigInteger.Zero, BigInteger.One);
            while (denominator.GetBitLength() <= format.Digits)
            {
                (previous, denominator) = (denominator, (whole / part * denominator) + previous);
                (whole, part) = (part, whole % part);
            }

            yield return Math.ScaleB((double)previous, exponent);
        }
    }

    private (double X, double Y) RandomCase()
    {
        var x = format.Round(RandomNumber());
        return (function.Name, _random.Next(4)) switch
        {
            // Results all over the range, which independent arguments would seldom give.
            ("pow", 0 or 1) => (Math.Abs(x), Between(-1, 1) * Math.Log(Smallest) / Math.Log(Math.Abs(x))),
            ("pow", 2) => (x, _random.Next(-20, 21)),
            ("atan2", 0 or 1) => (x, x * Between(-3, 3)),
            ("_frem_", 0) => (x * _random.Next(1 << _random.Next(1, 30)), x),
            _ => (x, RandomNumber()),
        };
    }

    private double RandomNumber() => _random.Next(8) switch
    {
        0 => Between(-1, 1),
        1 => Between(-2, 2),
        2 => Between(-10, 10),
        3 => Between(-1, 1) * Math.Log(Smallest),
        4 => 1 + Math.ScaleB(Between(-1, 1), -_random.Next(format.Digits)),
        5 => Math.PI / 4 * _random.Next(1 << _random.Next(1, 25)),
        6 => Math.ScaleB(Between(-1, 1), _random.Next(-30, 31)),
        _ => Math.ScaleB(Between(-1, 1), _random.Next(format.MinExponent, format.MaxExponent + 2)),
    };

    /// <summary>The second term fills the low bits that the first leaves empty near zero.</summary>
    private double Between(double low, double high) =>
        low + ((high - low) * _random.NextDouble()) + Math.ScaleB(_random.NextDouble(), -52);
}

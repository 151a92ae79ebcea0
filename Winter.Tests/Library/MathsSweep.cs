using System.Numerics;
using Winter.Coefficients;

namespace Winter.Tests.Library;

/// <summary>Seeded arguments for the maths library, the same on every run, for any back end to be tried on.</summary>
internal sealed class MathsSweep(MathsFunction function, RealFormat format)
{
    /// <summary>The worst arguments that searches of millions have found: for float, and then for double.</summary>
    private static readonly (string Name, double X, double Y)[] WorstKnown =
    [
        ("sin", 2.3566012, 0), ("sin", 0.7872337606109788, 0),
        ("cos", 21.205036, 0), ("cos", 0.7984450013056424, 0),
        ("tan", 8.642571, 0), ("tan", 0.7781447315492733, 0),
        ("asin", 0.5292998, 0), ("asin", -0.5273526145133649, 0),
        ("acos", -0.5013187, 0), ("acos", -0.5279266772785397, 0),
        ("atan", 0.48592246, 0), ("atan", 0.4882864149620911, 0),
        ("atan2", -6.286988e-38, 1.8979477), ("atan2", 0.748613275691015, 1.5287324997764473),
        ("sinh", 1.0429542, 0), ("sinh", 1.0279691854123625, 0),
        ("cosh", -0.0004566759, 0), ("cosh", -1.945015555744109e-5, 0),
        ("tanh", 0.69344276, 0), ("tanh", 0.6950467177302023, 0),
        ("asinh", -0.24453075, 0), ("asinh", 0.24911928973841868, 0),
        ("acosh", 1.0291164, 0), ("acosh", 1.029742873381353, 0),
        ("atanh", 0.12337538, 0), ("atanh", 0.1237107461150676, 0),
        ("exp", -87.735466, 0), ("exp", -708.7942087731991, 0),
        ("exp2", -126.45218, 0), ("exp2", -1022.4990522258009, 0),
        ("log", 1.2743293, 0), ("log", 1.2761120548313853, 0),
        ("log2", 1.4047675, 0), ("log2", 1.4141336425305442, 0),
        ("log10", 1.3287536, 0), ("log10", 1.3255547695721182, 0),
        ("pow", 7.9427495, -42.291492), ("pow", 0.4051748311128449, 784.4502378849907),
        ("cbrt", -0.9338358, 0), ("cbrt", 6.122376032230619, 0),
        ("erf", 0.78529245, 0), ("erf", 0.8011467614216483, 0),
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
        double[] sizes =
            [0, Smallest, SmallestNormal, 6e-20, 0.5, 1, 2, 3, 1e10, 1.8e19, Largest, double.PositiveInfinity];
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
            Math.Log(SmallestNormal), SmallestNormal, 0.5, 0.625, 0.8125, Math.Sqrt(0.5), Math.PI / 4, 1,
            Math.Sqrt(2), 2, 4, 6, 20, format.MaxExponent + 1, format.MinExponent - 1,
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

using System.Numerics;
using static Winter.Coefficients.BigMath;

namespace Winter.Coefficients;

/// <summary>Every derived number of the maths library: one file for each family of functions.</summary>
internal static class MathsConstants
{
    /// <summary>pi/4, and a margin for a count of quarter turns that was rounded the wrong way.</summary>
    private const double ReducedAngleEnd = 0.7865;

    private const double SinhPolynomialEnd = 1;
    private const double TanhPolynomialEnd = 0.625;
    private const double ErfTailStart = 0.8125;

    public static IEnumerable<ConstantsFile> Files() =>
    [
        Trigonometry(), HugeAngles(), InverseTrigonometry(),
        Ln2Parts(), Exponential(), Logarithm(), Power(), Hyperbolic(), CubeRoot(), ErrorFunction(),
    ];

    private static ConstantsFile Trigonometry() => new ConstantsFile("TrigonometryConstants")
        .Constant("_twoOverPi", "2/pi.", _ => [1 / HalfPi])
        .Constant(
            "_hugeAngle",
            "Below this, the count of quarter turns times the second piece of pi/2 is exact.",
            format => [Math.ScaleB(1.5, QuarterTurnBits(format))])
        .Constant("_halfPiPieces", "pi/2 as a sum.", HalfPiPieces)
        .Polynomial("_sinPolynomial", Approximation.Odd("sin", Sin, ReducedAngleEnd), 3, 6)
        .Polynomial(
            "_cosPolynomial",
            new("cos x = 1 - x^2/2 + x^4 P(x^2)", Cos, x => 1 - (x * x / 2), x => x * x * x * x, ReducedAngleEnd),
            3,
            6)
        .Polynomial(
            "_cotPolynomial",
            new("cot x = 1/x - x P(x^2)", x => 1 / Tan(x), x => 1 / x, x => -x, ReducedAngleEnd),
            5,
            9);

    private static ConstantsFile HugeAngles() => new ConstantsFile("HugeAngleConstants")
        .WordTable("_TWO_OVER_PI", "A word of zeros, then the bits of 2/pi.", TwoOverPiWords);

    private static ConstantsFile InverseTrigonometry() => new ConstantsFile("InverseTrigonometryConstants")
        .Constant(
            "_quarterPi",
            "pi/4 as a sum. Three times the first part is exact.",
            format => Split(HalfPi / 2, 2 - format.Digits))
        .Polynomial("_asinPolynomial", Approximation.Odd("asin", Asin, 0.5), 5, 12)
        .Polynomial("_atanPolynomial", Approximation.Odd("atan", Atan, 0.5), 5, 12);

    private static ConstantsFile Ln2Parts() => new ConstantsFile("Ln2Constants")
        .Constant("_ln2", "ln 2 as a sum. Any exponent times the first part is exact.", f => Split(Ln2, LogGrid(f)));

    private static ConstantsFile Exponential() => new ConstantsFile("ExponentialConstants")
        .Constant("_oneOverLn2", "1 / ln 2.", _ => [1 / Ln2])
        .Constant(
            "_expLimit",
            "Beyond this on either side, e^x rounds to zero or infinity.",
            format => [Math.Ceiling(((1 - format.MinExponent) * Ln2).ToDouble())])
        .Polynomial(
            "_expPolynomial",
            new("e^x = 1 + x + x^2 P(x)", Exp, x => 1 + x, x => x * x, 0.3467, InSquare: false),
            5,
            10);

    private static ConstantsFile Logarithm() => new ConstantsFile("LogarithmConstants")
        .Constant("_sqrtHalf", "The square root of 1/2, rounded up.", f => [Sqrt(0.5) + Math.ScaleB(0.5, -f.Digits)])
        .Constant("_log2OfE", "1 / ln 2 as a sum.", format => Split(1 / Ln2, 1 - format.Digits))
        .Constant("_log10OfE", "1 / ln 10 as a sum.", format => Split(1 / Log(10), -1 - format.Digits))
        .Constant(
            "_log10Of2",
            "ln 2 / ln 10 as a sum. Any exponent times the first part is exact.",
            format => Split(Ln2 / Log(10), LogGrid(format)))
        .Polynomial(
            "_logPolynomial",
            new("log(1 + x) = x + x^2 P(x)", x => Log(1 + x), x => x, x => x * x, 0.4143, InSquare: false)
            {
                Start = -0.2929,
            },
            9,
            0)
        .Polynomial(
            "_atanhPolynomial",
            new("2 atanh x = 2x + x^3 P(x^2)", x => 2 * Atanh(x), x => 2 * x, x => x * x * x, 0.1716),
            0,
            7);

    private static ConstantsFile Power() => new ConstantsFile("PowerConstants")
        .Constant("_logTableSize", "How many equal steps from 1 to 2 the tables have.", f => [LogTableSize(f)])
        .Constant(
            "_powStart",
            "Significands from here to twice this round to a step of the tables.",
            format => [1 - (0.25 / LogTableSize(format))])
        .Constant(
            "_normalExpLimit",
            "Within this on either side, e^x is a normal number.",
            format => [Math.Floor(((format.MaxExponent - 1) * Ln2).ToDouble())])
        .Table("_LOG_HIGH", "The log of each step. Adding a multiple of ln 2 to it is exact.", f => LogTable(f, 0))
        .Table("_LOG_LOW", "The rest of each log.", format => LogTable(format, 1))
        .Polynomial("_powPolynomial", LogBetweenSteps(RealFormat.Float), 2, 0)
        .Polynomial("_powPolynomial", LogBetweenSteps(RealFormat.Double), 0, 4);

    private static ConstantsFile Hyperbolic() => new ConstantsFile("HyperbolicConstants")
        .Constant("_sinhPolynomialEnd", "Where sinh changes to exponentials.", _ => [SinhPolynomialEnd])
        .Constant("_tanhPolynomialEnd", "Where tanh changes to exponentials.", _ => [TanhPolynomialEnd])
        .Polynomial("_sinhPolynomial", Approximation.Odd("sinh", Sinh, SinhPolynomialEnd), 4, 7)
        .Polynomial("_tanhPolynomial", Approximation.Odd("tanh", Tanh, TanhPolynomialEnd), 5, 11);

    private static ConstantsFile CubeRoot() => new ConstantsFile("CubeRootConstants")
        .Constant(
            "_cubeRootsOfTwo",
            "(a, b) such that 2^(n/3) = 1 + a n + b n^2, for n of -1, 0 and 1.",
            _ => [Sinh(Ln2 / 3), Cosh(Ln2 / 3) - 1])
        .Polynomial(
            "_cbrtPolynomial",
            new("cbrt(1 + x) = P(x)", x => Cbrt(1 + x), _ => 0, _ => 1, 0.4143, InSquare: false) { Start = -0.2929 },
            5,
            10);

    private static ConstantsFile ErrorFunction() => new ConstantsFile("ErrorFunctionConstants")
        .Constant("_erfEnd", "From here on, erf rounds to 1.", format => [ErfEnd(format)])
        .Constant("_erfTailStart", "Where erf changes to an exponential.", _ => [ErfTailStart])
        .Constant("_erfTailSize", "1 - erf there.", _ => [1 - Erf(ErfTailStart)])
        .Polynomial("_erfPolynomial", new("erf x = x + x P(x^2)", Erf, x => x, x => x, ErfTailStart), 6, 12)
        .Polynomial("_erfTailPolynomial", ErfTail(RealFormat.Float), 6, 0)
        .Polynomial("_erfTailPolynomial", ErfTail(RealFormat.Double), 0, 18);

    private static double ErfEnd(RealFormat format) => format.Choose(4, 6);

    /// <summary>An error in the exponent counts by the size of the tail, but is never let grow large.</summary>
    private static Approximation ErfTail(RealFormat format) => new(
        "erf(_erfTailStart + x) = 1 - _erfTailSize e^(x P(x))",
        x => Log((1 - Erf(ErfTailStart + x)) / (1 - Erf(ErfTailStart))),
        _ => 0,
        x => x,
        ErfEnd(format) - ErfTailStart,
        InSquare: false)
    {
        Start = 0,
        Weight = x => 1 - Erf(ErfTailStart + x) + Math.ScaleB(1, 2 - format.Digits),
    };

    /// <summary>More bits would leave too few of pi for the angles that lie closest to a multiple of pi/2.</summary>
    private static int QuarterTurnBits(RealFormat format) => format.Choose(12, 22);

    private static BigFloat[] HalfPiPieces(RealFormat format)
    {
        // Rounded down, so that the second is positive too.
        var first = (HalfPi - Math.ScaleB(1, -format.Digits)).RoundToBits(format.Digits);
        var second = (HalfPi - first).RoundToBits(format.Digits - QuarterTurnBits(format));
        return [first, second, HalfPi - first - second];
    }

    private static IEnumerable<BigInteger> TwoOverPiWords(RealFormat format)
    {
        // The zeros, the words that the largest exponent skips, and the four that three unaligned words lie across.
        var count = 1 + ((format.MaxExponent - format.Digits) / format.Width) + 4;
        var bits = TwoOverPiBits((count - 1) * format.Width);
        var mask = (BigInteger.One << format.Width) - 1;
        return Enumerable.Range(1, count).Select(i => (bits >> ((count - i) * format.Width)) & mask);
    }

    /// <summary>The power of two whose multiples are exact up to the logarithm of any number of the format.</summary>
    private static int LogGrid(RealFormat format) => format.Width - (2 * format.Digits);

    /// <summary>One permute reads eight floats with AVX2, or sixteen doubles with AVX-512.</summary>
    private static int LogTableSize(RealFormat format) => format.Choose(8, 16);

    private static IEnumerable<BigFloat> LogTable(RealFormat format, int part) => Enumerable
        .Range(0, LogTableSize(format))
        .Select(i => Split(Log(1 + ((double)i / LogTableSize(format))), LogGrid(format))[part]);

    private static Approximation LogBetweenSteps(RealFormat format) =>
        new("2 atanh(x/2) = x + x^3 P(x^2)", x => 2 * Atanh(x / 2), x => x, x => x * x * x, 0.5 / LogTableSize(format));

    /// <summary>The nearest multiple of 2^<paramref name="power"/>, and the rest.</summary>
    private static BigFloat[] Split(BigFloat value, int power) =>
        [value.RoundToMultiple(power), value - value.RoundToMultiple(power)];
}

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

    public static IEnumerable<ConstantsFile> Files() =>
    [
        Trigonometry(), HugeAngles(), InverseTrigonometry(),
        Ln2Parts(), Exponential(), Logarithm(), Power(), Hyperbolic(),
    ];

    private static ConstantsFile Trigonometry() => new ConstantsFile("TrigonometryConstants")
        .Constant("_twoOverPi", "2/pi.", _ => [1 / HalfPi])
        .Constant(
            "_hugeAngle",
            "Below this, the count of quarter turns times any of the first three pieces of pi/2 is exact.",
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
            4,
            9);

    private static ConstantsFile HugeAngles() => new ConstantsFile("HugeAngleConstants")
        .Constant("_halfPiHalves", "pi/2 as a leading half and the rest.", f => Split(HalfPi, 1 - (f.Digits / 2)))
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
        .Constant("_sqrtHalf", "The square root of 1/2.", _ => [Sqrt(0.5)])
        .Polynomial(
            "_logPolynomial",
            new("2 atanh x = 2x + x^3 P(x^2)", x => 2 * Atanh(x), x => 2 * x, x => x * x * x, 0.1716),
            3,
            7);

    private static ConstantsFile Power() => new ConstantsFile("PowerConstants")
        .Constant("_powStart", "Significands from here to twice this round to 16 to 31 sixteenths.", _ => [63.0 / 64])
        .Constant(
            "_normalExpLimit",
            "Within this on either side, e^x is a normal number.",
            format => [Math.Floor(((format.MaxExponent - 1) * Ln2).ToDouble())])
        .Table("_LOG_HIGH", "log(1 + i/16), rounded so that adding a multiple of ln 2 is exact.", f => LogTable(f, 0))
        .Table("_LOG_LOW", "The rest of log(1 + i/16).", format => LogTable(format, 1))
        .Polynomial(
            "_powPolynomial",
            new("2 atanh(x/2) = x + x^3 P(x^2)", x => 2 * Atanh(x / 2), x => x, x => x * x * x, 1.0 / 32),
            2,
            4);

    private static ConstantsFile Hyperbolic() => new ConstantsFile("HyperbolicConstants")
        .Constant("_sinhPolynomialEnd", "Where sinh changes to exponentials.", _ => [SinhPolynomialEnd])
        .Constant("_tanhPolynomialEnd", "Where tanh changes to exponentials.", _ => [TanhPolynomialEnd])
        .Polynomial("_sinhPolynomial", Approximation.Odd("sinh", Sinh, SinhPolynomialEnd), 3, 7)
        .Polynomial("_tanhPolynomial", Approximation.Odd("tanh", Tanh, TanhPolynomialEnd), 5, 11);

    /// <summary>More bits would leave too few of pi for the angles that lie closest to a multiple of pi/2.</summary>
    private static int QuarterTurnBits(RealFormat format) => format.Choose(12, 22);

    private static BigFloat[] HalfPiPieces(RealFormat format)
    {
        var bits = format.Digits - QuarterTurnBits(format);
        var first = HalfPi.RoundToBits(bits);

        // No finer than the last bit of an angle above pi/4, so that subtracting it is exact.
        var second = (HalfPi - first).RoundToMultiple(-format.Digits);
        var third = (HalfPi - first - second).RoundToBits(bits);
        return [first, second, third, HalfPi - first - second - third];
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

    private static IEnumerable<BigFloat> LogTable(RealFormat format, int part) =>
        Enumerable.Range(16, 16).Select(i => Split(Log(i / 16.0), LogGrid(format))[part]);

    /// <summary>The nearest multiple of 2^<paramref name="power"/>, and the rest.</summary>
    private static BigFloat[] Split(BigFloat value, int power) =>
        [value.RoundToMultiple(power), value - value.RoundToMultiple(power)];
}

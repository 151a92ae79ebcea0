using Winter.Coefficients;

namespace Winter.Tests.Library;

/// <summary>A function of the maths library and its references. One of a single argument ignores the second.</summary>
/// <param name="Name">Its name in Winter.</param>
/// <param name="Arity">How many arguments it takes.</param>
/// <param name="Native">.NET's version, which is the reference for floats and for special values.</param>
/// <param name="Precise">The reference for doubles, or null where <paramref name="Native"/> is exact.</param>
internal sealed record MathsFunction(
    string Name,
    int Arity,
    Func<double, double, double> Native,
    Func<BigFloat, BigFloat, BigFloat>? Precise)
{
    /// <summary>What a program needs first, for those that are not built in.</summary>
    public const string Imports = "import \"std/numbers\"\n";

    public static IReadOnlyList<MathsFunction> All { get; } =
    [
        Unary("sin", Math.Sin, BigMath.Sin),
        Unary("cos", Math.Cos, BigMath.Cos),
        Unary("tan", Math.Tan, BigMath.Tan),
        Unary("asin", Math.Asin, BigMath.Asin),
        Unary("acos", Math.Acos, BigMath.Acos),
        Unary("atan", Math.Atan, BigMath.Atan),
        new("atan2", 2, Math.Atan2, BigMath.Atan2),
        Unary("sinh", Math.Sinh, BigMath.Sinh),
        Unary("cosh", Math.Cosh, BigMath.Cosh),
        Unary("tanh", Math.Tanh, BigMath.Tanh),
        Unary("asinh", Math.Asinh, BigMath.Asinh),
        Unary("acosh", Math.Acosh, BigMath.Acosh),
        Unary("atanh", Math.Atanh, BigMath.Atanh),
        Unary("exp", Math.Exp, BigMath.Exp),
        Unary("log", Math.Log, BigMath.Log),
        Unary("exp2", double.Exp2, x => BigMath.Exp(x * BigMath.Ln2)),
        Unary("log2", Math.Log2, x => BigMath.Log(x) / BigMath.Ln2),
        Unary("log10", Math.Log10, x => BigMath.Log(x) / BigMath.Log(10)),
        Unary("cbrt", Math.Cbrt, BigMath.Cbrt),
        Unary("erf", Erf, BigMath.Erf),
        new("pow", 2, Math.Pow, PrecisePow),
        new("_frem_", 2, (x, y) => x % y, null),
    ];

    /// <summary>The documented bound on the error, in units in the last place.</summary>
    public double Tolerance => Precise is null ? 0 : 1;

    public static MathsFunction Named(string name) => All.Single(function => function.Name == name);

    /// <summary>A call in Winter.</summary>
    public string Call(string x, string y) => Arity == 1 ? $"{Name}({x})" : $"{Name}({x}, {y})";

    /// <summary>
    /// How far a result is from the truth, in units in the last place of the truth. A wrong sign, even of zero, or a
    /// missing or unwanted NaN, is infinitely far.
    /// </summary>
    public double Error(RealFormat format, double x, double y, double result)
    {
        var native = Native(x, y);
        if (double.IsNaN(native) || double.IsNaN(result))
        {
            return double.IsNaN(native) && double.IsNaN(result) ? 0 : double.PositiveInfinity;
        }

        if (double.IsNegative(native) != double.IsNegative(result))
        {
            return double.PositiveInfinity;
        }

        if (double.IsInfinity(result) || double.IsInfinity(native))
        {
            return result == format.Round(native) ? 0 : double.PositiveInfinity;
        }

        var ordinary = IsOrdinary(x) && IsOrdinary(native) && (Arity == 1 || IsOrdinary(y));
        if (format == RealFormat.Float || Precise is null || !ordinary)
        {
            return Math.ScaleB(Math.Abs(result - native), -LastPlace(format, Math.ILogB(native)));
        }

        var truth = Precise(x, Arity == 1 ? 0 : y);
        return (truth - result).Abs().TimesPowerOfTwo(-LastPlace(format, truth.Binade)).ToDouble();
    }

    private static int LastPlace(RealFormat format, int binade) =>
        Math.Max(binade, 1 - format.MaxExponent) - format.Digits + 1;

    private static bool IsOrdinary(double value) => double.IsFinite(value) && value != 0;

    private static MathsFunction Unary(string name, Func<double, double> native, Func<BigFloat, BigFloat> precise) =>
        new(name, 1, (x, _) => native(x), (x, _) => precise(x));

    /// <summary>.NET has none. The series gives some 45 bits, and past 6 the result rounds to 1.</summary>
    private static double Erf(double x)
    {
        if (!(Math.Abs(x) < 6))
        {
            return double.IsNaN(x) ? x : Math.Sign(x);
        }

        var (term, sum) = (x, x);
        for (var divisor = 3; divisor < 250; divisor += 2)
        {
            sum += term *= 2 * x * x / divisor;
        }

        return sum * (Math.Exp(-x * x) * 2 / Math.Sqrt(Math.PI));
    }

    private static BigFloat PrecisePow(BigFloat x, BigFloat y) =>
        BigMath.Exp(y * BigMath.Log(x.Abs())) * (x.Sign < 0 && !y.Round().IsEven ? -1 : 1);
}

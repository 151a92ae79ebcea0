using System.Globalization;
using Winter.Coefficients;
using Xunit.Abstractions;

namespace Winter.Tests.Library;

public sealed class MathsAccuracyTests(ITestOutputHelper output)
{
    /// <summary>A float's reference is a hardware double, and so is about this much quicker than a double's.</summary>
    private const int FloatSamplesPerDoubleSample = 20;

    private static readonly int Samples =
        int.Parse(Environment.GetEnvironmentVariable("WINTER_MATHS_SAMPLES") ?? "2000", CultureInfo.InvariantCulture);

    public static TheoryData<string, string> Functions()
    {
        var pairs = new TheoryData<string, string>();
        foreach (var function in MathsFunction.All)
        {
            pairs.Add(function.Name, "float");
            pairs.Add(function.Name, "double");
        }

        return pairs;
    }

    [Theory]
    [MemberData(nameof(Functions))]
    public void StaysWithinItsBound(string name, string type)
    {
        var (function, format) = (MathsFunction.Named(name), RealFormat.Named(type));
        var inputs = MathsSweep.Inputs(function, format, Samples * format.Choose(FloatSamplesPerDoubleSample, 1));

        var (error, (x, y), result) = new CompiledMaths(function, format).Kernel(inputs)
            .Zip(inputs, (result, input) => (Error: function.Error(format, input.X, input.Y, result), input, result))
            .MaxBy(outcome => outcome.Error);

        var report = $"{type} {function.Call($"{x:R}", $"{y:R}")} gives {result:R}, which is {error:F3} ULP out";
        output.WriteLine(report);
        Assert.True(error <= function.Tolerance, report);
    }

    [Theory]
    [MemberData(nameof(Functions))]
    public void GivesTheSameBitsOnEveryPathWhateverItsNeighbours(string name, string type)
    {
        var (function, format) = (MathsFunction.Named(name), RealFormat.Named(type));
        var inputs = MathsSweep.Inputs(function, format, 500);
        var compiled = new CompiledMaths(function, format);
        var expected = compiled.Scalar(inputs);

        // In their own order special values lie together, and shuffled they lie among ordinary ones.
        AssertSameBits(expected, compiled.Kernel(inputs));
        int[] order = [.. Enumerable.Range(0, inputs.Length)];
        new Random(1).Shuffle(order);
        (inputs, expected) = ([.. order.Select(i => inputs[i])], [.. order.Select(i => expected[i])]);
        AssertSameBits(expected, compiled.Kernel(inputs));
        AssertSameBits(expected[..400], compiled.Interpreted(inputs[..400]));
        AssertSameBits(expected[..16], compiled.Folded(inputs[..16]));
    }

    [Theory]
    [InlineData("float")]
    [InlineData("double")]
    public void PowIsExactWhereTheResultIsRepresentable(string type)
    {
        var format = RealFormat.Named(type);
        var cases = ExactPowers(format).ToArray();

        var results = new CompiledMaths(MathsFunction.Named("pow"), format).Kernel([.. cases.Select(c => (c.X, c.Y))]);

        Assert.Empty(cases.Where((c, i) => results[i] != c.Power).Take(10));
    }

    [Theory]
    [InlineData("float")]
    [InlineData("double")]
    public void WholeLogarithmsPowersAndRootsAreExact(string type)
    {
        var format = RealFormat.Named(type);
        double[] exponents = [.. Enumerable.Range(format.MinExponent, format.MaxExponent - format.MinExponent + 1)];
        double[] decades = [.. Enumerable.Range(0, format.Choose(11, 23))];
        double[] roots = [.. Enumerable.Range(-255, 511).Select(n => Math.ScaleB(n, n / 8))];

        Assert.Equal(exponents.Select(double.Exp2), Apply("exp2", exponents));
        Assert.Equal(exponents, Apply("log2", exponents.Select(double.Exp2)));
        Assert.Equal(decades, Apply("log10", decades.Select(double.Exp10)));
        Assert.Equal(roots, Apply("cbrt", roots.Select(root => root * root * root)));

        double[] Apply(string name, IEnumerable<double> xs) =>
            new CompiledMaths(MathsFunction.Named(name), format).Kernel([.. xs.Select(x => (x, 0.0))]);
    }

    [Theory]
    [InlineData("float")]
    [InlineData("double")]
    public void ModIsTheRemainderMovedIntoRange(string type)
    {
        var (remainder, format) = (MathsFunction.Named("_frem_"), RealFormat.Named(type));
        var inputs = MathsSweep.Inputs(remainder, format, 5000);
        var compiled = new CompiledMaths(remainder with { Name = "mod" }, format);
        var expected = Array.ConvertAll(inputs, input => Expected(input.X % input.Y, Math.Abs(input.Y)));

        AssertSameBits(expected, compiled.Kernel(inputs));
        AssertSameBits(expected, compiled.Scalar(inputs));

        double Expected(double r, double size) => r < 0
            ? Math.Min(format.Round(r + size), format.Choose(MathF.BitDecrement((float)size), Math.BitDecrement(size)))
            : Math.Abs(r);
    }

    private static IEnumerable<(double X, double Y, double Power)> ExactPowers(RealFormat format)
    {
        var random = new Random(2);
        for (var odd = 1; odd < 4096; odd += 2)
        {
            for (var (n, power) = (1, (double)odd); n < 40 && Math.ILogB(power) < format.Digits; n++, power *= odd)
            {
                var largest = format.MaxExponent - Math.ILogB(power);
                foreach (var exponent in new[] { 0, random.Next(format.MinExponent, largest + 1) / n })
                {
                    var (x, result) = (Math.ScaleB(odd, exponent), Math.ScaleB(power, exponent * n));
                    yield return (x, n, result);
                    yield return int.IsPow2(n) ? (result, 1.0 / n, x) : (-x, n, n % 2 == 0 ? result : -result);
                }
            }
        }

        for (var n = format.MinExponent; n <= format.MaxExponent; n++)
        {
            yield return (2, n, Math.ScaleB(1, n));
            yield return (0.25, -n / 2.0, Math.ScaleB(1, n));
        }

        foreach (var (x, _) in MathsSweep.Inputs(MathsFunction.Named("log"), format, 20_000))
        {
            yield return double.IsNaN(x) ? (x, 0, 1) : (x, 1, x);
        }
    }

    /// <summary>Inside Winter a NaN may have any bits.</summary>
    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(double.IsNaN(value) ? double.NaN : value);

    private static void AssertSameBits(double[] expected, double[] actual) =>
        Assert.Equal(expected.Select(Bits), actual.Select(Bits));
}

using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>
/// Asks the analysis for the ranges of some probes at a place in a program, and then runs the program on every pair of
/// 8-bit arguments, to see that no probe ever leaves its range there.
/// </summary>
public sealed class RangeSoundnessTests
{
    /// <summary>The analysis notes the range of a dividend, so a divisor from here on marks each probe.</summary>
    private const int FirstMark = 1000;

    private const string Header = """
        INF = 1.0f / 0.0f
        EDGES = [floatNaN(), -INF, -3e9f, -9.5f, -2, -1, -0.0f, 0, 0.5f, 1, 2, 2.5f, 9, 9.5f, 3e9f, INF]a
        def escapes(int value, int64 low, int64 high, bool skipsZero) !noinline :
            value < low || value > high || (skipsZero && value == 0) ? 1 : 0

        """;

    private static readonly string[] IntegerProbes =
    [
        "a", "b", "x", "b - x", "x - a", "toInt32(b) - toInt32(x)", "toInt32(x) - toInt32(a)", "x < b ? 1 : 0",
        "x <= b ? 1 : 0", "x == b ? 1 : 0", "x < a ? 1 : 0", "x > a ? 1 : 0", "x + 1 <= b ? 1 : 0",
    ];

    private static readonly string[] FloatProbes =
    [
        "f", "g", "f < 1.0f ? 1 : 0", "f >= 1.0f ? 1 : 0", "f <= 9.0f ? 1 : 0", "f <= g ? 1 : 0", "g < f ? 1 : 0",
        "f == f ? 1 : 0", "g == g ? 1 : 0", "min(f, g)", "max(g, f)", "abs(f)", "f * g", "f - g", "9.0f / f", "sqrt(f)",
    ];

    [Theory]
    [InlineData("a < b", "a + 1")]
    [InlineData("a <= b", "a + 1")]
    [InlineData("a + 1 < b", "a")]
    [InlineData("a - 3 < 9 && b != 0", "a - 3")]
    [InlineData("a != b && a <= b", "b - 1")]
    [InlineData("(a < 5 || a == 9) && (b == 2 || b == 6)", "a ^ b")]
    [InlineData("toUInt32(a) < 200u || toInt8(b) > 100", "a | b")]
    [InlineData("toUInt8(a) > 100 && toUInt16(b) > 200", "a & b")]
    [InlineData("min(a, b) > 3 || max(a, -a) < 2", "max(a, b)")]
    [InlineData("a * b != 0", "a % b")]
    [InlineData("b != 0 && a <= b", "a / b")]
    [InlineData("b > 0", "a % b + b")]
    [InlineData("a < b && a + 9 > 9", "a >> b")]
    [InlineData("a < 9 && b < 9 && b > 0", "a << b")]
    public void AfterAComparisonOfIntegers(string guard, string x) =>
        AssertSoundForBytes(probes => $"{guard} ? (let x = {x} in {probes}) : 0");

    [Theory]
    [InlineData("true", "x < b", "x + 1")]
    [InlineData("a <= b", "x < b", "x + 1")]
    [InlineData("a <= b", "x < b", "x + 2")]
    [InlineData("a <= b && b < 100", "x < b", "x + 2")]
    [InlineData("a <= b && b < 100", "x <= b", "x + 1")]
    [InlineData("a <= b", "x <= b", "x + 1")]
    [InlineData("a <= b", "x != b", "x + 1")]
    [InlineData("a < b && b < 100", "x != b", "x + 2")]
    [InlineData("b < 100", "x != b", "x + 1")]
    [InlineData("a <= b", "x < b", "x - 1")]
    [InlineData("a < b", "x + 1 < b", "x + 1")]
    [InlineData("a < 9", "x != 20", "x + 2")]
    [InlineData("true", "x > b", "x - 1")]
    [InlineData("true", "x >= b", "x - 1")]
    [InlineData("a > 0", "x != 0", "x >> 1")]
    [InlineData("a > 0 && a < b", "x < b", "x * 2")]
    public void OnEachTurnOfALoop(string guard, string goesOn, string next) => AssertSoundForBytes(probes =>
        $@"{guard} ? iterate(\(s, n) -> let x, sum = s in (({next}, sum + {probes}), {goesOn} && n < 260), (a, 0))[1]"
            + " : 0");

    [Theory]
    [InlineData("f < 1.0f || f > 9.0f")]
    [InlineData("f >= 1.0f && f <= 9.0f")]
    [InlineData("f < g || f > 9.0f || g < 1.0f")]
    [InlineData("f >= 1.0f && g <= 9.0f && f < g")]
    [InlineData("g != g || f <= g || g < 2.0f")]
    [InlineData("f == g && g > -2.0f")]
    [InlineData("abs(f) > 2.0f || abs(g) >= 9.0f")]
    public void AfterAComparisonOfFloats(string guard)
    {
        const string Floats = "let f = EDGES[a & 15] g = EDGES[b & 15] in";
        AssertSound("uint8", FloatProbes, probes => $"{Floats} {guard} ? {probes} : 0");
        AssertSound("uint8", FloatProbes, probes => $"{Floats} {guard} ? 0 : {probes}");
    }

    private static void AssertSoundForBytes(Func<string, string> body)
    {
        AssertSound("int8", IntegerProbes, body);
        AssertSound("uint8", IntegerProbes, body);
    }

    private static void AssertSound(string type, string[] probes, Func<string, string> body)
    {
        var function = new Subject(Source(i => $"toInt32({probes[i]}) / {FirstMark + i}")).Lowered;
        var analysis = RangeAnalysis.Thorough(function);
        var claims = function.Body.Descendants()
            .Where(RangeAnalysis.IsSignedDivisionByConstant)
            .ToDictionary(mark => (int)((Constant)mark.Operands[1]).Datum.Bits - FirstMark, analysis.RangeAt);
        string watched = Source(i => $"escapes(toInt32({probes[i]}), {Arguments(claims[i])})");

        int[] escapes = new int[256 * 256];
        WinterProgram.Compile(watched).GetGridKernel<int>("pair", new() { Threads = 1 }).Run(256, 256, escapes);

        int first = escapes.IndexOfAnyExcept(0);
        Assert.True(first < 0, $"pair({first % 256}, {first / 256}) leaves a range:\n{watched}");

        string Source(Func<int, string> probe) => $"""
            {Header}
            def main({type} a, {type} b) int : {body(string.Join(" + ", probes.Select((_, i) => probe(i))))}
            def pair(int x, int y) : {(type == "int8" ? "main(toInt8(x), toInt8(y))" : "main(toUInt8(x), toUInt8(y))")}
            """;
    }

    private static string Arguments(Interval range) =>
        range.IsEmpty ? "1, 0, false" : $"{range.Low}, {range.High}, {(range.SkipsZero ? "true" : "false")}";
}

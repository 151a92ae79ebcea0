using Winter.Binding;
using Winter.Diagnostics;
using Winter.Library;
using Winter.Semantics;
using Winter.Tests.Testing;
using Winter.Text;

namespace Winter.Tests.Binding;

public sealed class NumberWarningTests
{
    private const string Pixel = "struct C { uint8 r, uint8 g, uint8 b } ";

    [Theory]
    [InlineData("def f() double : «365 * 24 * 60 * 60 * 1000»", "wraps to 1471228928", "`365i64`")]
    [InlineData("def f() float : «65536 * 65536»", "wraps to 0", "`65536i64`")]
    [InlineData("def f(int x) : x + «100000 * 100000» * 7", "overflows int", "`100000i64`")]
    [InlineData("DAY = 86400000 YEAR = «DAY * 365»", "overflows int", "`toInt64(DAY)`")]
    [InlineData("def f() : let day = 24 * 3600 * 1000 in «day * 31»", "overflows int", "`toInt64(day)`")]
    [InlineData("def f() : «2147483647 + 1»", "wraps to -2147483648", "i64")]
    [InlineData("def f() : «2147483647 * 2»", "wraps to -2", "i64")]
    [InlineData("def f() : let big = 2147483647 in «big + 1»", "wraps to -2147483648", "Int64")]
    [InlineData("def f(int x) : «(let y = x in 2147483647) + 1»", "wraps to -2147483648", "64")]
    [InlineData("def f(int x) : «x * 0 + 2147483647 + 1»", "wraps to -2147483648", "Int64")]
    [InlineData("def f() : «-2147483648 / -1»", "overflows int", "Int64")]
    [InlineData("def f() : «123456789 * 1000»", "overflows int", "i64")]
    [InlineData("def f() double : «123456789 * 77»", "overflows int", "i64")]
    [InlineData("def f() : «4 * (1 << 30)»", "wraps to 0", "`4i64`")]
    [InlineData("def f() : «3u - 5u»", "overflows uint", "`3u64`")]
    [InlineData("def f() : «200u8 + 100u8»", "wraps to 44", "`200i32`")]
    [InlineData("def f() : «4000000000i64 * 4000000000i64»", "overflows int64", "`4000000000.0`")]
    [InlineData("def f() double : «1 << 31»", "wraps to -2147483648", "Int64")]
    [InlineData("enum E { A = «65536 * 65536» }", "wraps to 0", "i64")]
    public void ConstantsThatOverflow(string marked, string message, string fix) =>
        Check(marked, "W2903", message, fix);

    [Theory]
    [InlineData("def f() : pow(8.0, «1/3»)", "gives 0 before", "`3.0`")]
    [InlineData("def f() : 440.0 * («85/440»)", "gives 0 before", "`440.0`")]
    [InlineData("def f(float c) : «9 / 5» * c + 32", "gives 1 before", "`5.0`")]
    [InlineData("def f(float x) : x * (1 + «1 / 2»)", "gives 0 before", "`2.0`")]
    [InlineData("def f(int n) double : n + «1 / 2»", "gives 0 before", "`2.0`")]
    [InlineData("def f(int a, int b) double : «(a + b) / 2»", "drops its fraction", "`2.0`")]
    [InlineData("def f(int hits, int all) double : 100 * («hits / all»)", "drops its fraction", "`toDouble(hits)`")]
    [InlineData("def f(int n, bool b) double : b ? -(«n / 3») : 1", "drops its fraction", "`3.0`")]
    [InlineData("def f(float x) : let third = «1 / 3» in pow(x, third) + third", "gives 0", "`3.0`")]
    [InlineData("W = 1920 H = 1080 ASPECT = «W / H» def f(float x) : x * ASPECT", "gives 1", "`toDouble(W)`")]
    [InlineData("A = «1 / 3» B = A * 2 def f(double x) : x * B", "gives 0", "`3.0`")]
    [InlineData("float HALF = «1 / 2»", "gives 0", "`2.0`")]
    [InlineData("def f() : [«1 / 4», 0.5]v", "gives 0", "`4.0`")]
    [InlineData("import \"std/glsl\" def f() : vec2(«1 / 3», 1)", "gives 0", "`3.0`")]
    [InlineData("def f() : toFloat(«1 / 3»)", "gives 0", "`3.0`")]
    public void FractionsThatAreLost(string marked, string message, string fix) => Check(marked, "W2904", message, fix);

    [Theory]
    [InlineData("def f() : 1.5 * («10^3»)", "`1e3`")]
    [InlineData("def f() : «2 ^ 16»", "`1 << 16`")]
    [InlineData("def f(int n) : «2^n - 1»", "`1 << n`")]
    [InlineData("def f(int n) : «10 ^ n»", "`pow(10.0, n)`")]
    [InlineData("def f() : «3 * 10^8»", "`1e8`")]
    [InlineData("def f() double : «10^-3»", "`1e-3`")]
    [InlineData("def f(int x) : «3 * x^2 + 1»", "`pow(toDouble(x), 2)`")]
    [InlineData("def f(int a, int b) : «(a - b)^2»", "`pow(toDouble(a - b), 2)`")]
    [InlineData("def f(int r) : 3.14 * («r ^ 2»)", "a product")]
    [InlineData("def f() : «3^20»", "`pow(3.0, 20)`")]
    public void ExclusiveOrAsAPower(string marked, string fix) => Check(marked, "W2905", "not a power", fix);

    [Theory]
    [InlineData(Pixel + "def f(C c) : («c.r + c.g + c.b») / 3", "it is divided", "`toInt32(c.r)`")]
    [InlineData(Pixel + "def f(use C c) : («77 * r + 150 * g + 29 * b») >> 8 - 1", "it is shifted", "`77i32`")]
    [InlineData("def f(uint8 a, uint8 b) : «a * b» / 255", "it is divided", "`toInt32(a)`")]
    [InlineData("def f(uint8 a) : «a * 31» / 255", "it is divided", "`toInt32(a)`")]
    [InlineData("def f(uint8 a, uint8 b) : let s = «a + b» in s % 10", "it is divided", "`toInt32(a)`")]
    [InlineData("def f(uint8 a, uint8 b) : «a + b» > 200", "it is compared", "`toInt32(a)`")]
    [InlineData("def f(uint8 a, uint8 b) : «a + b» == 0", "it is compared", "`toInt32(a)`")]
    [InlineData("def f(uint8 a, uint8 b) : min(«a + b», 255)", "it is compared", "`toInt32(a)`")]
    [InlineData("def f(uint8 a, uint8 b) : abs(«a - b»)", "it is compared", "`toInt32(a)`")]
    [InlineData("import \"std/interpolation\" def f(uint8 a) : clamp(«a + 40», 0, 255)", "it is compared", "(a)")]
    [InlineData("def f(int16 a, int16 b) int : «a * b»", "it is widened", "`toInt32(a)`")]
    [InlineData("def f(uint8 a) : toFloat(«a - 128»)", "it is widened", "`toInt32(a)`")]
    [InlineData("def f(uint8 a) int : «a << 4»", "it is widened", "`toInt32(a)`")]
    [InlineData("def f(varray<int> xs, uint8 x, uint8 y) : xs[«y * 32 + x»]", "an index", "`toInt32(y)`")]
    [InlineData("def f(vector<uint8, 4> a, vector<uint8, 4> b) : («a + b») / 2", "it is divided", "`toInt32(a)`")]
    [InlineData("def f(array<uint8, 4> a) : «sum(a)» / 4", "it is divided", "toInt32")]
    public void NarrowArithmeticThatWraps(string marked, string use, string fix) => Check(marked, "W2906", use, fix);

    [Theory]
    [InlineData("def f() : «1 << 40»", "shifts by 8 and not by 40", "`1i64`")]
    [InlineData("def f() : («1u << 32») - 1u", "shifts by 0 and not by 32", "`1u64`")]
    [InlineData("def f(uint8 high, uint8 low) : («high << 8») | low", "uint8 has 8 bits", "`toInt32(high)`")]
    public void ShiftsPastTheWidth(string marked, string message, string fix) => Check(marked, "W2907", message, fix);

    [Theory]
    [InlineData("def f() int64 : 365 * 24 * 60 * 60 * 1000")]
    [InlineData("def f() : (1 << 31, (1 << 31) - 1, 0u - 1u, ~0, 0x7FFFFFFF + 1, 2166136261u * 16777619u)")]
    [InlineData("def f() : let seed = 12345 in seed * 1103515245 + 12345")]
    [InlineData("def f() : let h = 99991 * 99989 in h ^ (h >> 16)")]
    [InlineData("GOLDEN = 0x9E3779B9 def f() : GOLDEN * 4")]
    [InlineData("BITS = 32 def f() : BITS < 32 ? (1 << BITS) - 1 : -1")]
    [InlineData("def f(int x) : (x << (40 & 31), x * 100000 * 100000)")]
    [InlineData("def f(float x) : (x * (6 / 3), x * (1.0 / 3), x * 1 / 3, x * toFloat(7 / 2))")]
    [InlineData("def f(int x, int w, uint h) : ((x - w / 2) * 0.01, x + x / 4 - x / 100 + 0.5, toFloat(h ^ 5u))")]
    [InlineData("def f(int n) : (toDouble(n / 2), toFloat(n / 8), n / 2)")]
    [InlineData("def f(int n) tuple<double, double, double> : (n / 8 * 8, n * (n + 1) / 2, n / 60 % 60)")]
    [InlineData("def f(varray<double> xs, int n) : let half = n / 2 in xs[half] * half")]
    [InlineData("N = 100 / 3 def f(array<float, N> xs) : sum(xs) / N")]
    [InlineData("def f(int x, int y) : (x ^ y, x ^ 1, x^1, x ^ 2, x^0x2, 0xA ^ 3, 5 ^ 3, (x ^ y) / 255.0)")]
    [InlineData("def f(uint s) : ((s ^ 61) ^ (s >> 16), (s >> 1)^2, (s^2) & 7, 2 ^ (s << 1))")]
    [InlineData("def f(uint8 a, uint8 b) : (a + b, a * b + 1, (a + b) & 15, (a + b) % 16, toInt8(a + b))")]
    [InlineData("def f(uint8 a, uint8 b) : (((a + b) & 0xFF) / 2, (toInt32(a) + b) / 2, (a / 2 + b / 2) / 2)")]
    [InlineData("def f(uint8 a, uint8 b) : (toInt32(255 - a), toInt32(a > b ? a - b : b - a), (a - a / 4) / 2)")]
    [InlineData("def f(uint8 a, uint8 b) : (a + b < a, a - 48 < 10, a + 1 == b, a - b == 0, (max(a, b) - b) / 2)")]
    [InlineData("def f(uint8 a, uint8 b) : ((a * 31 + b) % 13, let h = a * b in h ^ (h >> 3), toInt32((a ^ b) + 1))")]
    [InlineData("def f(uint16 x, int8 s) : ((x * 40503) >> 8, (s << 4) >> 4, -s / 2)")]
    [InlineData("def f() : loop s = 0 for i in 0u8..10u8 : s + toInt32(i * 3)")]
    public void WhatIsMeantDrawsNone(string source) => Bound.Valid(source);

    [Fact]
    public void AGenericWarnsOnceWithAUseThatShowsWhy()
    {
        var warning = Bound.Marked(
            "def mean(a, b) : («a + b») / 2  def f() : (mean(1.0, 2.0), mean(1u8, 2u8), mean(1i16, 2i16))");

        Assert.Equal("in mean(uint8, uint8), used here", warning.Notes[^1].Message);
    }

    [Fact]
    public void ALoopThatIsBoundSeveralTimesWarnsOnce() =>
        Bound.Marked("def f(float x) : loop s = 0 for i in 0..3 : s + x * («1 / 2»)");

    [Fact]
    public void AnExpressionWarnsAndKeepsItsValue()
    {
        var result = Bound.Valid("").BindExpression(new SourceText("expression", "0.5f + 7 / 2"));

        Assert.Equal("W2904", Assert.Single(result.Diagnostics).Code);
        Assert.Equal(3.5, Winter.Lowering.ConstantEvaluator.Evaluate(result.Value!.Body!, 100, 100).Literal!.Floating);
    }

    [Fact]
    public void TheExamplesDrawNone()
    {
        string[] paths = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Examples"), "*.win");

        Assert.NotEmpty(paths);
        Assert.All(paths, path => Bound.Valid(File.ReadAllText(path)));
    }

    /// <summary>The compiler does not check its own library, so this does, on all of it that tests reach.</summary>
    [Fact]
    public void TheLibraryDrawsNone()
    {
        var rest = new Stack<BoundExpression?>(
            from entry in TestPrograms.Sources
            where entry.Key.StartsWith("Standard/", StringComparison.Ordinal)
                || entry.Key.StartsWith("Maths/", StringComparison.Ordinal)
            let program = Bound.Program(entry.Value.Text)
            from line in entry.Value.Text.Split('\n')
            where line.StartsWith("# test:", StringComparison.Ordinal) && line.Contains("=>", StringComparison.Ordinal)
            let expression = line["# test:".Length..line.LastIndexOf("=>", StringComparison.Ordinal)]
            select program.BindExpression(new SourceText("test", expression)).Value?.Body);
        var (warnings, found) = (new NumberWarnings(), new DiagnosticBag());
        HashSet<FunctionSymbol> reached = [];
        while (rest.TryPop(out var node))
        {
            node?.Children.ToList().ForEach(rest.Push);
            if (node is BoundCall { Function: { Body: { } body } function } && reached.Add(function))
            {
                rest.Push(body);
                warnings.Check(body, function.IsLibrary ? found : new DiagnosticBag());
            }
        }

        Assert.Empty(found.Items);
        Assert.Superset(
            LibraryFiles.StandardPaths.Except(["std/classes"]).Select(path => path + ".win").ToHashSet(),
            reached.Select(function => function.Span.Source!.Name).ToHashSet());
    }

    private static void Check(string marked, string code, string message, string fix)
    {
        var warning = Bound.Marked(marked);

        Assert.Equal((DiagnosticSeverity.Warning, code), (warning.Severity, warning.Code));
        Assert.Contains(message, warning.Message, StringComparison.Ordinal);
        Assert.Contains(fix, warning.Notes[0].Message, StringComparison.Ordinal);
        Assert.Contains("meant", warning.Notes[1].Message, StringComparison.Ordinal);
    }
}

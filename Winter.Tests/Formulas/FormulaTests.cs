namespace Winter.Tests.Formulas;

public sealed class FormulaTests
{
    [Theory]
    [InlineData("7 / 2", 3.5)]
    [InlineData("n / 2", 3.5)]
    [InlineData("n / 0", double.PositiveInfinity)]
    [InlineData("quotient(n, 2) + n % 2", 4)]
    [InlineData("10^3", 1000)]
    [InlineData("2 * 3^2 + 1", 19)]
    [InlineData("-2^2", -4)]
    [InlineData("1 -2^2", -3)]
    [InlineData("2^3^2", 512)]
    [InlineData("2^-1", 0.5)]
    [InlineData("(-n)^3", -343)]
    [InlineData("x^0.5 * x^2", 32)]
    [InlineData("3000000000 / 2", 1.5e9)]
    [InlineData("length(\"abc\") * 1.5", 4.5)]
    [InlineData("length(\"abc\")", 3)]
    [InlineData("round(n * 0.145, 2)", 1.02)]
    [InlineData("clamp(n, 0, 5) + max(1, x, 3) + floor(PI)", 12)]
    [InlineData("mean(filter(\\(i) -> i / 2 > 2, 0..n))", 5.5)]
    [InlineData("loop s = 0 for i in 1..3 : s + 1 / i", 1.5)]
    [InlineData("if n > x then n else 0.5", 7)]
    [InlineData("parseDouble($\"{n / 2}\" + \"1\").orElse(0)", 3.51)]
    [InlineData("x^(n / 14) + 2^x + n^2.0", 67)]
    [InlineData("sum(map(\\(i) -> i^2, 1..4)) + greatest([n, 2]a) / 2", 17.5)]
    [InlineData("sqrt(n + 2) + abs(-n) / 7 + min(n, x) + round(n / 2)", 12)]
    [InlineData("n / 2 == 3.5 && n * 1.5 > n && 1 / 4 < 1 / 3 ? 1 : 0", 1)]
    [InlineData("sum([1, n]a / 2) + sum([1, 2]va / 2) + ([1, 1]v / [2, 4]v).y", 5.75)]
    [InlineData("toMap([(\"a\", x)]a).get(\"a\", 0)", 4)]
    public void ArithmeticIsACalculators(string text, double expected) =>
        Assert.Equal(expected, WinterFormula.Compile<Func<int, double, double>>(text, "n", "x")(7, 4));

    [Fact]
    public void WholePowersAreExact()
    {
        var power = WinterFormula.Compile<Func<int, int, double>>("a^b", "a", "b");
        for (int a = 2; a <= 100; a++)
        {
            for (long b = 0, exact = 1; exact < 1L << 53; b++, exact *= a)
            {
                Assert.Equal(exact, power(a, (int)b));
            }
        }
    }

    [Fact]
    public void TheResultTakesTheDelegatesType()
    {
        Assert.Equal(0.25f, WinterFormula.Compile<Func<float, int, float>>("x / n * 0.5", "x", "n")(1, 2));
        Assert.Equal(3.5f, WinterFormula.Compile<Func<float>>("7 / 2")());
        Assert.Equal("ab", WinterFormula.Compile<Func<string, object>>("s + \"b\"", "s")("a"));
        Assert.Equal([1.0, 2.0], WinterFormula.Compile<Func<double[]>>("[1, 2]a")());
        Assert.Null(WinterFormula.Compile<Func<string, int?>>("parseInt(s)", "s")("x"));
        Assert.Equal("W4061", ErrorIn(() => WinterFormula.Compile<Func<Uri>>("1")).Code);
        Assert.Contains(
            "expected int", ErrorIn(() => WinterFormula.Compile<Func<int>>("7 / 2")).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void ALibrarysOperatorsKeepTheirMeaning()
    {
        var options = new WinterOptions
        {
            Library = WinterProgram.Compile("def half(int n) : n / 2 ^ 1"),
            Host = new WinterHost().WithContextFunction("rate", (Uri uri) => uri.Port),
        };

        var formula = WinterFormula.Compile<Func<Uri, int, CancellationToken, int>>("half(n) + rate()", options, "n");

        Assert.Equal(82, formula(new Uri("http://example.org"), 7, default));
    }

    [Theory]
    [InlineData("price * quantty", 1, 9)]
    [InlineData("price +\n  * 2", 2, 3)]
    [InlineData("1 def f() : 2", 1, 3)]
    [InlineData("1) + (2", 1, 2)]
    [InlineData("import \"std/noise\" 1", 1, 8)]
    [InlineData("", 1, 1)]
    public void AnErrorIsLocatedInTheUsersText(string text, int line, int column)
    {
        var at = ErrorIn(() => WinterFormula.Compile<Func<double, int, double>>(text, "price", "quantity")).Location;

        Assert.Equal(("<formula>", line, column), (at.File, at.Line, at.Column));
    }

    [Fact]
    public void NamesMustSuitTheDelegate()
    {
        Assert.Throws<ArgumentException>(() => WinterFormula.Compile<Func<int, int>>("1"));
        Assert.Throws<ArgumentException>(() => WinterFormula.Compile<Func<int, int, int>>("a", "a", "a"));
        Assert.Throws<ArgumentException>(() => WinterFormula.Over<int, int>("1"));
    }

    [Fact]
    public void LimitsAndTokensHold()
    {
        var options = new WinterOptions { MaxSteps = 1000, MaxNestingDepth = 50 };
        var run = WinterFormula.Compile<Func<int, int>>("1 + count(sort(0..n))", options, "n");

        var fault = Assert.Throws<WinterRuntimeException>(() => run(100_000));

        Assert.Equal((FaultKind.StepLimit, "<formula>"), (fault.Kind, fault.Location.File));
        Assert.Equal("W1202", ErrorIn(() => WinterFormula.Parse(string.Join('^', new int[100]), options)).Code);
        Assert.Throws<OperationCanceledException>(
            () => WinterFormula.Compile<Func<int>>("1", null, new CancellationToken(true)));
    }

    [Theory]
    [InlineData("b * a + b * PI", "b a")]
    [InlineData("count / max(length, 1) + sum(values)", "count length values")]
    [InlineData("let a = a + 1 c = a in c + d", "a d")]
    [InlineData("map(sqrt, xs).filter(\\(x) -> x > low).any(isNaN)", "xs low")]
    [InlineData("loop s = start for i in 0..i : s + i", "start i")]
    [InlineData("match o { Some(v) => v, None => w } + v", "o w v")]
    [InlineData("$\"{order.total}\" == t || o == None", "order t o")]
    public void AFormulaListsItsVariables(string text, string expected) =>
        Assert.Equal(expected.Split(' '), WinterFormula.Parse(text).Variables);

    [Fact]
    public void VariablesMayComeFromADictionary()
    {
        var formula = WinterFormula.Parse("a + b");

        Assert.Equal(3, Evaluate(1, 2));
        Assert.Equal(7, Evaluate(3, 4));
        Assert.Equal(1.5, Evaluate(1L, 0.5));
        Assert.Equal("xy", Evaluate("x", "y"));
        Assert.Equal("`b` has no value: it is null", ErrorIn(() => Evaluate(1, null)).Message);
        Assert.Contains("Uri", ErrorIn(() => Evaluate(new Uri("urn:b"), 1)).Message, StringComparison.Ordinal);
        Assert.Equal(5, ErrorIn(() => formula.Evaluate(new Dictionary<string, int> { ["a"] = 1 })).Location.Column);

        object? Evaluate(object? a, object? b) =>
            formula.Evaluate(new Dictionary<string, object?> { ["b"] = b, ["a"] = a, ["unused"] = null });
    }

    [Fact]
    public void ColumnsAreChosenByName()
    {
        const string Text = "isFree ? 0 : round(price * quantity / 3, 2)";
        double[] price = [.. Enumerable.Range(0, 1001).Select(i => i * 0.37)], results = new double[1001];
        int[] quantity = [.. Enumerable.Range(0, 1001).Select(i => i % 7)];
        bool[] isFree = Array.ConvertAll(quantity, n => n == 3);
        var table = new Dictionary<string, KernelColumn>
        {
            ["quantity"] = quantity,
            ["price"] = KernelColumn.Of<double>(price.AsMemory()),
            ["isFree"] = isFree,
            ["unused"] = new byte[1],
        };
        var row = WinterFormula.Compile<Func<double, int, bool, double>>(Text, "price", "quantity", "isFree");

        WinterFormula.Parse(Text).EvaluateColumns(table, results);

        Assert.Equal(results.Select((_, i) => row(price[i], quantity[i], isFree[i])), results);
        WinterFormula.Parse("1 / 2").EvaluateColumns(table, results);
        Assert.All(results, result => Assert.Equal(0.5, result));
        Assert.ThrowsAny<ArgumentException>(
            () => WinterFormula.Parse("price + unused").EvaluateColumns(table, results));
        Assert.Equal(0, Assert.Throws<WinterRuntimeException>(
            () => WinterFormula.Parse("quotient(1, quantity)").EvaluateColumns(table, results)).ElementIndex);
    }

    [Fact]
    public void ColumnsMayHoldText()
    {
        string[] names = ["ann", "bo"], results = new string[2];

        WinterFormula.Parse("toUpper(name)")
            .EvaluateColumns(new Dictionary<string, KernelColumn> { ["name"] = names }, results);

        Assert.Equal(["ANN", "BO"], results);
    }

    [Fact]
    public void AFormulaBoxGetsCompletions()
    {
        var variables = new Dictionary<string, Type> { ["price"] = typeof(double), ["name"] = typeof(string) };

        var analysis = WinterFormula.Analyze("1 / 2 + pri", variables);

        Assert.Contains("double price", analysis.CompletionsAt(11).Select(symbol => symbol.Signature));
        Assert.Contains(
            "toUpper", WinterFormula.Analyze("name.", variables).CompletionsAt(5).Select(symbol => symbol.Name));
        Assert.Equal(9, Assert.Single(analysis.Diagnostics).Location.Column);
        Assert.Equal("double", WinterFormula.Analyze("1 / 2", variables).TypeAt(2));
    }

    internal static Diagnostic ErrorIn(Func<object?> compile) =>
        Assert.Throws<WinterCompileException>(compile).Diagnostics[0];
}

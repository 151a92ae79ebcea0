namespace Winter.Tests.Hosting;

public sealed class CompileLimitTests
{
    private static readonly WinterOptions Strict = new() { Strict = true };

    [Fact]
    public void SourceLength() =>
        AssertBoundary("def f() : 1", new() { MaxSourceLength = 11 }, new() { MaxSourceLength = 10 });

    [Fact]
    public void NestingDepth() => AssertBoundary(
        $"def f() : {new string('(', 20)}1{new string(')', 20)}",
        new() { MaxNestingDepth = 25 },
        new() { MaxNestingDepth = 15 });

    [Fact]
    public void GenericInstances() => AssertBoundary(
        "def id(x) : x def f() : (id(1), id(true), id(1.0), id('a'))",
        new() { MaxGenericInstances = 4 },
        new() { MaxGenericInstances = 3 });

    [Fact]
    public void ConstantSteps() => AssertBoundary(
        "SUM = loop s = 0 for i in 0..1000 : s + i",
        new() { MaxConstantSteps = 20_000 },
        new() { MaxConstantSteps = 1000 });

    [Fact]
    public void ConstantBytes() => AssertBoundary(
        "TABLE = makeVArray(1, 1000i64)", new() { MaxConstantBytes = 5000 }, new() { MaxConstantBytes = 3000 });

    [Fact]
    public void TheStepsOfAllConstantsTogether() => AssertBoundary(
        string.Concat(Enumerable.Range(0, 40).Select(n => $"SUM{n} = loop s = {n} for i in 0..100 : s + i ")),
        new() { MaxConstantSteps = 20_000 },
        new() { MaxConstantSteps = 1000 });

    [Fact]
    public void TheBytesOfAllConstantsTogether() => AssertBoundary(
        string.Concat(Enumerable.Range(0, 8).Select(n => $"TABLE{n} = makeVArray({n}, 1000) ")),
        new() { MaxConstantBytes = 9000 },
        new() { MaxConstantBytes = 7000 });

    [Theory]
    [InlineData("def f(int n) int : n == 0 ? 0 : 1 + f(n - 1)")]
    [InlineData("def f(varray<int> xs, int i) : xs[i]")]
    [InlineData("def f(int a, int b) : a / b")]
    public void StrictMode(string source) => AssertBoundary(source, new(), Strict);

    [Fact]
    public void StrictModeHoldsForWhatIsBoundLater()
    {
        var program = WinterProgram.Compile(
            "def ratio(a, b) : a / b def at(varray<int> xs, int i) : inBounds(xs, i) ? xs[i] : 0", Strict);

        Assert.Equal(0.5, program.Invoke("ratio", 1.0, 2.0));
        Assert.Throws<WinterCompileException>(() => program.Invoke("ratio", 1, 2));
        Assert.Throws<WinterCompileException>(() => program.GetMapKernel<int, int, int>("ratio"));
        Assert.Throws<WinterCompileException>(() => program.Evaluate(@"\(int n) -> 1 / n"));
    }

    [Fact]
    public void TheStaticCostIsEnoughOrSaysWhyThereIsNone()
    {
        const string Source = """
            def bounded(int x) : loop s = x for i in 0..1000 : s * 3 + i
            def open(int n) : loop x = n while x != 1 : x / 2
            """;
        var functions = WinterProgram.Compile(Source).Functions;
        var (bounded, open) = (functions[0].Cost!, functions[1].Cost!);
        var limited = WinterProgram.Compile(
            Source, new WinterOptions { MaxSteps = bounded.Steps, MaxAllocatedBytes = bounded.HeapBytes });

        Assert.InRange(bounded.Steps, 2000, 20_000);
        Assert.Equal(Enumerable.Range(0, 1000).Aggregate(1, (s, i) => (s * 3) + i), limited.Invoke("bounded", 1));
        Assert.Equal((false, long.MaxValue, 2), (open.IsBounded, open.Steps, open.Reason!.Location.Line));
    }

    private static void AssertBoundary(string source, WinterOptions enough, WinterOptions tooLittle)
    {
        WinterProgram.Compile(source, enough);

        var error = Assert.Throws<WinterCompileException>(() => WinterProgram.Compile(source, tooLittle))
            .Diagnostics[0];
        Assert.Equal(("<source>", 1), (error.Location.File, error.Location.Line));
    }
}

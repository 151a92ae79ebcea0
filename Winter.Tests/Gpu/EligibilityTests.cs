using Winter.Gpu.Eligibility;
using static Winter.Tests.Gpu.TestDevices;

namespace Winter.Tests.Gpu;

public sealed class EligibilityTests
{
    private const string Preamble = """
        extern def sample(int i) int
        data List = Nil | Cons(int head, List tail)
        def total(List list) int : match list { Nil => 0, Cons(head, tail) => total(tail) }

        """;

    /// <summary>The error is expected where the marked text starts.</summary>
    [Theory]
    [InlineData("W5001", "def f(int n) int : «makeVArray(n, n)[3]")]
    [InlineData("W5001", "def f(int n, string s) char : «concatStrings(s, s)[n]")]
    [InlineData("W5002", "def f(int n) int : if n < 2 then 1 else n * «f(n - 1)")]
    [InlineData("W5003", "def f(int n, function<int, int> g) int : «g(n)")]
    [InlineData("W5004", "def f(int n) int : 1 + «sample(n)")]
    [InlineData("W5005", "def f(int n) int : match (n > 0 ? «Cons(n, Nil) : Nil) { Nil => 0, Cons(h, t) => h }")]
    [InlineData("W5007", "def f(int n) int : update(«[n]a5000000, n, 1)[n / 2]")]
    [InlineData("W5007", "def f(int n) int : update(«[n]a65537, n, 1)[n / 2]")]
    [InlineData("W5008", "def f(int n, string s) char : «update([\"a\"]a20, n, s)[n / 2][0]")]
    public void WhatIsOutsideTheSubsetIsRefusedWhereItStands(string code, string marked)
    {
        var errors = Refuse(Preamble + marked.Replace("«", "", StringComparison.Ordinal));

        Assert.Contains(
            (code, 4, marked.IndexOf('«', StringComparison.Ordinal) + 1),
            errors.Select(e => (e.Code, e.Location.Line, e.Location.Column)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("!noinline")]
    public void TheErrorShowsTheCallsThatLeadToIt(string attribute)
    {
        var error = Assert.Single(Refuse($"""
            def inner(int n) {attribute} int : makeVArray(n, n)[3]
            def outer(int n) {attribute} int : inner(n) + 1
            def f(int n) float : toFloat(outer(n))
            """));

        Assert.Equal(1, error.Location.Line);
        Assert.Equal(
            [("in `inner`, which `outer` calls here", 2), ("in `outer`, which `f` calls here", 3)],
            error.Notes.Where(note => note.Location is not null).Select(note => (note.Message, note.Location!.Line)));
    }

    [Theory]
    [InlineData("def f(int n) int : if n < 2 then n else f(n - 2)")]
    [InlineData("def twice(g, int x) !noinline int : g(g(x))\ndef f(int n) int : twice(\\(int x) -> x * n, 3)")]
    [InlineData("def f(int n) int : update([n]a65536, n, 1)[n / 2]")]
    [InlineData("def f(int n) int : if false then makeVArray(n, n)[3] else n")]
    public void WhatOptimisationBringsIntoTheSubsetIsAccepted(string source) =>
        Assert.Contains(".entry", Generate(source, GpuKind.Cuda), StringComparison.Ordinal);

    [Fact]
    public void AnArrayThatIsHandedToTooMuchCodeIsRefused()
    {
        Assert.Contains(".entry", Generate(HandedTo(terms: 100), GpuKind.Cuda), StringComparison.Ordinal);
        var error = Assert.Single(Refuse(HandedTo(terms: 12_000)));
        Assert.Equal(("W5008", 1), (error.Code, error.Location.Line));

        static string HandedTo(int terms) => "def f(int n) int : g([n]a20, n)\ndef g(array<int, 20> a, int n) int : "
            + string.Join(" + ", Enumerable.Range(1, terms).Select(i => $"(a[1] ^ (n + {i}))"));
    }

    [Fact]
    public void CodeThatWouldOverflowIlgpusStackIsRefused()
    {
        Assert.Contains(
            ".entry", Generate(Calls(EligibilityCheck.MaxCallDepth - 1), GpuKind.Cuda), StringComparison.Ordinal);
        Assert.Equal("W5009", Assert.Single(Refuse(Calls(EligibilityCheck.MaxCallDepth + 1))).Code);
        Assert.Contains(
            ".entry", Generate(Checks(EligibilityCheck.MaxBranches - 10), GpuKind.Cuda), StringComparison.Ordinal);
        Assert.Equal("W5009", Assert.Single(Refuse(Checks(EligibilityCheck.MaxBranches))).Code);

        static string Calls(int depth) => $"def f(int n) int : g{depth}(n)\ndef g1(int n) !noinline int : n\n"
            + string.Concat(
                Enumerable.Range(2, depth - 1).Select(i => $"def g{i}(int n) !noinline int : g{i - 1}(n) + 1\n"));

        static string Checks(int count) => "def f(int n) int : let a = update([n]a99, 0, 1) in "
            + string.Join(" + ", Enumerable.Range(1, count).Select(i => $"a[n * {i}]"));
    }

    [Fact]
    public void ALongChainOfBranchesIsCutIntoFunctions()
    {
        string chain = string.Concat(
            Enumerable.Range(1, 3000).Select(i => $"if n == {i} then 1000000 / (n + m) + {i} else "));
        int[] output = new int[3];

        WinterProgram.Compile($"def f(int n, int m) int : {chain} -1")
            .GetMapKernel<int, int>("f", On(Simulator))
            .Run([1, 2999, 0], output, 1);

        Assert.Equal([500_001, 3332, -1], output);
    }

    [SkippableFact]
    public void DoubleIsRefusedOnADeviceWithoutIt()
    {
        using var device = Over(OpenLauncher(profile => profile with { HasDouble = false }));
        var program = WinterProgram.Compile("""
            def half(float x) float : toFloat(toDouble(x) * 0.3)
            def f(float x) float : half(x) + 1.0f
            def same(double x) double : x
            def g(float x) float : sin(x) + pow(x, 2.0f)
            """);

        var refusal = Assert.Throws<WinterCompileException>(() => program.GetMapKernel<float, float>("f", On(device)));
        var error = Assert.Single(refusal.Diagnostics);
        Assert.Equal(("W5006", 1, 2), (error.Code, error.Location.Line, error.Notes[0].Location!.Line));
        Assert.Throws<WinterCompileException>(() => program.GetMapKernel<double, double>("same", On(device)));

        float[] output = new float[1];
        program.GetMapKernel<float, float>("g", On(device)).Run([1e10f], output);
        Assert.Equal(program.Invoke("g", 1e10f), output[0]);
    }

    [Fact]
    public void NoFloatFunctionOfTheLibraryNeedsDouble()
    {
        string sum = string.Join(" + ", Library.MathsFunction.All.Select(function => function.Call("x", "y")));

        Assert.DoesNotContain(
            "double",
            Generate($"{Library.MathsFunction.Imports}def f(float x, float y) float : {sum}", GpuKind.OpenCL),
            StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(GpuKind.OpenCL)]
    [InlineData(GpuKind.Cuda)]
    public void NoNameOfTheProgramsReachesGeneratedCode(GpuKind kind)
    {
        const string Source = """
            struct secretType { int secretField }
            def secretCall(secretType secret) !noinline int : secret.secretField
            def f(int secret) int : secretCall(secretType(secret))
            """;

        Assert.DoesNotContain("secret", Generate(Source, kind), StringComparison.Ordinal);
    }

    private static string Generate(string source, GpuKind kind) =>
        GpuCode.Generate(WinterProgram.Compile(source).Functions.Single(function => function.Name == "f"), kind);

    private static IReadOnlyList<Diagnostic> Refuse(string source) =>
        Assert.Throws<WinterCompileException>(() => Generate(source, GpuKind.OpenCL)).Diagnostics;
}

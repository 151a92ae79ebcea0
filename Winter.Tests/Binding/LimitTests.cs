using Winter.Binding;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Tests.Binding;

/// <summary>
/// Each limit on both sides, and programs that would never finish if binding were exponential or recursive.
/// </summary>
public sealed class LimitTests
{
    [Theory]
    [InlineData(3, null)]
    [InlineData(2, "W2501")]
    public void GenericInstances(int limit, string? code) => Check(
        "def id(x) : x def f() : (id(1), id(2), id(true), id('c'))", code, new() { MaxGenericInstances = limit });

    [Theory]
    [InlineData(8, null)]
    [InlineData(9, "W2502")]
    public void NestingOfInferredTypes(int depth, string? code) => Check(
        $"def f(int a0) : let {Each(depth, i => $"a{i + 1} = [a{i}]a ")} in 0",
        code,
        new() { Syntax = new SyntaxLimits(MaxNestingDepth: 8) });

    [Theory]
    [InlineData(16, null)]
    [InlineData(17, "W2502")]
    public void PartsOfATuple(int doublings, string? code) =>
        Check($"def f(int a0) : let {Each(doublings, i => $"a{i + 1} = (a{i}, a{i}) ")} in 0", code);

    [Theory]
    [InlineData(17, null)]
    [InlineData(18, "W2502")]
    [InlineData(60, "W2502")]
    public void PartsOfAStruct(int doublings, string? code) =>
        Check($"struct S0 {{ int x }} {Each(doublings, i => $"struct S{i + 1} {{ S{i} a, S{i} b }} ")}", code);

    [Theory]
    [InlineData(TypeFacts.MaxArrayLength, null)]
    [InlineData(TypeFacts.MaxArrayLength + 1, "W2107")]
    public void ArrayLength(int length, string? code) => Check($"def f(array<int, {length}> xs) : xs[0]", code);

    [Theory]
    [InlineData("X = count(100)", null)]
    [InlineData("X = count(100000)", "W2503")]
    [InlineData("def f() float : count(100)", null)]
    [InlineData("def f() float : count(100000)", "W2503")]
    [InlineData("def f() double : count(100000)", null)]
    [InlineData("def f(array<int, count(100000)> xs) : 0", "W2503")]
    [InlineData("def f(int n) : n / count(100000)", null)]
    public void ConstantSteps(string use, string? code) => Check(
        $"def count(int n) : loop s = 0 while s < n : s + 1 {use}", code, new() { MaxConstantSteps = 20_000 });

    [Theory]
    [InlineData(100, null)]
    [InlineData(100_000, "W2503")]
    public void ConstantBytes(int length, string? code) =>
        Check($"X = makeVArray(1, {length})", code, new() { MaxConstantBytes = 10_000 });

    [Theory]
    [InlineData(10, null)]
    [InlineData(30, "W2504")]
    public void MatchCombinations(int columns, string? code)
    {
        // Every arm tests the last column, so none is settled until all of the others have been split.
        string arms = Each(columns, arm => $"({Each(columns, i => i == arm ? "true, " : "_, ")}true) => 1, ");
        Check($"def f(bool b) : match ({Each(columns, _ => "b, ")}b) {{ {arms} else => 0 }}", code);
    }

    [Theory]
    [InlineData(7, null)]
    [InlineData(8, "W2505")]
    public void ImportDepth(int depth, string? code) => Check("import \"x\"", code, new()
    {
        Syntax = new SyntaxLimits(MaxNestingDepth: 8),
        Resolver = (path, _) => new SourceText(path, path.Length < depth ? $"import \"{path}x\"" : ""),
    });

    [Theory]
    [InlineData("def f<T>(T x) int : f((x, x)) def g() : f(1)", "W2502")]
    [InlineData("def f(x) : f([x]a) + f([x]t) def g() : f(1)", "W2502")]
    [InlineData("data N<T> = Z | C(T a, N<varray<T>> b) def g(N<int> n) : 1", "W2502")]
    [InlineData("def r(f) int : r(\\(x) -> f(x)) def g() : r(\\(x) -> x)", "W2501")]
    public void ARunawayGenericIsOneError(string source, string code) =>
        Check(source, code, new() { MaxGenericInstances = 1000 });

    [Theory]
    [InlineData("def f(float x) float : x", " + x", "")]
    [InlineData("def f() float : 0.5", " + 1", "")]
    [InlineData("def f() int64 : 3000000000", " + 1", "")]
    [InlineData("def f(int n) bool : true", " && 9 / n > #", "")]
    [InlineData("def f(int n) float : ", "if n == # then # else ", "0")]
    [InlineData("def f(int n) : match n { ", "# => #, ", "else => 0 }")]
    [InlineData("def f(float x) : let a0 = 1 ", "a@ = a# + 1 ", "in x * a5000")]
    [InlineData("def f() float : 1.0", ".abs", "")]
    [InlineData("", "def f#(int n) : f@(n) + 1 ", "def f5000(int n) : n")]
    [InlineData("def f0() : 7 ", "def f@() : 1000 / f#() ", "")]
    [InlineData("extern def f0() int ", "def f@() : 1000 / f#() ", "")]
    [InlineData("", "C# = C@ ", "C5000 = 1")]
    [InlineData("", "struct S# { S@ x } def f(S# s) : s.x ", "struct S5000 { }")]
    public void LongChainsNeedNoStack(string start, string link, string end)
    {
        string links = Each(5000, i => link
            .Replace("#", $"{i}", StringComparison.Ordinal)
            .Replace("@", $"{i + 1}", StringComparison.Ordinal));
        Compilation? program = null;
        var thread = new Thread(() => program = Bound.Program(start + links + end), 256 << 10);
        thread.Start();
        thread.Join();
        Assert.Empty(program!.Diagnostics);
    }

    [Theory]
    [InlineData("g(#, 1.0)")]
    [InlineData("(#).g(1.0)")]
    [InlineData("apply(\\(y) -> #, 1.0)")]
    [InlineData("g(#, _)(1.0)")]
    [InlineData("loop s = 0.0 for i in 0..2 : s + (#)")]
    public void NestedOverloadsAreNotExponential(string layer)
    {
        string nested = Enumerable
            .Range(0, 40)
            .Aggregate("1.0", (inner, _) => layer.Replace("#", inner, StringComparison.Ordinal));
        Bound.Valid($"""
            def g(float a, float b) : a
            def g(double a, double b) : a
            def apply<T>(function<T, T> f, T x) : f(x)
            def apply(function<float, float> f, float x) : f(x)
            def f() : {nested}
            """);
    }

    [Theory]
    [InlineData("loop s = 0 for i in 0..2 : s + (#)", "x", "")]
    [InlineData("loop s = 0.0 for i in 0..2 : s + (#)", "x", "float")]
    [InlineData("fold(\\(s, i) -> s + #, [x]a, 0.0)", "x", "float")]
    [InlineData("step(\\(xs) -> Cons(#, xs), Nil)", "x", "")]
    public void NorAreNestedTypeVariables(string layer, string innermost, string result)
    {
        string nested = Enumerable
            .Range(0, 30)
            .Aggregate(innermost, (inner, _) => layer.Replace("#", inner, StringComparison.Ordinal));
        var program = Bound.Valid($"""
            data List<T> = Nil | Cons(T head, List<T> tail)
            def step<S>(function<S, S> f, S state) S : f(state)
            def f(float x) {result} : {nested}
            """);
        Assert.Contains("float", program.Functions[0].ReturnType.ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("0.0", "#", "x", "", "double")]
    [InlineData("0.0", "#", "x", "float", "float")]
    [InlineData("0.0", "x + (#)", "x", "float", "float")]
    [InlineData("0", "(#) + s@ * x", "x", "", "float")]
    [InlineData("0.0", "#", "x + toDouble(x)", "float", "W2101")]
    [InlineData("0.0", "#", "x + missing", "", "W2001")]
    public void NorAreLoopsThatReadTheStatesOfAllAroundThem(
        string start, string body, string last, string result, string expected)
    {
        const int Depth = 16;
        string nested = Enumerable.Range(0, Depth).Aggregate(
            Each(Depth, i => $"s{i} + ") + last,
            (inner, i) => $"loop s@ = {start} for i in 0..n : {body}"
                .Replace("@", $"{i}", StringComparison.Ordinal)
                .Replace("#", inner, StringComparison.Ordinal));
        var limits = CompileLimits.None with { Work = 300_000_000 };
        using var budget = CompileBudget.Enter(new CompileBudget(limits, default, CancellationToken.None));

        var program = Bound.Program($"def f(float x, int n) {result} : {nested}");

        var found = program.HasErrors
            ? program.Diagnostics.Select(error => error.Code)
            : Trees.Descendants(program.Functions[0].Body!).OfType<BoundLoop>().Select(loop => $"{loop.Type}");
        Assert.Equal(Enumerable.Repeat(expected, program.HasErrors ? 1 : Depth), found);
    }

    [Theory]
    [InlineData("id(#)")]
    [InlineData("(#).id()")]
    [InlineData("Some(#)")]
    [InlineData("Cons(None, #)")]
    [InlineData("(b ? # : Nil)")]
    [InlineData("id(\\(x) -> #)(1)")]
    public void NorAreNestedHoles(string layer)
    {
        string nested = Enumerable
            .Range(0, 40)
            .Aggregate("Nil", (inner, _) => layer.Replace("#", inner, StringComparison.Ordinal));
        Bound.Valid($"""
            data Option<T> = Some(T value) | None
            data List<T> = Nil | Cons(T head, List<T> tail)
            def id<T>(T x) T : x
            def f(bool b) : {nested}
            """);
    }

    [Fact]
    public void ARingOfFunctionsSettlesItsHolesTogether() => Bound.Valid(
        "data Option<T> = Some(T value) | None "
        + Each(2000, i => $"def f{i}(int n) : n == 0 ? None : n > 0 ? f{(i + 1) % 2000}(n) : f{i / 2}(n) "));

    private static string Each(int count, Func<int, string> piece) =>
        string.Concat(Enumerable.Range(0, count).Select(piece));

    private static void Check(string source, string? code, CompilationOptions? options = null) =>
        Assert.Equal(
            code is null ? [] : [code], Bound.Program(source, options).Diagnostics.Select(error => error.Code));
}

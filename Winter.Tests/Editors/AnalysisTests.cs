namespace Winter.Tests.Editors;

/// <summary>In these sources <c>$</c> marks the position, and <c>«</c> each name that refers to the symbol.</summary>
public sealed class AnalysisTests
{
    private const string Shapes = """
        # A point in the plane.
        struct Point { float x, float y }
        data Shape = Circle(float radius) | Empty
        enum Colour { Red, Green = 5 }
        namespace units { INCH = 2.5f def toInches(float cm) : cm / INCH }
        # The distance from the origin.
        # test: norm(Point(3, 4)) => 5.0f
        def norm(Point p) : sqrt(p.x * p.x + p.y * p.y)
        def scale(Point p, float k) : Point(p.x * k, p.y * k)

        """;

    [Theory]
    [InlineData("def f(Point p) : no$rm(p)", "def norm(Point p) float")]
    [InlineData("def f(Point p) : p.norm$", "def norm(Point p) float")]
    [InlineData("def f(Point p) : p.$y", "float y")]
    [InlineData("def f(use Point p) : $y", "float y")]
    [InlineData("def f(Point p) : p with { $y = 1 }", "float y")]
    [InlineData("def f(Po$int p) : 1", "struct Point { float x, float y }")]
    [InlineData("def f(float x) : let $k = x * 2 in k", "float k")]
    [InlineData("def f(float c) : loop z = 0.1 for i in 0..3 : $z * c", "float z")]
    [InlineData("def f(Shape s) : match s { Cir$cle(r) => r, Empty => 0 }", "Circle(float radius) Shape")]
    [InlineData("def f(Shape s) : match s { Circle(r) => $r, Empty => 0 }", "float r")]
    [InlineData("def f() : Colour::Gr$een", "Colour::Green")]
    [InlineData("def f() : Col$our::Green", "enum Colour")]
    [InlineData("def f() : units::IN$CH", "float units::INCH")]
    [InlineData("def f(varray<Point> ps) : map(no$rm, ps)", "def norm(Point p) float")]
    [InlineData(@"def f(varray<Point> ps) : map(\(p) -> $p.x, ps)", "Point p")]
    [InlineData("def id($v) : v  def f() : (id(1), id(true))", "int | bool v")]
    [InlineData("def unused(v, Point p) : v * p.$x", "float x")]
    [InlineData("def g(int n) : 1  def g(bool b) : 2  def f() : $g(true)", "def g(bool b) int")]
    [InlineData("def f(float x) : let año = x in (a$ño +", "float año")]
    [InlineData("def f(Point p) : no$rm(p, 1, 2)", "def norm(Point p) float")]
    [InlineData("def f(float x) : s$in(x)", "def sin(float x) float")]
    public void ANameHasItsSymbol(string marked, string signature)
    {
        var (analysis, offset) = Analyze(Shapes + marked);

        Assert.Equal(signature, analysis.SymbolAt(offset)?.Signature);
    }

    [Theory]
    [InlineData("def f(Point p) : $norm(p)", "The distance from the origin.", null)]
    [InlineData("def f($Point p) : 1", "A point in the plane.", null)]
    [InlineData("# Twice.\nTWO = units::INCH * 2 def f() : $TWO", "Twice.", "5.0f")]
    [InlineData("$HOME = Point(1, 2)", null, "Point(1.0f, 2.0f)")]
    [InlineData("$NAME = \"Ann\"", null, "\"Ann\"")]
    [InlineData("$TABLE = [1]a1000000", null, null)]
    [InlineData("def f() : Colour::$Green", null, "5")]
    public void ASymbolHasItsCommentAndValue(string marked, string? comment, string? value)
    {
        var (analysis, offset) = Analyze(Shapes + marked);
        var symbol = analysis.SymbolAt(offset)!;

        Assert.Equal((comment, value), (symbol.Documentation, symbol.Value));
    }

    [Theory]
    [InlineData("def f(float x) : x * 0$.5", "float")]
    [InlineData("def f(float x) : x $< 0.5", "bool")]
    [InlineData("def f(Point p) : sca$le(p, 2)", "Point")]
    public void AnExpressionHasItsType(string marked, string type)
    {
        var (analysis, offset) = Analyze(Shapes + marked);

        Assert.Equal(type, analysis.TypeAt(offset));
    }

    [Theory]
    [InlineData("def f(int «n) : let m = «n$ in let n = m in n")]
    [InlineData("def f(int n) : let «a = n a2 = «a$ in a2")]
    [InlineData("struct «P { int a }  def f(«P$ p) «P : match p { «P(a) => «P(a) }")]
    [InlineData("struct P { int «a }  def f(use P p, P q) : q with { «a = «a + q.«a$ + «a(q) }")]
    [InlineData("def «g(int n) : 1  def g(bool b) : 2  def f() : «g$(1) + g(true) + (2).«g")]
    [InlineData("data D = «A | B(int n)  data E = A | C  def f(D d) D : match d { «A$ => D::«A, _ => «A }")]
    [InlineData("enum «E { A }  def f(«E e) : e == «E$::A")]
    [InlineData("enum E { «A, B }  def f(E e) : match e { «A => E::«A$, B => e }")]
    [InlineData("«N = 3  def f(array<int, «N> a) : match a[0] { «N$ => «N, _ => 0 }")]
    [InlineData("def f<«T>(«T a) «T$ : a  def g<T>(T a) : a")]
    [InlineData("namespace a { def «f() : 1  def g() : «f() }  def f() : a::«f$()")]
    [InlineData(@"def «g() : 1  def unused(xs) : map(\(x) -> x + «g$(), xs)")]
    public void ReferencesAreTheNamesThatMeanTheSymbol(string marked)
    {
        var (analysis, offset) = Analyze(marked.Replace("«", ""));
        string[] pieces = marked.Replace("$", "").Split('«');
        var expected =
            Enumerable.Range(1, pieces.Length - 1).Select(count => pieces[..count].Sum(piece => piece.Length));

        Assert.Empty(analysis.Diagnostics);
        Assert.Equal(expected, analysis.ReferencesTo(analysis.SymbolAt(offset)!).Select(place => place.Start).Order());
    }

    [Theory]
    [InlineData("def f(Point p) : p.$", "x y norm scale", "sin p Point radius")]
    [InlineData("def f(Point p) : scale(p, 2).n$ + 1", "x norm", "p")]
    [InlineData("def f(varray<Point> ps) : map(\\(p) -> p.$, ps)", "x norm", "ps")]
    [InlineData("def f(varray<Point> ps) : ps.$", "length", "x norm")]
    [InlineData("def f(vector<float, 3> v) : v.$", "x z sin", "w norm")]
    [InlineData("def f(float k) : let a = k in $", "a k norm sin sqrt Point Circle units let", "x INCH")]
    [InlineData("def f(float k) : (let a = k in a) + $", "k", "a")]
    [InlineData("def f(float k) : let a = $ b = 2 in a", "k", "a b")]
    [InlineData("def f<T>(T first, second) : norm(s$", "first second T", "p")]
    [InlineData("def f(Shape s) : match s { Circle(r) => $, Empty => 0 }", "r s", "x")]
    [InlineData("def f() : units::$", "INCH toInches", "norm")]
    [InlineData("def f() : Colour::$", "Red Green", "norm")]
    [InlineData("def f() : Shape::C$", "Circle Empty", "norm")]
    [InlineData("def f(Point p) : p with { x$ = 1 }", "x y", "p")]
    [InlineData("def f(int n) : n\n\nde$", "def struct", "n")]
    [InlineData("def f(int n) : n # a $", "", "n")]
    [InlineData("def f(int n) : \"a $\"", "", "n")]
    [InlineData("def f(int n) : 1.$", "", "n")]
    [InlineData("def f(int n) : loop s = 0 for i in 0..$", "n", "x")]
    public void CompletionOffersWhatMayStandThere(string marked, string offered, string absent)
    {
        var (analysis, offset) = Analyze(Shapes + marked);

        var names = analysis.CompletionsAt(offset).Select(symbol => symbol.Name).ToHashSet();

        Assert.Empty(offered.Split(' ', StringSplitOptions.RemoveEmptyEntries).Except(names));
        Assert.Empty(absent.Split(' ').Intersect(names));
    }

    [Theory]
    [InlineData("def f(Point p) : scale($", "Point p")]
    [InlineData("def f(Point p) : scale(p, $", "float k")]
    [InlineData("def f(Point p) : scale(p, norm(p)$", "float k")]
    [InlineData("def f(Point p) : scale(p, norm($p))", "Point p")]
    [InlineData("def f(Point p) : p.scale($)", "float k")]
    [InlineData("def f() : Point(1, $)", "float y")]
    [InlineData("def f(function<int, tuple<int, int>, int> g) : g(1, $", "tuple<int, int>")]
    [InlineData("def f(Point p) : scale(p, 1)$", null)]
    public void ACallShowsTheParameterAtThePosition(string marked, string? parameter)
    {
        var (analysis, offset) = Analyze(Shapes + marked);

        var call = analysis.CallAt(offset);

        var overload = call?.Overloads[call.Overload];
        Assert.Equal(parameter, overload?.Function.Signature[overload.Parameters[call!.Argument]]);
    }

    [Fact]
    public void InferredTypesStandWhereTheyWouldBeWritten()
    {
        const string Source = "K = 2 def f(float x) : let a, b = (x, K) in loop s = 0 for i in 0..b : s + a";

        string typed = Analyze(Source + "$").Analysis.InferredTypes.OrderByDescending(type => type.Offset).Aggregate(
            Source, (text, type) => text.Insert(type.Offset, type.IsResult ? $" {type.Type}" : $"{type.Type} "));

        Assert.Equal(
            "int K = 2 def f(float x) float : let float a, int b = (x, K) in loop float s = 0 for int i in 0..b : s + a",
            typed);
    }

    [Fact]
    public void DefinitionsHoldTheirMembers() => Assert.Equal(
        ["Point(x y)", "Shape(Circle Empty)", "Colour(Red Green)", "units(INCH toInches)", "norm()", "scale()",
            "broken()"],
        Analyze(Shapes + "def broken(int n) : n + $").Analysis.Definitions
            .Select(symbol => $"{symbol.Name}({string.Join(' ', symbol.Members.Select(member => member.Name))})"));

    [Theory]
    [InlineData("def f(float radius) : radus * 2")]
    [InlineData("struct P { float width } def f(P p) : p.widht")]
    [InlineData("def f(flaot x) : x")]
    [InlineData("def f(float x) : sqr(x)")]
    [InlineData("enum E { Red } def f() : E::Redd")]
    [InlineData("# A title.\n\ndef f() : PI")]
    [InlineData("def f(float x) : mix(x, 1, 0.5)")]
    [InlineData("def f(float x) : let k = 0.1 in x == k")]
    [InlineData("def lerp(a, b, time) : a + (b - a) * tiem")]
    public void AFixMendsItsDiagnostic(string source)
    {
        var fix = Assert.Single(Analyze(source + "$").Analysis.Diagnostics).Fixes[0];

        string mended = source[..fix.Location.Start] + fix.Text + source[fix.Location.End..];

        Assert.Empty(WinterProgram.Compile(mended).Warnings);
    }

    [Theory]
    [InlineData("def lerp(a, b, t) : a + (b - a) * tt", "tt")]
    [InlineData("def f(a) : nothing(a)", "nothing")]
    [InlineData(@"def f(xs) : map(\(x) -> map(\(y) -> x + y + z, xs), xs)", "z")]
    [InlineData("def f<T>(T a) : let Tt b = a in b", "Tt")]
    [InlineData("def f(a) : loop s = a for i in 0..n : s + i", "n")]
    [InlineData("def f(a) : match a { (p, q) => p + q + r }", "r")]
    [InlineData("def f(use v) : x + v.anything", null)]
    [InlineData("def f<T, N>(array<T, N> a) : loop s = a[0] for i in 1..N : s + a[i]", null)]
    [InlineData("def f(a) : 1 + true + a", null)]
    public void AnUnknownNameInAnUnusedGenericIsAWarning(string source, string? name) => Assert.Equal(
        name is null ? [] : [$"W2930 {name}"],
        WinterProgram.Compile(source)
            .Warnings.Select(each => $"{each.Code} {source[each.Location.Start..each.Location.End]}"));

    [Fact]
    public void AnExpressionSeesItsProgramAndItsHost()
    {
        var host = new WinterHost().WithFunction("discount", (float price) => price / 2);
        var program = WinterProgram.Compile(Shapes, new WinterOptions { Host = host });
        const string Typed = "discount(Point(1, 2).";

        var analysis = WinterAnalysis.OfExpression(Typed, program);

        Assert.Equal("def discount(float price) float", analysis.SymbolAt(0)!.Signature);
        Assert.Contains("norm", analysis.CompletionsAt(Typed.Length).Select(symbol => symbol.Name));
        Assert.Contains(
            "discount", WinterAnalysis.OfExpression("", program).CompletionsAt(0).Select(symbol => symbol.Name));
        Assert.NotEmpty(analysis.Diagnostics);
    }

    [Fact]
    public void EveryQuestionHasAnAnswerAtEachStageOfTyping()
    {
        string whole =
            Shapes + @"def f(use Point p, xs) : loop s = 0 for q in map(\(v) -> v.norm, xs) : s + (p with { x = q }).y";
        int symbols = 0;

        for (int length = 0; length <= whole.Length; length += 3)
        {
            var analysis = WinterAnalysis.Of(new WinterSource("typed.win", whole[..length]));
            _ = (analysis.Definitions, analysis.InferredTypes, analysis.CompletionsAt(length));
            for (int offset = length % 5; offset <= length; offset += 5)
            {
                _ = (analysis.TypeAt(offset), analysis.CallAt(offset));
                if (analysis.SymbolAt(offset) is { } symbol)
                {
                    _ = (symbol.Documentation, symbol.Value, symbol.Extent);
                    Assert.Contains(
                        analysis.ReferencesTo(symbol), place => place.Start <= offset && offset <= place.End);
                    symbols++;
                }
            }
        }

        Assert.InRange(symbols, 1000, int.MaxValue);
    }

    [Fact]
    public void AHostsDescriptionChecksWhatTheHostWould()
    {
        var host = new WinterHost()
            .WithType<FileAccess>()
            .WithConstant("shop::NAME", "a \"b\"\n")
            .WithConstant("ORIGIN", new Place(1, 2))
            .WithFunction("shop::tax::rate", (Place @in, DayOfWeek day) => 0.2);
        const string Script = """
            def f() : shop::tax::rate(ORIGIN, DayOfWeek::Monday) * length(shop::NAME)
            def g(FileAccess a) : (a & FileAccess::Read) != 0 ? ORIGIN.north : 0
            """;

        var described = WinterProgram.Compile(host.Describe());

        Assert.Equal(
            WinterProgram.Compile(Script, new WinterOptions { Host = host }).Functions.Select(each => each.ReturnType),
            WinterProgram.Compile(Script, new WinterOptions { Library = described })
                .Functions.Select(each => each.ReturnType));
        Assert.Equal("a \"b\"\n", described.Evaluate("shop::NAME").ToObject());
    }

    private static (WinterAnalysis Analysis, int Offset) Analyze(string marked) =>
        (WinterAnalysis.Of(new WinterSource("test.win", marked.Replace("$", ""))), marked.IndexOf('$'));

    public readonly record struct Place(float East, float North);
}

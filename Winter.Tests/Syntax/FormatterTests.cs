using Winter.Library;

namespace Winter.Tests.Syntax;

/// <summary>How each construct is laid out.</summary>
public sealed class FormatterTests
{
    [Theory]
    [InlineData("def  f < Real T,N > ( use array < T,N+1 > x ):1", "def f<Real T, N>(use array<T, N + 1> x) : 1")]
    [InlineData("def f(x,y)! noinline T:x [ 0 ]*-y", "def f(x, y) !noinline T : x[0] * -y")]
    [InlineData("x=a>>1>=~b&&!c||@ d!=+ e", "x = a >> 1 >= ~b && !c || @d != +e")]
    [InlineData("x=n -1+ - 2.0.abs+-2- - -y", "x = n - 1 + - 2.0.abs + -2 - - -y")]
    [InlineData("x=(5 .f,1. ..2,0 .. n+1)", "x = (5 .f, 1. ..2, 0..n + 1)")]
    [InlineData("x=if ( a,[ 1 ]t,a::b . c( ) )", "x = if(a, [1]t, a::b.c())")]
    [InlineData("x=if(a) -1 else\\ ( k )->k with{y=1}", "x = if (a) -1 else \\(k) -> k with { y = 1 }")]
    [InlineData("x=match a{( S ( b ),-1 )=>1,[ _ ]t=>2,}", "x = match a { (S(b), -1) => 1, [_]t => 2, }")]
    [InlineData("x=if let S (b)=a then b else 0", "x = if let S(b) = a then b else 0")]
    [InlineData("x=loop s=0 for i in reverse 0..9 while s<9:s", "x = loop s = 0 for i in reverse 0..9 while s < 9 : s")]
    [InlineData("global typeof (y) x=1", "global typeof(y) x = 1")]
    [InlineData("data O<T>=S (T v)|N", "data O<T> = S(T v) | N")]
    [InlineData("class R=float|baseof (V)", "class R = float | baseof(V)")]
    [InlineData("enum E:uint{A=1,B}", "enum E : uint { A = 1, B }")]
    [InlineData("literals\nfloat", "literals float")]
    [InlineData("def f(float\nx)\n: g\n(x\n, x)", "def f(float x) : g(x, x)")]
    [InlineData("x = f(/* a */1/* b */,2)# c  ", "x = f(/* a */ 1 /* b */, 2)  # c")]
    public void SpacesAreRegular(string source, string formatted) => Assert.Equal($"{formatted}\n", Format(source));

    [Theory]
    [InlineData("""
        def f(x) :
            let
                # The first.
                a = 1     # one
                bb = 200  # two

                c =
                    if a > 0 then
                        1
                    else
                        2
            in
                a + bb
                    + c
        """)]
    [InlineData("""
        def f(x) :
            let a = 1
                b = 2
            in a > b ? 1
                : a < b ? -1
                : 0
        """, """
        def f(x) :
            let a = 1
                b = 2
            in
                a > b ? 1
                    : a < b ? -1
                    : 0
        """)]
    [InlineData("""
        namespace n {
            data Shape =
                | Dot
                | Circle(float radius)

            def f(Shape s) : match s {
                Dot => 0,
                Circle(r) =>
                    loop t = r
                        while t > 1 :
                            t / 2,
                # No more.
            }
        }
        """)]
    [InlineData("M = [1, 0,\n0, 1]a", "M = [\n    1, 0,\n    0, 1\n]a")]
    [InlineData("x = a +\nb", "x = a\n    + b")]
    [InlineData("def f(x) : if x then 1\nelse 2", "def f(x) :\n    if x then 1\n    else 2")]
    [InlineData(
        "def f(x) : if x\n(1, 2) else (3, 4)",
        "def f(x) :\n    if x\n        (1, 2)\n    else\n        (3, 4)")]
    [InlineData("x = let a = 1 b = 2 in a", "x =\n    let\n        a = 1\n        b = 2\n    in\n        a")]
    [InlineData("x = match a { 1 => 2,\n3 => 4, _ => 5 }", "x = match a {\n    1 => 2,\n    3 => 4,\n    _ => 5\n}")]
    [InlineData("\n\nimport \"a\" A = 1 B = 2\n\n\n\nC = 3\n\n", "import \"a\"\n\nA = 1\nB = 2\n\nC = 3")]
    public void LinesStartWhereTheAuthorStartedThem(string source, string? formatted = null)
    {
        string flat = string.Join('\n', source.Split('\n').Select(line => line.TrimStart()));

        Assert.Equal($"{formatted ?? source}\n", Format(flat));
    }

    [Fact]
    public void ALongLineIsBrokenAtItsOutermostConstruct()
    {
        string name = new('a', 50);

        Assert.Equal(
            $"def f(x) :\n    g({name}, 1) * 2 + {name}\n        + {name} * 2\n",
            Format($"def f(x) : g({name}, 1) * 2 + {name} + {name} * 2"));
    }

    [Theory]
    [InlineData("", "")]
    [InlineData(" \n\n", "")]
    [InlineData("  # only", "# only\n")]
    [InlineData("A=1\r\nB=\"x\ny\"\r\n", "A = 1\r\nB = \"x\ny\"\r\n")]
    [InlineData("A=1\rB=2", "A = 1\rB = 2\r")]
    [InlineData("\uFEFFA=1", "\uFEFFA = 1\n")]
    public void TheEdgesOfAFileAreKept(string source, string formatted) => Assert.Equal(formatted, Format(source));

    [Fact]
    public void ASyntaxErrorIsThrown() => Assert.Equal(
        "W1101", Assert.Single(Assert.Throws<WinterCompileException>(() => Format("x=1 +")).Diagnostics).Code);

    /// <summary>To mend this, run <c>winter fmt Winter.Core/Library examples</c>.</summary>
    [Fact]
    public void TheLibraryAndTheExamplesAreFormatted()
    {
        var library = typeof(Diagnostic).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".win", StringComparison.Ordinal))
            .Select(name => new WinterSource(name, LibraryFiles.Read(name).Text));
        var examples = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Examples"), "*.win");
        WinterSource[] sources = [.. library, .. examples.Select(WinterSource.FromFile)];

        Assert.NotEmpty(examples);
        Assert.All(sources, source => Assert.Equal(source.Text, WinterFormatter.Format(source)));
    }

    private static string Format(string text) => WinterFormatter.Format(new WinterSource("test.win", text));
}

using System.Text;

namespace Winter.Tests.Hosting;

public sealed class SourceTests : IDisposable
{
    private readonly string folder = Directory.CreateTempSubdirectory("winter").FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Fact]
    public void NamedSourcesSeeEachOtherAndAreNamedInFaults()
    {
        var program = WinterProgram.Compile(
            [new("main.win", "def f(int x) : g(x)"), new("parts.win", "\ndef g(int x) : 6 / x")]);

        Assert.Equal(3, program.Invoke("f", 2));
        Assert.StartsWith("parts.win:2:", Assert.Throws<WinterRuntimeException>(() => program.Invoke("f", 0)).Message);
    }

    [Fact]
    public void AnEditorGetsDiagnosticsWithNoException()
    {
        Assert.False(
            WinterProgram.TryCompile("def f() : nothing\ndef g() : 1 +", null, out var broken, out var errors));
        Assert.True(WinterProgram.TryCompile("def f() : 1.0e45f", null, out var sound, out var warnings));

        Assert.Null(broken);
        Assert.Equal([1, 2], errors.Select(error => error.Location.Line));
        Assert.Equal(DiagnosticSeverity.Warning, Assert.Single(warnings).Severity);
        Assert.Equal(warnings, sound.Warnings);
    }

    [Fact]
    public void ALibraryIsSharedAndMayBeHidden()
    {
        var host = new WinterHost().WithFunction("seed", () => 100);
        var library = WinterProgram.Compile(
            "struct P { int x } def base() : seed() def get(P p) : p.x + base()", new WinterOptions { Host = host });
        var options = new WinterOptions { Library = library };

        var first = WinterProgram.Compile("def base() : 0 def make() : P(1 + base())", options);
        var second = WinterProgram.Compile("def use(P p) : get(p) + seed()", options);

        Assert.Equal((0, 100), (first.Invoke("base"), second.Invoke("base")));
        Assert.Equal(201, second.Invoke("use", first.Invoke("make")));
    }

    [Fact]
    public void NoFileIsReadUnlessTheHostAllowsIt()
    {
        Write("parts/a.win", "import \"b.win\" def a() : b()");
        Write("parts/b.win", "def b() : \"é\"", Encoding.Unicode);
        var main = WinterSource.FromFile(
            Write("main.win", "import \"parts/a.win\" import \"parts/../parts/b.win\" def f() : a()"));

        Assert.Throws<WinterCompileException>(() => WinterProgram.Compile([main]));
        Assert.Equal(
            "é",
            WinterProgram.Compile([main], new WinterOptions { ImportResolver = WinterSource.ResolveFile }).Invoke("f"));
    }

    [Fact]
    public void AResolverCanBeKeptToAFolder()
    {
        Write("mods/a.win", "import \"deep/b.win\"");
        Write("mods/deep/b.win", "import \"../c.win\"");
        Write("mods/c.win", "def c() : 3");
        string outside = Write("mods-private/d.win", "def d() : 4").Replace('\\', '/');
        var options = new WinterOptions { ImportResolver = WinterSource.ResolveUnder(Path.Combine(folder, "mods")) };

        Assert.Equal(3, WinterProgram.Compile("import \"a.win\"", options).Invoke("c"));
        Assert.All(
            ["../mods-private/d.win", outside, "missing.win", @"a\u{0}", ""],
            path => Assert.False(WinterProgram.TryCompile($"import \"{path}\"", options, out _, out _)));
    }

    [Fact]
    public void ConstantsCanBeOverridden()
    {
        const string Source = "float GAIN = 1 DOUBLED = GAIN * 2 def f() : DOUBLED";

        Assert.Equal(6f, WinterProgram.Compile(Source, Overriding("GAIN", "3")).Invoke("f"));
        Assert.Throws<WinterCompileException>(() => WinterProgram.Compile(Source, Overriding("GAIN", "true")));
        Assert.Throws<WinterCompileException>(() => WinterProgram.Compile(Source, Overriding("GIAN", "3")));

        static WinterOptions Overriding(string name, string value) =>
            new() { ConstantOverrides = new Dictionary<string, string> { [name] = value } };
    }

    [Fact]
    public void AProgramListsWhatItDefines()
    {
        var program = WinterProgram.Compile("""
            struct P { real x }
            data D = A | B(int n)
            enum E { One, Two }
            N = 3
            def twice(x) : x + x
            def norm(P p, int n) : p.x
            extern def noise(float x) float
            """);

        Assert.Equal(
            [("norm", false, false), ("noise", false, true), ("twice", true, false)],
            program.Functions.Select(f => (f.Name, f.IsGeneric, f.IsExtern)));
        Assert.Equal(["P p", "int n"], program.Functions[0].Parameters.Select(parameter => parameter.ToString()));
        Assert.Equal(("double", 6), (program.Functions[0].ReturnType, program.Functions[0].Location!.Line));
        Assert.Equal(
            ["Struct P double x", "Data D A B", "Enum E One Two"],
            program.Types.Select(type => string.Join<object>(' ', [type.Kind, type, .. type.Fields, .. type.Cases])));
        Assert.Equal("int N", Assert.Single(program.Constants).ToString());
    }

    [Fact]
    public void TheIrIsShownOptimised()
    {
        var program = WinterProgram.Compile("def inner(int x) : x * (6 * 7) def outer(int x) : inner(x) + 1");

        Assert.Contains("42", program.GetIr("outer"));
        Assert.DoesNotContain("inner", program.GetIr("outer"));
        Assert.Contains("inner", program.GetIr());
        Assert.Throws<WinterCompileException>(() => program.GetIr("other"));
    }

    private string Write(string name, string text, Encoding? encoding = null)
    {
        string path = Path.Combine(folder, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text, encoding ?? Encoding.UTF8);
        return path;
    }
}

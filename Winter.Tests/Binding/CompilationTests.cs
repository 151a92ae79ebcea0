using System.Runtime.CompilerServices;
using Winter.Binding;
using Winter.Ir;
using Winter.Library;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Tests.Binding;

public sealed class CompilationTests
{
    private const string Library = "def tag(int n) : 1 def tag_of(x) : tag(x) def twice<T>(T x) : x + x BASE = 10";

    [Theory]
    [InlineData(true, true, "tuple<double, double>")]
    [InlineData(false, true, "tuple<float, double>")]
    [InlineData(true, false, "tuple<double, float>")]
    public void TheOptionsDecideRealAndLiteralsApart(bool real, bool literals, string type)
    {
        var program = Bound.Valid(
            "X = (toReal(1), 1.0)", new() { RealIsDouble = real, FloatLiteralsAreDouble = literals });
        Assert.Equal(type, program.Constants[0].Type.ToString());
    }

    [Fact]
    public void SourcesSeeEachOther()
    {
        var program = Compilation.Create([new("a", "def f() : g() + 1"), new("b", "def g() : 2")], new());
        Assert.Equal(3, program.Value("f()").Bits);
    }

    [Fact]
    public void AFileIsImportedOnce()
    {
        var options = Files(("a", "import \"c\" A = C + 1"), ("b", "import \"c\" B = C + 2"), ("c", "C = 10"));
        Assert.Equal(23, Bound.Valid("import \"a\" import \"b\" import \"a\"", options).Value("A + B").Bits);
    }

    [Fact]
    public void ACycleOfImportsIsAnError()
    {
        var error = Assert.Single(
            Bound.Program("import \"a\"", Files(("a", "import \"b\""), ("b", "import \"a\""))).Diagnostics);
        Assert.Equal("b:1:8: error W2012: the imports form a cycle: a -> b -> a", error.ToString());
    }

    [Fact]
    public void AResolverThatFailsGivesADiagnostic()
    {
        var error = Bound.Marked(
            "import «\"a\"»", new() { Resolver = (_, _) => throw new IOException("the disk is gone") });
        Assert.Equal("cannot import \"a\": the disk is gone", error.Message);
    }

    [Fact]
    public void TheStandardLibraryNeedsNoResolverAndCanBeHidden()
    {
        var program = Bound.Valid("import \"std/numbers\" def radians(x) : 7");
        Assert.Equal(16, program.Value("square(3) + radians(1.0)").Bits);
    }

    [Fact]
    public void AScriptHidesItsLibraryOnlyFromItself()
    {
        var script = Bound.Valid("def tag(int n) : 2 BASE = 20", new() { Parent = Bound.Valid(Library) });
        Assert.Equal(221, script.Value("BASE * 10 + tag(0) * 10 + tag_of(0)").Bits);
    }

    [Fact]
    public void ALibraryGenericSeesTheScriptsOverloads()
    {
        const string Script = "struct S { int n } def op_add(S a, S b) : S(a.n * b.n) def tag(bool b) : 5";
        var script = Bound.Valid(Script, new() { Parent = Bound.Valid(Library) });
        Assert.Equal(14, script.Value("twice(S(3)).n + tag_of(true)").Bits);
    }

    [Fact]
    public void ALibraryGenericSeesTheLatestOfRepeatedOverloads()
    {
        var first = Bound.Valid("def tag(bool b) : 5", new() { Parent = Bound.Valid(Library) });
        Assert.Equal(6, Bound.Valid("def tag(bool b) : 6", new() { Parent = first }).Value("tag_of(true)").Bits);
    }

    [Fact]
    public void TwoTypesOfOneNameAreToldApart()
    {
        var library = Compilation.Create([new("library", "struct S { } def f(S s) : 1")], new());
        var error = Bound.Marked("struct S { } def g() : f(«S()»)", new() { Parent = library });
        Assert.EndsWith("is from library:1:8, and this one from main.win:1:8", error.Notes[0].Message);
    }

    [Fact]
    public void ManyThreadsShareALibrary()
    {
        var options = new CompilationOptions { Parent = Bound.Valid(Library) };
        Parallel.For(0, 64, i => Assert.Equal(
            (2 * i) + 1, Bound.Valid($"def f() : twice({i}) + truncateToInt(cosh(0.0))", options).Value("f()").Bits));
    }

    [Fact]
    public void ALibraryDoesNotKeepItsScriptsAlive()
    {
        var library = Bound.Valid(Library);
        var source = CompileAndDrop(library);
        GC.Collect();
        Assert.False(source.IsAlive);
        GC.KeepAlive(library);
    }

    [Fact]
    public void DefinitionsAreListed()
    {
        var program =
            Bound.Valid("struct S { } struct G<T> { } namespace n { def f(S s) : 1 } def g<T>(T x) T : x C = 1");
        Assert.Equal("n::f(S s) int", Assert.Single(program.Functions).ToString());
        Assert.Equal(("g", "g<T>(T x) T"), Assert.Single(program.GenericFunctions));
        Assert.Equal(("S", "C"), (Assert.Single(program.Types).Name, Assert.Single(program.Constants).Name));
    }

    [Fact]
    public void AFunctionIsFoundByItsArguments()
    {
        var program = Bound.Valid("def f(int64 n) : n def f(bool b) : b def id(x) : x");
        Assert.Same(program.Functions[1], program.FindFunction("f", [PrimitiveType.Bool]).Value);
        Assert.Equal("function<int, int64>", program.FindFunction("f", [PrimitiveType.Int32]).Value!.Type.ToString());
        Assert.Equal("id(char x) char", program.FindFunction("id", [PrimitiveType.Char]).Value!.ToString());
        Assert.Equal("W2201", Assert.Single(program.FindFunction("f", [PrimitiveType.Char]).Diagnostics).Code);
        Assert.Equal(["f(int64 n)", "f(bool b)"], program.Candidates("f"));
    }

    [Fact]
    public void ATypeIsResolvedFromText()
    {
        var type = Bound.Valid("N = 2 type v = vector<real, N>").BindType(new("type", "array<v, N + 1>")).Value;
        Assert.Equal(new ArrayType(new VectorType(PrimitiveType.Double, 2), 3), type);
    }

    [Fact]
    public void AnOverriddenConstantKeepsItsType()
    {
        const string Source = "ZOOM = 1.5f TWICE = ZOOM * 2";
        Assert.Equal(8, Bound.Valid(Source, Setting("ZOOM", "4")).Value("TWICE").Floating);
        Assert.Equal("W2101", Assert.Single(Bound.Program(Source, Setting("ZOOM", "true")).Diagnostics).Code);
        Assert.EndsWith("`ZOOM`?", Assert.Single(Bound.Program(Source, Setting("zoom", "4")).Diagnostics).Message);
    }

    [Fact]
    public void OnlyAPureHostFunctionRunsAtCompileTime()
    {
        Assert.Equal(7, Bound.Valid("def f() float : seven()", Host(isPure: true)).Value("f()").Floating);
        Assert.Equal("W2101", Bound.Marked("def f() float : «seven()»", Host(isPure: false)).Code);
        Assert.False(Bound.Valid("X = seven()", Host(isPure: false)).Constants[0].IsComputed);
    }

    [Fact]
    public void AnExternFunctionIsMatchedWithTheHosts()
    {
        Assert.Equal(7, Bound.Valid("extern def seven() int", Host(isPure: true)).Value("seven()").Bits);
        Assert.Null(Bound.Valid("extern def seven() int def f() : seven()").Functions[0].Host);
        Assert.Equal("W2014", Bound.Marked("extern def «seven»() bool", Host(isPure: true)).Code);
    }

    [Fact]
    public void AHostDeclaresConstantsAndTypes()
    {
        var host = new HostDeclarations
        {
            Constants = [new("TEN", new BoundLiteral(PrimitiveType.Int32, 10)) { IsComputed = true }],
            Structs = [new("Size", new object(), []) { Fields = [new("width", PrimitiveType.Int32)] }],
            Enums = [new("Side", new object(), PrimitiveType.Int32, [new("Left", 3)])],
        };
        var program = Bound.Valid("def f(Size s) : s.width + toInt(Side::Left)", new() { Host = host });
        Assert.Equal(13, program.Value("f(Size(TEN))").Bits);
    }

    [Fact]
    public void TheNewWordsStayNamesWhereverTheyAreDefined()
    {
        const string Names = "struct use { int n } type class = int def typeof(int n) : n + 1 ONE = 1";
        const string User = """
            class TWO = ONE | ONE
            struct Row<N> { array<int, N> cells }
            def f(use v, Row<typeof(1)> row) : v.n + row.cells[1] + TWO + n(v)
            """;
        Compilation[] programs =
        [
            Bound.Valid($"import \"names\" {User}", Files(("names", Names))),
            Bound.Valid($"import \"user\" {Names}", Files(("user", User))),
            Bound.Valid(User, new() { Parent = Bound.Valid(Names) }),
        ];

        Assert.All(programs, program => Assert.Single(program.FunctionsNamed("f")));
        Assert.All(programs, program => Assert.Equal(10, program.Value("f(use(2), Row([0, 5]a))").Bits));
        Assert.All(programs, program => Assert.Equal(4, program.Value("let n = 4 use v = use(3) in n").Bits));
    }

    [Fact]
    public void AHostsTypeMayBeCalledUse()
    {
        var host = new HostDeclarations
        {
            Structs = [new("use", new object(), []) { Fields = [new("n", PrimitiveType.Int32)] }],
        };

        Assert.Equal(7, Bound.Valid("n = 7 def f(use v) : n", new() { Host = host }).Value("f(use(1))").Bits);
    }

    [Fact]
    public void EveryFunctionOfTheCoreLibraryBinds()
    {
        var functions = LibraryFiles.CoreNames.SelectMany(CoreLibrary.Shared.Functions).OfType<FunctionDeclaration>();
        Assert.All(functions.Where(function => !function.IsGeneric), function =>
        {
            CoreLibrary.Shared.Finish(function.Instance!);
            Assert.NotNull(function.Symbol!.Body);
        });
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference CompileAndDrop(Compilation library)
    {
        var source = new SourceText(
            "script", "struct S { } def op_add(S a, S b) : a def f() : (twice(S()), sinh(1.0))");
        Assert.Empty(Compilation.Create([source], new() { Parent = library }).Diagnostics);
        return new WeakReference(source);
    }

    private static CompilationOptions Files(params (string Name, string Text)[] files) => new()
    {
        Resolver = (path, _) =>
            files.Where(file => file.Name == path).Select(file => new SourceText(path, file.Text)).Single(),
    };

    private static CompilationOptions Setting(string name, string value) =>
        new() { ConstantOverrides = new Dictionary<string, SourceText> { [name] = new("setting", value) } };

    private static CompilationOptions Host(bool isPure) => new()
    {
        Host = new() { Functions = [new("seven", []) { ReturnType = PrimitiveType.Int32, Host = new Seven(isPure) }] },
    };

    private sealed class Seven(bool isPure) : HostFunction("seven", [], [IrType.I32], isPure, 1)
    {
        public override Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site) => [new Datum(7)];
    }
}

using System.Numerics;
using Winter.Tests.Marshalling;

namespace Winter.Tests.Hosting;

public sealed class HostTests
{
    private static readonly WinterHost Shading = new WinterHost()
        .WithContextFunction("position", (in Sample sample) => sample.Position)
        .WithContextFunction("scaled", (Sample sample, float by) => sample.Position.X * by);

    private delegate float Shader(in Sample sample, float gain);

    private delegate int Counting(ref int count);

    private delegate int Reading(ReadOnlySpan<int> row, int column);

    [Fact]
    public void FunctionsAreDelegatesOrStaticMethodsAndMayBeOverloaded()
    {
        int offset = 100;
        var host = new WinterHost()
            .WithFunction("bump", (int x) => x + offset)
            .WithFunction("bump", (string s) => s + "!")
            .WithFunction("upper", "abc".ToUpperInvariant)
            .WithFunction("digits", new Func<string>(42.ToString))
            .WithFunction("maths::root", typeof(Math).GetMethod(nameof(Math.Sqrt))!);

        var program = Compile("""def f(int x) : (bump(x), bump("a"), upper(), digits(), maths::root(9.0))""", host);

        Assert.Equal((101, "a!", "ABC", "42", 3.0), program.Invoke("f", 1));
    }

    [Fact]
    public void AClosureFromAnotherProgramNeverSeesAContextOfTheWrongType()
    {
        var texts = new WinterHost().WithContextFunction("size", (string text) => text.Length);
        var closure = Compile(@"def make() : \() -> size()", texts).Invoke("make");
        var numbers = new WinterHost().WithContextFunction("seed", (long seed) => seed);

        var fault = Assert.Throws<WinterRuntimeException>(
            () => Compile("def f(function<int> g) : g() + seed()", numbers).Invoke("f", 0x1234_5678_9ABCL, closure));

        Assert.Contains("needs a string as context", fault.Message);
        Assert.Equal(3, Compile("def f(function<int> g) : g()", texts).Invoke("f", "abc", closure));
    }

    [Fact]
    public void EveryTargetOfADelegateIsCalled()
    {
        int calls = 0;
        Func<int> both = () => ++calls;
        both += () => ++calls;

        Assert.Equal(2, Compile("def f() : both()", new WinterHost().WithFunction("both", both)).Invoke("f"));
    }

    [Fact]
    public void ACallOfTheHostBoxesNothing()
    {
        var host = Shading.WithFunction("heavier", (Particle p) => p with { Mass = p.Mass + 1 });
        var f = Compile("def f(Particle p) : heavier(p).mass + position().y", host)
            .GetFunction<Func<Sample, Particle, double>>("f");

        Assert.Equal(5, f(new Sample(new Vector2(0, 2)), new Particle { Mass = 2 }));
        Assert.Equal(0, Allocation.Of(() => f(default, default)));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 2)]
    public void OnlyAPureFunctionIsFolded(bool isPure, int callsAtRunTime)
    {
        int calls = 0;
        var host = new WinterHost().WithFunction("g", (int x) => x + (0 * ++calls), isPure);
        var f = Compile("def f() : g(1) + g(1)", host).GetFunction<Func<int>>("f");
        calls = 0;

        Assert.Equal((2, callsAtRunTime), (f(), calls));
    }

    [Fact]
    public void AnExceptionComesWithTheWinterLocation()
    {
        var thrown = new InvalidOperationException("no texture");
        var host = new WinterHost().WithFunction("sample", int (int x) => x < 0 ? throw thrown : x, isPure: true);
        var f = Compile("def f(int x) :\n  1 + sample(x)", host).GetFunction<Func<int, int>>("f");

        var fault = Assert.Throws<WinterRuntimeException>(() => f(-1));

        Assert.Equal((FaultKind.HostFunction, 2, 7), (fault.Kind, fault.Location.Line, fault.Location.Column));
        Assert.Same(thrown, fault.InnerException);
        Assert.Contains("the host's function 'sample' threw InvalidOperationException: no texture", fault.Message);
        Assert.Equal(3, f(2));
    }

    [Fact]
    public void ANullResultIsAFaultAtTheCall()
    {
        var program = Compile("def f() : length(name())", new WinterHost().WithFunction("name", string? () => null));

        Assert.Contains(
            "A null string cannot be given", Assert.Throws<WinterRuntimeException>(() => program.Invoke("f")).Message);
    }

    [Fact]
    public void TheHostCannotChangeWhatWinterHolds()
    {
        int[] source = [1, 2];
        var host = new WinterHost()
            .WithConstant("FIXED", source)
            .WithFunction("fetch", () => source)
            .WithFunction("spoil", (int[] xs) => xs[0] = source[0] = 0);

        var program = Compile("def f() : let xs = fetch() in spoil(xs) + spoil(FIXED) + xs[0] + FIXED[0]", host);

        Assert.Equal(2, program.Invoke("f"));
    }

    [Fact]
    public void ConstantsAndTypesCanBeDeclared()
    {
        var host = new WinterHost()
            .WithType<Mode>()
            .WithConstant("SIZE", 3)
            .WithConstant("TITLE", ("é", -1.5f, Side.Left))
            .WithConstant("SUN", new Particle(Vector3.UnitZ, 9, true, 1));

        var program = Compile(
            "def f(array<int, SIZE> xs) : (SUN with { isAlive = false }, TITLE, Mode::Smooth, Side::Right)", host);

        Assert.Equal(
            (new Particle(Vector3.UnitZ, 9, false, 1), ("é", -1.5f, Side.Left), Mode.Smooth, Side.Right),
            program.Invoke("f", new int[3]));
    }

    [Fact]
    public void ADeclarationThatCannotWorkIsRefusedAtOnce()
    {
        var host = new WinterHost().WithFunction("f", (int x) => x).WithConstant("A", 1);

        Assert.Throws<ArgumentException>(() => host.WithFunction("f", (int y) => 2.0));
        Assert.Throws<ArgumentException>(() => host.WithFunction("not a name", () => 1));
        Assert.Throws<ArgumentException>(() => host.WithFunction("log", (string text) => { }));
        Assert.Throws<ArgumentException>(() => host.WithConstant("A", 2));
        Assert.Throws<ArgumentException>(() => host.WithConstant("B", new object()));
        Assert.Throws<ArgumentException>(() => host.WithType<DateTime>());
        Assert.Throws<ArgumentException>(() => Shading.WithContextFunction("other", (Customer c) => c.Age));
    }

    [Fact]
    public void AnExternTakesTheProgramsOwnTypes()
    {
        var host = new WinterHost().WithFunction("area", (Shape s) => s is Box box ? box.Width * box.Height : 0);
        var program = Compile(
            """
            data Shape = Box(double width, double height) | Dot
            extern def area(Shape s) double
            def f(double side) : area(Box(side, 2))
            """,
            host);

        Assert.Equal(6.0, program.Invoke("f", 3.0));
        Assert.Equal(2, program.GetFunction<Func<Shape, double>>("area")(new Box(1, 2)));
    }

    [Fact]
    public void AnExternThatIsNotSuppliedIsReportedWhenItIsNeeded()
    {
        var program = Compile(
            "extern def noise(float x) float\ndef f() : noise(1.0f)\ndef g() : 1",
            new WinterHost().WithFunction("noise", (int x) => x));

        var error = Assert.Throws<WinterCompileException>(() => program.Invoke("f")).Diagnostics.Single();

        Assert.Equal("<source>:2:11: error W4004: the host does not supply 'noise(float x) float'", error.ToString());
        Assert.Equal("the host has noise(int) int", error.Notes[1].Message);
        Assert.Equal(1, program.Invoke("g"));
    }

    [Fact]
    public void EachThreadReadsItsOwnContext()
    {
        var shade = Compile("def shade(float gain) : position().y + scaled(gain)", Shading)
            .GetFunction<Shader>("shade");

        Parallel.For(0, 100_000, i => Assert.Equal(3f * i, shade(new Sample(new Vector2(i, i)), 2)));
    }

    [Fact]
    public void AContextMayBeAClassOrAStructThatTheHostChanges()
    {
        var byClass = Compile(
            "def f(int years) : age() + years", new WinterHost().WithContextFunction("age", (Customer c) => c.Age));
        var byReference = Compile(
            "def f() : next() + next()", new WinterHost().WithContextFunction("next", (ref int count) => ++count));
        int count = 10;

        Assert.Equal(41, byClass.GetFunction<Func<Customer, int, int>>("f")(new Customer("", 40), 1));
        Assert.Equal(42, byClass.Invoke("f", new Customer("", 40), 2));
        Assert.Equal((23, 12), (byReference.GetFunction<Counting>("f")(ref count), count));
        Assert.Throws<WinterRuntimeException>(() => byClass.GetFunction<Func<Customer?, int, int>>("f")(null, 1));
    }

    [Fact]
    public void AContextMayLiveOnTheStack()
    {
        var host = new WinterHost().WithContextFunction("cell", (ReadOnlySpan<int> row, int column) => row[column]);

        Assert.Equal(7, Compile("def f(int i) : cell(i) + cell(i + 1)", host).GetFunction<Reading>("f")([1, 3, 4], 1));
    }

    [Fact]
    public void AMissingContextIsReported()
    {
        var program = Compile("def f() : position().x def g() : 1", Shading);

        Assert.Equal(
            "W4005",
            Assert.Throws<WinterCompileException>(() => program.GetFunction<Func<float>>("f")).Diagnostics[0].Code);
        Assert.Contains(
            "needs a Sample as context", Assert.Throws<WinterRuntimeException>(() => program.Invoke("f")).Message);
        Assert.Equal(1, program.GetFunction<Func<int>>("g")());
    }

    [Fact]
    public void AKernelHasOneContextOrOneForEachElement()
    {
        var program = Compile("def shade(float gain) : position().x * gain", Shading);
        float[] output = new float[3];

        program.GetMapKernel<float, float>("shade").Run([1, 2, 3], output, new Sample(new Vector2(10, 0)));
        Assert.Equal([10, 20, 30], output);

        program.GetMapKernel<Sample, float>("shade").Run(
            [new(Vector2.Zero), new(Vector2.One), new(-Vector2.One)], output, 4f);
        Assert.Equal([0, 4, -4], output);
    }

    [Fact]
    public void ACallbackSeesTheContextOfItsCall()
    {
        var host = Shading.WithFunction("apply", (Func<float, float> f) => f(2));

        Assert.Equal(7f, Compile(@"def f() : apply(\(float x) -> x + position().x)", host).Invoke(
            "f", new Sample(new Vector2(5, 0))));
    }

    private static WinterProgram Compile(string source, WinterHost host) =>
        WinterProgram.Compile(source, new WinterOptions { Host = host });

    private readonly record struct Sample(Vector2 Position);
}

using System.Numerics;
using Winter.Tests.Marshalling;

namespace Winter.Tests.Hosting;

public sealed class FunctionTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def area(double r) : 3.0 * r * r
        def kind(int x) : "int"
        def kind(float x) : "float"
        def kind(string x) : "string"
        def kind(opaque x) : "opaque"
        def kind(varray<string> x) : "strings"
        def half(float x) : x / 2
        def twice(x) : x + x
        def step(vector<float, 3> p, tuple<int, double> t) : (p * 2.0f, t[0] + 1)
        def either(array<int, 2> xs) : 2
        def either(array<int, 3> xs) : 3
        namespace geometry { def side() : 4 }
        """);

    private delegate int Custom(string text);

    [Fact]
    public void TheDelegateChoosesTheOverload()
    {
        Assert.Equal("float", Program.GetFunction<Func<float, string>>("kind")(1));
        Assert.Equal("string", Program.GetFunction<Func<string, string>>("kind")(""));
        Assert.Equal("opaque", Program.GetFunction<Func<Customer, string>>("kind")(new("", 0)));
        Assert.Equal(new Vector2(2, 4), Program.GetFunction<Func<Vector2, Vector2>>("twice")(new(1, 2)));
        Assert.Equal(4, Program.GetFunction<Func<int>>("geometry::side")());
    }

    [Fact]
    public void TheArgumentsChooseTheOverload()
    {
        Assert.Equal(
            ["int", "float", "string", "opaque"],
            new object[] { 1, 1f, "", this }.Select(x => Program.Invoke("kind", x)));
        Assert.Equal("strings", Program.Invoke("kind", "a,b".Split(',')));
        Assert.Equal("opaque", Program.Invoke("kind", null!));
        Assert.Equal(6L, Program.Invoke("twice", 3L));
    }

    [Fact]
    public void ANumberIsConvertedOnlyIfItKeepsItsValue()
    {
        Assert.Equal(12.0, Program.Invoke("area", 2));
        Assert.Equal(0.25f, Program.Invoke("half", 0.5));
        Assert.Equal(1.5f, Program.Invoke("half", 3L));
        Assert.Equal(
            "'float x' of 'half' cannot hold the double 0.1 exactly.",
            Assert.Throws<ArgumentException>(() => Program.Invoke("half", 0.1)).Message);
    }

    [Fact]
    public void AMismatchShowsBothSignatures()
    {
        Assert.Equal(
            "<source>:1:5: error W4002: "
                + "the host needs 'area' as Func<float, double>, but it is 'area(double r) double'",
            Refusal(() => Program.GetFunction<Func<float, double>>("area")).ToString());
        Assert.Contains("Custom(string) int", Refusal(() => Program.GetFunction<Custom>("area")).Message);
        Assert.Contains("a function of (string, null)", Refusal(() => Program.Invoke("area", "", null)).Message);
        Assert.Equal(5, Refusal(() => Program.GetFunction<Action<int>>("kind")).Notes.Count);
    }

    [Fact]
    public void AnErrorInAGenericIsShownWithTheMismatch()
    {
        var errors = Assert.Throws<WinterCompileException>(() => Program.GetFunction<Func<bool, bool>>("twice"))
            .Diagnostics;

        Assert.Equal(("W4002", 8), (errors[0].Code, errors[1].Location.Line));
    }

    [Fact]
    public void OverloadsThatMatchAlikeAreAmbiguous() =>
        Assert.Equal("W4003", Refusal(() => Program.GetFunction<Func<int[], int>>("either")).Code);

    [Fact]
    public void AMissingFunctionIsAnErrorUnlessItIsOptional()
    {
        Assert.Equal("W4001", Refusal(() => Program.GetFunction<Func<double, double>>("sqrt")).Code);
        Assert.Equal("W4001", Refusal(() => Program.Invoke("nothing")).Code);
        Assert.Null(Program.FindFunction<Func<double, double>>("sqrt"));
        Assert.Equal(3, Program.FindFunction<Func<double, double>>("area")!(1));
        Assert.Equal("W4002", Refusal(() => Program.FindFunction<Func<int>>("area")).Code);
    }

    [Fact]
    public void AFunctionIsCompiledOnce() =>
        Assert.Same(Program.GetFunction<Func<float, float>>("half"), Program.GetFunction<Func<float, float>>("half"));

    [Fact]
    public void NumericCodeAllocatesNothing()
    {
        var step = Program.GetFunction<Func<Vector3, (int, double), (Vector3, int)>>("step");
        var sum = WinterProgram.Compile("def sum(varray<int> xs) : loop s = 0 for x in xs : s + x")
            .GetFunction<Func<int[], int>>("sum");
        int[] numbers = [1, 2, 3];

        Assert.Equal(0, Allocation.Of(() => step(Vector3.One, (1, 2))));
        Assert.Equal(0, Allocation.Of(() => sum(numbers)));
    }

    private static Diagnostic Refusal(Action request) => Assert.Throws<WinterCompileException>(request).Diagnostics[0];
}

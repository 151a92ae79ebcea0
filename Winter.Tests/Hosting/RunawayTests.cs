namespace Winter.Tests.Hosting;

/// <summary>Code that never ends, in ways that no loop in the source shows, is a fault with a location.</summary>
public sealed class RunawayTests
{
    [Fact]
    public void RecursionByWayOfTheHost() => SmallStack.Run(() =>
    {
        Func<int, int> again = _ => 0;
        var host = new WinterHost().WithFunction("again", (int n) => again(n));
        var program = WinterProgram.Compile("def f(int n) : again(n + 1) + 1", new() { Host = host });
        var kernel = program.GetMapKernel<int, int>("f", new() { Threads = 1 });
        Func<int, int>[] ways =
        [
            program.GetFunction<Func<int, int>>("f"),
            n => (int)program.Invoke("f", n)!,
            n =>
            {
                kernel.Run([n], new Span<int>(ref n));
                return n;
            },
        ];

        Assert.All(ways, way => AssertFault(FaultKind.StackOverflow, () => (again = way)(0)));
    });

    [Fact]
    public void RecursionByWayOfACallback() => SmallStack.Run(() =>
    {
        var host = new WinterHost().WithFunction("call", (Func<int, int> back, int n) => back(n));
        var program = WinterProgram.Compile("def f(int n) int : call(f, n + 1) + 1", new() { Host = host });

        AssertFault(FaultKind.StackOverflow, () => program.Invoke("f", 0));
    });

    [Fact]
    public void RecursionByWayOfAFoldedCall() => SmallStack.Run(() =>
    {
        WinterProgram? sheet = null;
        var host = new WinterHost().WithFunction("cell", (string name) => (int)sheet!.Invoke(name)!, isPure: true);
        sheet = WinterProgram.Compile("""def total() : cell("total") + 1""", new() { Host = host });

        AssertFault(FaultKind.StackOverflow, () => sheet.Invoke("total"));
    });

    [Theory]
    [InlineData("def f(int n) int : n == 0 ? 0 : f(n | 1)")]
    [InlineData("""
        data Tree = Leaf | Node(Tree left, Tree right)
        def doubled(int n) : loop Tree t = Leaf for i in 0..n : Node(t, t)
        def f(int n) : doubled(n) == doubled(n | 4)
        """)]
    public void TailCalls(string source)
    {
        var program = WinterProgram.Compile(source, new() { Timeout = TimeSpan.FromMilliseconds(20) });

        AssertFault(FaultKind.Timeout, () => program.Invoke("f", 60));
    }

    private static void AssertFault(FaultKind kind, Func<object?> call)
    {
        var fault = Assert.Throws<WinterRuntimeException>(call);
        Assert.Equal((kind, "<source>"), (fault.Kind, fault.Location.File));
    }
}

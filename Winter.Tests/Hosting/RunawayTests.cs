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

    [Fact]
    public void ASequenceOfTheHostsThatNeverEnds()
    {
        const string Source = "def count(varray<int> xs) : length(xs) def ask() : count(all())";
        var endless = Enumerable.InfiniteSequence(0, 1);
        var host = new WinterHost().WithFunction("all", () => endless);
        var timed = WinterProgram.Compile(Source, new() { Host = host, Timeout = TimeSpan.FromMilliseconds(20) });

        AssertFault(FaultKind.Timeout, () => timed.GetFunction<Func<IEnumerable<int>, long>>("count")(endless));
        AssertFault(FaultKind.Timeout, () => timed.Invoke("ask"));
        var bounded = WinterOptions.Untrusted with { Host = host, MaxAllocatedBytes = 1000 };
        AssertFault(FaultKind.AllocationLimit, () => WinterProgram.Compile(Source, bounded).Invoke("ask"));
    }

    [Fact]
    public void RowsOfTheHostsThatAreShared()
    {
        var program = WinterProgram.Compile(
            "def f(varray<string> rows) : rows[0]", new() { Timeout = TimeSpan.FromMilliseconds(20) });
        string[] rows = [.. Enumerable.Repeat(new string('a', 100_000), 100_000)];

        AssertFault(FaultKind.Timeout, () => program.Invoke("f", rows));
    }

    [Fact]
    public void NodesThatAGetterMakesWithoutEnd()
    {
        var program = WinterProgram.Compile(
            "data Stream = Dry | Flow(Stream rest) def f(Stream s) : 1",
            new() { Timeout = TimeSpan.FromMilliseconds(20) });

        AssertFault(FaultKind.Timeout, () => program.GetFunction<Func<Stream, int>>("f")(new Stream.Flow()));
    }

    [Fact]
    public void ComparingSharedValuesInATest()
    {
        var source = new WinterSource("trees.win", """
            data Tree = Leaf | Node(Tree left, Tree right)
            def doubled(int n) : loop Tree t = Leaf for i in 0..n : Node(t, t)
            # test: doubled(60) => doubled(60)
            """);
        var test = WinterTest.FindAll(source, new() { Timeout = TimeSpan.FromMilliseconds(20) })[0];

        Assert.Contains("the time limit has passed", test.Run().Failures[0]);
    }

    private static void AssertFault(FaultKind kind, Func<object?> call)
    {
        var fault = Assert.Throws<WinterRuntimeException>(call);
        Assert.Equal((kind, "<source>"), (fault.Kind, fault.Location.File));
    }

    private abstract class Stream
    {
        public sealed class Dry : Stream;

        public sealed class Flow : Stream
        {
            public Stream Rest => (Stream)MemberwiseClone();
        }
    }
}

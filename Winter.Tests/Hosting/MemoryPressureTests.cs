namespace Winter.Tests.Hosting;

/// <summary>A process that is told that it may use 96 MB runs scripts with no budget.</summary>
public sealed class MemoryPressureTests
{
    private const int Threads = 32;
    private const string NoRoom = "W9006: there is not enough memory";

    private const string Types = """
        data List = Nil | Cons(int head, List tail)
        data Tree = Leaf | Node(Tree left, Tree right)
        def size(List list) int : match list { Nil => 0, Cons(h, t) => h }
        def depth(Tree tree) int : match tree { Leaf => 0, Node(l, r) => 1 + depth(l) }
        def grow(int n, int seed) Tree : n == 0 ? Leaf : Node(grow(n - 1, 2 * seed), grow(n - 1, 2 * seed + 1))
        def row(int n) !noinline : makeVArray(toInt64(n), 16000 + toInt64(n & 1))
        def hold(int n) int : let a = makeVArray(n, 15000 + toInt64(n & 1)) in n == 0 ? 0 : a[hold(n - 1) & 7]

        """;

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    [Theory]
    [InlineData(3, 0, "4999999")]
    [InlineData(4, 1, NoRoom)]
    public void LargeArraysFaultBeforeTheyFillTheMachine(int arrays, int exitCode, string output) =>
        AssertEnds(@"map(\(i) -> makeVArray(4999997 + i, 5000000), 0..n)[n - 1][n]", arrays, exitCode, output);

    [Theory]
    [InlineData("size(loop list = Nil for i in 0..n : Cons(i, list))")]
    [InlineData("depth(grow(n & 63, 1))")]
    [InlineData("hold(n)")]
    [InlineData(@"(loop f = \(int x) -> x for i in 0..n : \(int x) -> x == 0 ? i : f(x - 1))(n)")]
    [InlineData(@"map(\(i) -> makeVArray(i, 1000 + toInt64(i & 1)), 0..n >> 10)[n & 7][n & 3]")]
    [InlineData("map(row, 0..n >> 10)[n & 7][n & 3]")]
    public void SoDoManySmallValues(string body) => AssertEnds(body, int.MaxValue, 1, NoRoom);

    [Fact]
    public void GarbageIsNoFault() => AssertEnds(
        "size(loop list = Nil for i in 0..n : Cons(i, (i & 1023) == 0 ? Nil : list))", 20_000_000, 0, "19999999");

    [Theory]
    [InlineData(nameof(OnlyOneGetsALargeArray))]
    [InlineData(nameof(ListsThatAreEachSmallStillFault))]
    public void ManyThreadsShareTheRoom(string trial) =>
        Assert.Equal((0, ""), RunInSmallHeap(ChildProcess.Tests, trial));

    /// <summary>The heap could hold two of the arrays, but three quarters of it cannot.</summary>
    internal static int OnlyOneGetsALargeArray()
    {
        using var allHaveAsked = new CountdownEvent(Threads);
        var host = new WinterHost().WithFunction("wait", () => allHaveAsked.Signal() | allHaveAsked.Wait(Patience));
        var hold = WinterProgram.Compile(
                "def main(int n) : let a = update(makeVArray(1, toInt64(n)), 1, 5) in a[wait() ? 1 : 0]",
                new WinterOptions { Host = host })
            .GetFunction<Func<int, int>>("main");

        var stops = RunTogether(() => hold(10_000_000), () => allHaveAsked.Signal());

        Assert.Equal(Threads - 1, stops.Count(IsForMemory));
        return 0;
    }

    internal static int ListsThatAreEachSmallStillFault()
    {
        using var faulted = new CancellationTokenSource();
        var fill = WinterProgram.Compile($"{Types}def main(int n) : size(loop l = Nil for i in 0..n : Cons(i, l))")
            .GetFunction<Func<int, CancellationToken, int>>("main");

        var stops = RunTogether(() => fill(int.MaxValue, faulted.Token), faulted.Cancel);

        Assert.All(stops, stop => Assert.True(stop is OperationCanceledException || IsForMemory(stop)));
        return 0;
    }

    private static bool IsForMemory(Exception? stop) =>
        stop is WinterRuntimeException { Kind: FaultKind.AllocationLimit };

    /// <summary>Starts a call on each thread at once, and gives what each throws.</summary>
    private static Exception?[] RunTogether(Action call, Action whenOneThrows)
    {
        using var together = new Barrier(Threads);
        return Task.WhenAll(
            Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(Run, TaskCreationOptions.LongRunning)))
            .Result;

        Exception? Run()
        {
            Assert.True(together.SignalAndWait(Patience));
            var stop = Record.Exception(call);
            if (stop is not null)
            {
                whenOneThrows();
            }

            return stop;
        }
    }

    private static (int ExitCode, string Printed) RunInSmallHeap(string assembly, params string[] arguments)
    {
        var start = ChildProcess.Of(assembly, arguments);
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x6000000";
        return ChildProcess.Run(start);
    }

    private static void AssertEnds(string body, int argument, int exitCode, string output)
    {
        using var workspace = new Cli.Workspace();
        string script = workspace.Write("large.win", $"{Types}def main(int n) : {body}");

        var ended = RunInSmallHeap(ChildProcess.Tool, "run", script, $"{argument}");

        Assert.Contains(output, ended.Printed);
        Assert.Equal(exitCode, ended.ExitCode);
    }
}

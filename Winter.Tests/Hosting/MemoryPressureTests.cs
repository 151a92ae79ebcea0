namespace Winter.Tests.Hosting;

/// <summary>A process that is told that it may use 96 MB runs scripts with no budget.</summary>
public sealed class MemoryPressureTests
{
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

    [Fact]
    public void ManyThreadsShareTheRoom() =>
        Assert.Equal((0, ""), RunInSmallHeap(ChildProcess.Tests, nameof(MemoryPressureTests)));

    /// <summary>Each thread's list alone stays small until all of them together have filled the heap.</summary>
    internal static int FillFromManyThreads()
    {
        const int Threads = 32;
        using var together = new Barrier(Threads);
        using var faulted = new CancellationTokenSource();
        var fill = WinterProgram.Compile($"{Types}def main(int n) : size(loop l = Nil for i in 0..n : Cons(i, l))")
            .GetFunction<Func<int, CancellationToken, int>>("main");
        var calls = Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(
            () =>
            {
                together.SignalAndWait();
                var stopped = Record.Exception(() => fill(int.MaxValue, faulted.Token));
                faulted.Cancel();
                return stopped;
            },
            TaskCreationOptions.LongRunning));

        var faults = Task.WhenAll(calls).Result.Where(stopped => stopped is not OperationCanceledException);

        Assert.All(faults, fault => Assert.True(fault is WinterRuntimeException { Kind: FaultKind.AllocationLimit }));
        return 0;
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

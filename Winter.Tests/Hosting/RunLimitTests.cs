using System.Runtime;

namespace Winter.Tests.Hosting;

public sealed class RunLimitTests
{
    /// <summary>Each function gives zero for zero, and never ends for one.</summary>
    private const string Endless = """
        def looping(int n) int : loop x = n while x != 0 : x + 2
        def iterating(int n) int : iterate(\(int x, int i) -> (x + 2 * n, x != 0), n)
        def ping(int n) int : n == 0 ? 0 : pong(n + 2)
        def pong(int n) int : ping(n + 2)
        def branching(int n) int : tree(n * 60)
        def tree(int d) int : d == 0 ? 0 : tree(d - 1) + tree(d - 1 - d / 1000)
        def hosted(int n) int : repeat(\(int i) -> i * n, n)
        def copying(int n) int :
            (loop xs = makeVArray(n, 2000000i64 * toInt64(n) + 1), ys = [0]va
                while xs[0] != 0 : (update(xs, 1, ys[0] + 1), xs))[0][0]
        """;

    private const string Counting = """
        def sum(int n) int : loop s = 0 for i in 0..n : s + i
        def fill(int n) int : makeVArray(n, toInt64(n))[n - 1] + toInt32(length(keep(makeVArray(n, toInt64(n)))))
        def keep(varray<int> xs) !noinline : xs
        def depth(int n) int : n == 0 ? 0 : 1 + depth(n - 1) * (n / n)
        def cube(int64 n) : makeVArray(makeVArray(makeVArray(0, n), n), n)
        """;

    private static readonly WinterHost Host = new WinterHost().WithFunction("repeat", Repeat);

    public static TheoryData<string> EndlessFunctions =>
        ["looping", "iterating", "ping", "branching", "hosted", "copying"];

    [Theory]
    [MemberData(nameof(EndlessFunctions))]
    public void ATimeoutStopsAnything(string name)
    {
        var program = WinterProgram.Compile(
            Endless, new WinterOptions { Host = Host, Timeout = TimeSpan.FromMilliseconds(20) });

        Assert.All(
            Ways(program, name),
            run => Assert.Equal(FaultKind.Timeout, Assert.Throws<WinterRuntimeException>(() => run(1, default)).Kind));
    }

    [Theory]
    [MemberData(nameof(EndlessFunctions))]
    public void CancellationStopsAnything(string name)
    {
        var program = WinterProgram.Compile(Endless, new WinterOptions { Host = Host, Timeout = TimeSpan.FromDays(1) });
        var untimed = WinterProgram.Compile(Endless, new WinterOptions { Host = Host });

        Assert.All(Ways(untimed, name).Append(Ways(program, name)[0]), run =>
        {
            using var source = new CancellationTokenSource();
            Assert.Equal(0, run(0, source.Token));

            // A timer would wait for a thread of the pool, which other tests may be keeping busy.
            new Thread(() => { Thread.Sleep(10); source.Cancel(); }).Start();
            Assert.Equal(
                source.Token,
                Assert.ThrowsAny<OperationCanceledException>(() => run(1, source.Token)).CancellationToken);
            Assert.Equal(0, run(0, default));
        });
    }

    [Theory]
    [MemberData(nameof(EndlessFunctions))]
    public void AStepBudgetStopsAnything(string name) =>
        AssertLimit(
            new WinterOptions { Host = Host, MaxSteps = 10_000 }, Endless, name, (0, 0), 1, FaultKind.StepLimit);

    [Fact]
    public void TheStepBudgetIsForEachCallAndEachElement() =>
        AssertLimit(
            new WinterOptions { MaxSteps = 10_000 }, Counting, "sum", (1000, 499_500), 10_000, FaultKind.StepLimit);

    [Fact]
    public void TheAllocationBudgetIsForEachCallAndEachElement() =>
        AssertLimit(
            new WinterOptions { MaxAllocatedBytes = 10_000 },
            Counting,
            "fill",
            (1000, 2000),
            3000,
            FaultKind.AllocationLimit);

    [Fact]
    public void RecursionNeverOverflowsTheStack() =>
        SmallStack.Run(() => AssertLimit(
            new WinterOptions(), Counting, "depth", (100, 100), 100_000_000, FaultKind.StackOverflow));

    [Fact]
    public void TheStackCanBeLimitedFurther()
    {
        var limited = WinterProgram.Compile(Counting, new WinterOptions { MaxStackBytes = 16_000 });

        Assert.Equal((2000, 50), (WinterProgram.Compile(Counting).Invoke("depth", 2000), limited.Invoke("depth", 50)));
        Assert.Equal(
            FaultKind.StackOverflow, Assert.Throws<WinterRuntimeException>(() => limited.Invoke("depth", 2000)).Kind);
    }

    [Fact]
    public void RecursionThroughTheHostNeverOverflowsTheStack() => SmallStack.Run(() =>
    {
        var host = new WinterHost().WithFunction("call", (Func<int, int> f, int n) => f(n));
        var program = WinterProgram.Compile("def f(int n) int : 1 + call(f, n)", new WinterOptions { Host = host });

        Assert.Equal(FaultKind.StackOverflow, Assert.Throws<WinterRuntimeException>(() => program.Invoke("f", 0)).Kind);
    });

    [Fact]
    public void CopiesForTheHostSpendTheAllocationBudget()
    {
        var cube = WinterProgram.Compile(Counting, new WinterOptions { MaxAllocatedBytes = 1 << 20 })
            .GetFunction<Func<long, int[][][]>>("cube");

        Assert.Equal(10, cube(10)[9][9].Length);
        Assert.Equal(FaultKind.AllocationLimit, Assert.Throws<WinterRuntimeException>(() => cube(10_000)).Kind);
    }

    [Fact]
    public void CopiesOfWhatAHostFunctionGivesSpendItButThoseOfArgumentsDoNot()
    {
        string text = new('a', 1000);
        var program = WinterProgram.Compile(
            "def size(string s) : length(s) def ask(int n) : loop s = 0i64 for i in 0..n : s + size(text())",
            WinterOptions.Untrusted with
            {
                Host = new WinterHost().WithFunction("text", () => text),
                MaxAllocatedBytes = 10_000,
            });
        long[] sizes = [0];
        program.GetMapKernel<string, long>("size").Run([new string('a', 5000)], sizes);

        Assert.Equal([5000L, 2000L], [sizes[0], (long)program.Invoke("ask", 2)!]);
        Assert.Equal(5000L, program.Invoke("size", new string('a', 5000)));
        Assert.Equal(5000, program.GetFunction<Func<string, long>>("size")(new string('a', 5000)));
        Assert.Equal(
            FaultKind.AllocationLimit, Assert.Throws<WinterRuntimeException>(() => program.Invoke("ask", 3)).Kind);
    }

    [Fact]
    public void ABudgetAloneLeavesTheHostsValuesUncounted()
    {
        var host = new WinterHost()
            .WithFunction("text", () => "abc")
            .WithFunction("rows", () => new[] { (1, 2f) })
            .WithFunction("list", () => Enumerable.Range(0, 20));
        var options = new WinterOptions { Host = host, MaxAllocatedBytes = 0 };
        const string Source = """
            struct Single { int item1 }
            def ask() : length(text()) + length(rows()) + length(list())
            def make() : Single(1)
            """;
        var program = WinterProgram.Compile(Source, options);
        var counting = WinterProgram.Compile(Source, options with { CountsHostValues = true });

        Assert.Equal(24L, program.Invoke("ask"));
        Assert.Equal(1, program.GetFunction<Func<Tuple<int>>>("make")().Item1);
        Assert.All<Func<object?>>(
            [() => counting.Invoke("ask"), counting.GetFunction<Func<Tuple<int>>>("make")],
            call => Assert.Equal(FaultKind.AllocationLimit, Assert.Throws<WinterRuntimeException>(call).Kind));
    }

    [Fact]
    public void AFirstCallLeavesNoCalleeToTheJit()
    {
        var functions = Enumerable.Range(1, 200).Select(i => $"def f{i}(int x) !noinline int : f{i - 1}(x * 3) ^ {i} ");
        var program = WinterProgram.Compile(
            $@"def f0(int x) : x {string.Concat(functions)} def main(int x) : repeat(\(int i) -> f200(x + i), 0)",
            new() { Host = Host, Timeout = TimeSpan.FromHours(1) });
        var main = program.GetFunction<Func<int, int>>("main");
        var kernel = program.GetMapKernel<int, int>("f199", new() { Threads = 1 });

        long before = JitInfo.GetCompiledMethodCount(currentThread: true);
        main(1);
        kernel.Run([1], new int[1]);

        // A process's first call also meets some of the library's own methods.
        Assert.InRange(JitInfo.GetCompiledMethodCount(currentThread: true) - before, 0, 199);
    }

    [Theory]
    [InlineData("def f(int n) int : n + f(n + 1)", FaultKind.StackOverflow)]
    [InlineData("def f(int n) : makeVArray(n, 100000000i64 * toInt64(n))", FaultKind.AllocationLimit)]
    public void UntrustedOptionsLimitAScript(string source, FaultKind kind)
    {
        var program = WinterProgram.Compile(source, WinterOptions.Untrusted);

        Assert.Equal(kind, Assert.Throws<WinterRuntimeException>(() => program.Invoke("f", 1)).Kind);
        Assert.True(program.Options is { Timeout: not null, CompileTimeout: not null, ImportResolver: null });
    }

    [Fact]
    public void AHostFunctionSpendsItsCost()
    {
        var host = new WinterHost().WithFunction("trace", (int x) => x, cost: 1000);
        var options = new WinterOptions { Host = host, MaxSteps = 1500 };
        var program = WinterProgram.Compile("def once() : trace(1) def twice() : trace(1) + trace(2)", options);

        Assert.Equal(1, program.Invoke("once"));
        Assert.Equal(FaultKind.StepLimit, Assert.Throws<WinterRuntimeException>(() => program.Invoke("twice")).Kind);
    }

    [Fact]
    public void AReturnedFunctionKeepsToTheLimits()
    {
        var program = WinterProgram.Compile(
            Endless + " def get() : looping", new WinterOptions { Host = Host, MaxSteps = 1000 });
        var looping = program.GetFunction<Func<Func<int, CancellationToken, int>>>("get")();

        Assert.Equal(FaultKind.StepLimit, Assert.Throws<WinterRuntimeException>(() => looping(1, default)).Kind);
        Assert.Throws<OperationCanceledException>(() => looping(0, new CancellationToken(canceled: true)));
        Assert.Equal(0, looping(0, default));
    }

    [Fact]
    public void AHostFunctionCanAskForTheToken()
    {
        using var source = new CancellationTokenSource();
        var host = new WinterHost().WithFunction("isMine", (CancellationToken token) => token == source.Token);

        Assert.Equal(
            true,
            WinterProgram.Compile("def f() : isMine()", new WinterOptions { Host = host }).Invoke("f", source.Token));
    }

    [Fact]
    public void LimitsThatAreNotSetLeaveNoTraceInTheCode()
    {
        string plain = WinterProgram.Compile(Counting).GetIr("sum");
        string limited = WinterProgram.Compile(
            Counting, new WinterOptions { MaxSteps = 1, Timeout = TimeSpan.FromHours(1) }).GetIr("sum");

        Assert.All(
            ["step", "poll"], check => Assert.Equal((false, true), (plain.Contains(check), limited.Contains(check))));
    }

    [Fact]
    public void ALimitCannotBeNegative()
    {
        Assert.Equal(
            "MaxSteps",
            Assert.Throws<ArgumentOutOfRangeException>(() => new WinterOptions { MaxSteps = -1 }).ParamName);
        Assert.Throws<ArgumentOutOfRangeException>(() => new WinterOptions { Timeout = TimeSpan.FromSeconds(-1) });
        Assert.Null(new WinterOptions { Timeout = Timeout.InfiniteTimeSpan }.Timeout);
    }

    private static int Repeat(Func<int, int> callback, int forEver)
    {
        int result;
        do
        {
            result = callback(0);
        }
        while (forEver != 0);
        return result;
    }

    /// <summary>Shows that a limit stops one call, and that a call within it works both before and after.</summary>
    private static void AssertLimit(
        WinterOptions options,
        string source,
        string name,
        (int Argument, int Result) within,
        int past,
        FaultKind kind) =>
        Assert.All(Ways(WinterProgram.Compile(source, options), name), run =>
        {
            Assert.Equal(within.Result, run(within.Argument, default));
            var fault = Assert.Throws<WinterRuntimeException>(() => run(past, default));
            Assert.Equal((kind, "<source>"), (fault.Kind, fault.Location.File));
            Assert.Equal(within.Result, run(within.Argument, default));
        });

    /// <summary>Each way of running a function from an int to an int.</summary>
    internal static Func<int, CancellationToken, int>[] Ways(WinterProgram program, string name)
    {
        var kernel = program.GetMapKernel<int, int>(name);
        return
        [
            program.GetFunction<Func<int, CancellationToken, int>>(name),
            (n, token) => (int)program.Invoke(name, n, token)!,
            (n, token) =>
            {
                int[] elements = [.. Enumerable.Repeat(n, 20)];
                kernel.Run(elements, elements, token);
                return elements.Distinct().Single();
            },
        ];
    }
}

using static Winter.Tests.Hosting.RunLimitTests;

namespace Winter.Tests.Hosting;

/// <summary>Once a limit is passed the call ends, whatever a host function makes of the fault.</summary>
public sealed class NestedCallTests
{
    /// <summary>Each function passes any limit when it is given one, and then has nothing left to do.</summary>
    private const string Source = """
        def spin(int n) int :
            toInt(length((loop xs = [n]va while xs[0] != 0 : keep(makeVArray(xs[0] + 2, n + 1)))))
        def keep(varray<int> xs) !noinline : xs
        def deep(int n) int : n == 0 ? 0 : 1 + deep(n | 1) / n
        def lastSpin(int n) : attempt(spin, n)
        def lastDeep(int n) : attempt(deep, n)
        def short(int n) : loop s = 0 while s >= 0 : attempt(\(int k) -> k + 1, s) & n
        def fork(int n) int : n == 0 ? 0 : attempt(fork, n - 1) + attempt(fork, n - 1)
        """;

    private static readonly TimeSpan Moment = TimeSpan.FromMilliseconds(20);

    public static TheoryData<string> Hosts => ["swallows", "wraps", "retries", "threads", "invokes", "runs a kernel"];

    [Theory]
    [MemberData(nameof(Hosts))]
    public void ALimitPassedInTheLastCallOfTheHostIsAFault(string host)
    {
        AssertEnds(host, new() { Timeout = Moment }, "Spin", FaultKind.Timeout);
        AssertEnds(host, new() { MaxSteps = 10_000 }, "Spin", FaultKind.StepLimit);
        AssertEnds(host, new() { MaxAllocatedBytes = 10_000 }, "Spin", FaultKind.AllocationLimit);
        AssertEnds(host, new() { MaxStackBytes = 50_000 }, "Deep", FaultKind.StackOverflow);
        AssertEnds(host, new(), "Deep", FaultKind.StackOverflow);
    }

    [Theory]
    [MemberData(nameof(Hosts))]
    public void CancellationReachesWhatTheHostRuns(string host)
    {
        var program = Compile(host, new(), "spin");
        Assert.All(Ways(program, "lastSpin"), run =>
        {
            using var source = new CancellationTokenSource();
            Assert.Equal(1, run(0, source.Token));
            new Thread(() => { Thread.Sleep(Moment); source.Cancel(); }).Start();
            Assert.Equal(
                source.Token,
                Assert.ThrowsAny<OperationCanceledException>(() => run(1, source.Token)).CancellationToken);
        });
    }

    [Fact]
    public void CallbacksThatAreEachShortAreStopped() => Assert.All(
        Ways(Compile("swallows", new() { Timeout = Moment }, ""), "short"),
        run => AssertFault(FaultKind.Timeout, () => run(255, default)));

    [Theory]
    [InlineData("swallows")]
    [InlineData("threads")]
    [InlineData("invokes")]
    public void NestedCallsShareOneBudget(string host)
    {
        var program = Compile(host, new() { MaxSteps = 1000 }, "fork");

        Assert.Equal(0, program.Invoke("fork", 3));
        AssertFault(FaultKind.StepLimit, () => program.Invoke("fork", 40));
    }

    [Theory]
    [InlineData("swallows")]
    [InlineData("wraps")]
    [InlineData("threads")]
    public void RecursionThatForksEndsAtItsFirstOverflow(string host) => SmallStack.Run(
        () => AssertFault(FaultKind.StackOverflow, () => Compile(host, new(), "").Invoke("fork", -1)));

    [Fact]
    public void AClosureThatTheHostKeptIsPartOfTheCallThatRunsIt()
    {
        Func<int, int> kept = n => n;
        var host = new WinterHost()
            .WithFunction("hold", (Func<int, int> f) => (kept = f)(0))
            .WithFunction("fire", (int n) => Swallow(() => kept(n)));
        var program = WinterProgram.Compile(
            @"def f(int n) : fire(n + hold(\(int k) -> loop x = k while x != 0 : x + 2))",
            new() { Host = host, MaxSteps = 1000 });

        AssertFault(FaultKind.StepLimit, () => program.Invoke("f", 1));
        Assert.Equal(0, kept(-200));
    }

    [Fact]
    public void OtherFaultsAndTheLimitsOfOtherProgramsMayBeCaught()
    {
        var other = WinterProgram.Compile("def f(int n) : loop x = n while x != 0 : x + 2", new() { MaxSteps = 5000 });
        var host = new WinterHost()
            .WithFunction("attempt", (Func<int, int> f, int n) => Swallow(() => f(n)))
            .WithFunction("other", (int n) => Swallow(() => (int)other.Invoke("f", n)!));
        var program = WinterProgram.Compile(
            @"def f(int n) : attempt(\(int k) -> 1 / k, n) + other(1)", new() { Host = host, MaxSteps = 100 });

        Assert.Equal(-2, program.Invoke("f", 0));
    }

    [Fact]
    public void ADeadlineReachesAnotherProgram()
    {
        var other = WinterProgram.Compile("def f(int n) : loop x = n while x != 0 : x + 2");
        var host = new WinterHost().WithFunction("other", (int n) => Swallow(() => (int)other.Invoke("f", n)!));
        var program = WinterProgram.Compile("def f(int n) : other(n)", new() { Host = host, Timeout = Moment });

        AssertFault(FaultKind.Timeout, () => program.Invoke("f", 1));
    }

    [Theory]
    [InlineData("def f(int n) : loop x = n while x != 0 : x + 2")]
    [InlineData("def f(int n) int : n == 0 ? 0 : n > 0 && n < 60 ? f(n + 1) + f(n + 1) : n < 0 ? 0 : 1")]
    public void ADeadlineAndATokenReachADelegateThatHasNeither(string source)
    {
        var other = WinterProgram.Compile(source).GetFunction<Func<int, int>>("f");
        var host = new WinterHost().WithFunction("other", (int n) => Swallow(() => other(n)));
        var timed = WinterProgram.Compile("def f(int n) : other(n)", new() { Host = host, Timeout = Moment });
        var untimed = WinterProgram.Compile("def f(int n) : other(n)", new() { Host = host })
            .GetFunction<Func<int, CancellationToken, int>>("f");

        AssertFault(FaultKind.Timeout, () => timed.Invoke("f", 1));
        var kernel = timed.GetMapKernel<int, int>("f");
        Assert.Equal(FaultKind.Timeout, Assert.Throws<WinterRuntimeException>(() => kernel.Run([1], new int[1])).Kind);
        using var stop = new CancellationTokenSource();
        Assert.Equal((0, 0), (untimed(-200, stop.Token), other(-200)));
        new Thread(() => { Thread.Sleep(Moment); stop.Cancel(); }).Start();
        Assert.Throws<OperationCanceledException>(() => untimed(1, stop.Token));
    }

    [Fact]
    public void AHostFunctionThatOutlastsALimitIsTheLast()
    {
        using var source = new CancellationTokenSource();
        var host = new WinterHost()
            .WithFunction("wait", () => Task.Delay(5 * Moment).Wait(-1))
            .WithFunction("cancel", (CancellationToken token) => Swallow(() =>
            {
                source.Cancel();
                token.ThrowIfCancellationRequested();
                return 0;
            }));
        const string Both = "def slow() : wait() def stopped() : cancel()";

        AssertFault(
            FaultKind.Timeout,
            () => WinterProgram.Compile(Both, new() { Host = host, Timeout = Moment }).Invoke("slow"));
        Assert.Throws<OperationCanceledException>(
            () => WinterProgram.Compile(Both, new() { Host = host }).Invoke("stopped", source.Token));
    }

    private static int Swallow(Func<int> work)
    {
        try
        {
            return work();
        }
        catch (Exception thrown) when (thrown is not OutOfMemoryException)
        {
            return -1;
        }
    }

    private static int Wrap(Func<int> work)
    {
        try
        {
            return work();
        }
        catch (Exception thrown)
        {
            throw new InvalidOperationException("The callback failed.", thrown);
        }
    }

    private static int OnAnotherThread(Func<int> work)
    {
        int result = 0;
        var thread = new Thread(() => result = Swallow(work), maxStackSize: 256 << 10);
        thread.Start();
        thread.Join();
        return result;
    }

    /// <summary>A host that does not use the callback runs the function of that name in some other way.</summary>
    private static WinterProgram Compile(string host, WinterOptions options, string name)
    {
        WinterProgram program = null!;
        Func<Func<int, int>, int, int> attempt = host switch
        {
            "swallows" => (f, n) => Swallow(() => f(n)),
            "wraps" => (f, n) => Wrap(() => f(n)),
            "retries" => (f, n) => Enumerable.Range(0, 3).Max(_ => Swallow(() => f(n))),
            "threads" => (f, n) => OnAnotherThread(() => f(n)),
            "invokes" => (_, n) => Swallow(() => (int)program.Invoke(name, n)!),
            _ => (_, n) => Swallow(() => Ways(program, name)[^1](n, default)),
        };
        return program = WinterProgram.Compile(
            Source, options with { Host = new WinterHost().WithFunction("attempt", attempt) });
    }

    private static void AssertEnds(string host, WinterOptions options, string name, FaultKind kind) => SmallStack.Run(
        () => Assert.All(
            Ways(Compile(host, options, name.ToLowerInvariant()), $"last{name}"),
            run => AssertFault(kind, () => run(1, default))));

    private static void AssertFault(FaultKind kind, Func<object?> call)
    {
        var fault = Assert.Throws<WinterRuntimeException>(call);
        Assert.Equal((kind, "<source>"), (fault.Kind, fault.Location.File));
    }
}

using Winter.Text;

namespace Winter.Tests.Hosting;

/// <summary>Compiling can be stopped at any point, and leaves nothing broken behind.</summary>
public sealed class CompileBudgetTests
{
    private const string Source = """
        import "std/complex"
        TABLE = map(\(int i) -> sin(toFloat(i)), 0..100)
        def twice(x) : x + x
        def apply(function<int, int> g, int x) !noinline : g(x)
        def f(int x) : loop s = 0 for i in 0..x : s + apply(\(int k) -> twice(k) + truncateToInt(TABLE[k]), i)
        """;

    private static readonly CancellationToken Cancelled = new(canceled: true);

    public static TheoryData<string> CallNames => [.. Calls.Keys];

    private static Dictionary<string, Action<WinterProgram, CancellationToken>> Calls => new()
    {
        ["Compile"] = (_, token) => WinterProgram.Compile(Source, null, token),
        ["TryCompile"] = (_, token) => WinterProgram.TryCompile(Source, null, token, out var _, out var _),
        ["GetFunction"] = (program, token) => program.GetFunction<Func<int, int>>("f", token),
        ["FindFunction"] = (program, token) => program.FindFunction<Func<int, int>>("f", token),
        ["Invoke"] = (program, token) => program.Invoke("twice", 1, token),
        ["Evaluate"] = (program, token) => program.Evaluate("f(3)", null, token),
        ["GetIr"] = (program, token) => program.GetIr(null, token),
        ["GetCost"] = (program, token) => program.Functions[0].GetCost(token),
        ["GetMapKernel"] = (program, token) => program.GetMapKernel<int, int>("f", null, token),
        ["GetColumnKernel"] = (program, token) => program.GetColumnKernel<int, int>("f", null, token),
        ["GetReduceKernel"] = (program, token) => program.GetReduceKernel<int>("f", "max", null, token),
        ["GetScanKernel"] = (program, token) => program.GetScanKernel<int, int>("f", "max", null, token),
        ["GetHistogramKernel"] = (program, token) => program.GetHistogramKernel<int>("f", null, token),
        ["Submit"] = (_, token) => new WinterSession().Submit("def g() : 1", token),
        ["Load"] = (_, token) => new WinterSession().Load(new WinterSource("file", Source), token),
        ["Test"] = (_, token) => WinterTest.FindAll(new WinterSource("file", "# test: 1 => 1"))[0].Run(null, token),
    };

    [Theory]
    [MemberData(nameof(CallNames))]
    public void EachCallHeedsItsTokenAndThenWorksWithoutIt(string name)
    {
        var program = WinterProgram.Compile(Source);

        var stopped = Assert.Throws<OperationCanceledException>(() => Calls[name](program, Cancelled));

        Assert.Equal(Cancelled, stopped.CancellationToken);
        Calls[name](program, CancellationToken.None);
    }

    [Fact]
    public void ATokenStopsAConstantThatWouldNeverEnd()
    {
        using var stop = new CancellationTokenSource();
        var options = new WinterOptions
        {
            MaxConstantSteps = long.MaxValue,
            Host = new WinterHost().WithFunction("started", Started, isPure: true),
        };

        Assert.Throws<OperationCanceledException>(
            () => WinterProgram.Compile("C = loop s = started(1) while s > 0 : s | 1", options, stop.Token));

        int Started(int x)
        {
            stop.Cancel();
            return x;
        }
    }

    [Theory]
    [InlineData("C = loop s = 1 while s > 0 : s | 1")]
    [InlineData("def f(array<int, (loop s = 1 while s > 0 : s | 1)> a) : 1")]
    public void ATimeoutIsALocatedError(string source)
    {
        var options = new WinterOptions
        {
            MaxConstantSteps = long.MaxValue,
            CompileTimeout = TimeSpan.FromMilliseconds(20),
        };

        Assert.False(WinterProgram.TryCompile(source, options, out _, out var diagnostics));

        Assert.Equal(("W2506", "<source>"), (Assert.Single(diagnostics).Code, diagnostics[0].Location.File));
    }

    [Fact]
    public void AConstantThatWouldPassTheMemoryIsNeverAllocated()
    {
        var options = new WinterOptions { MaxCompileBytes = 20 << 20 };
        Diagnostic? error = null;

        long allocated = Allocation.Of(() => error = Assert.Throws<WinterCompileException>(
            () => WinterProgram.Compile("SMALL = [1]a1000\nLARGE = [1]a16000000", options)).Diagnostics[0]);

        Assert.Equal(("W2508", 2), (error!.Code, error.Location.Line));
        Assert.InRange(allocated, 0, 20 << 20);
    }

    [Fact]
    public void TheDefaultsGrowWithTheOtherLimitsAndATimeoutReplacesTheWork()
    {
        var usual = new WinterOptions().ToRunLimits().Compile;

        Assert.Equal((TimeSpan.MaxValue, 512 << 20), (usual.Time, usual.Bytes));
        Assert.Equal(
            usual with { Work = 4 * usual.Work, Bytes = 4 * usual.Bytes },
            new WinterOptions { MaxConstantBytes = 1 << 30 }.ToRunLimits().Compile);
        Assert.Equal(
            usual with { Work = long.MaxValue },
            new WinterOptions { CompileTimeout = Timeout.InfiniteTimeSpan }.ToRunLimits().Compile);
    }

    [Fact]
    public void WhereverTheWorkRunsOutTheProgramIsStillSound()
    {
        int expected = WinterProgram.Compile(Source).GetFunction<Func<int, int>>("f")(50);
        var program = WinterProgram.Compile(Source);
        int refusals = 0;

        for (long work = 0; !Within(work, () => program.GetFunction<Func<int, int>>("f")); work += 2000)
        {
            refusals++;
        }

        Assert.InRange(refusals, 5, 1000);
        Assert.Equal(expected, program.GetFunction<Func<int, int>>("f")(50));
    }

    [Fact]
    public void TheBudgetFollowsADeepWalkToItsFreshStacks() => SmallStack.Run(() =>
    {
        string sum = $"def f(int x) : {string.Join(" + ", Enumerable.Repeat("x", 20_000))}";
        var program = WinterProgram.Compile(sum);

        Assert.False(Within(2_000_000, () => program.GetFunction<Func<int, int>>("f")));
        Assert.Equal(20_000, program.GetFunction<Func<int, int>>("f")(1));
    });

    [Fact]
    public void AnExponentialTypeIsRefusedWhereItIsUsed()
    {
        const string Doubling = """
            def d(x) : [x, x]a  def e(x) : d(d(d(d(d(x)))))  def f(x) : e(e(e(e(e(x)))))
            def main(int x) : let a = f(f(f(f(f(f(f(f(f(x))))))))) in a + a + a + a + a + a + a + a
            """;
        var program = WinterProgram.Compile(Doubling);

        Assert.False(Within(50_000_000, () => program.GetIr("main")));
    }

    [Fact]
    public void ACallTooWideForTheRuntimeIsRefused()
    {
        var indices = Enumerable.Range(0, 30_000);
        var program = WinterProgram.Compile(
            $"def g({string.Join(", ", indices.Select(i => $"int p{i}"))}) !noinline : p0\n"
            + $"def f(int x) : g({string.Join(", ", indices.Select(_ => "x"))})");

        var error = Assert.Throws<WinterCompileException>(() => program.GetFunction<Func<int, int>>("f"));

        Assert.Equal(("W2507", "<source>"), (error.Diagnostics[0].Code, error.Diagnostics[0].Location.File));
    }

    private static bool Within(long work, Func<object> compile)
    {
        var limits = new Winter.Runtime.RunLimits { Compile = CompileLimits.None with { Work = work } };
        try
        {
            limits.Compiling(default, compile, CancellationToken.None);
            return true;
        }
        catch (WinterCompileException error)
        {
            Assert.Equal("W2507", error.Diagnostics[0].Code);
            return false;
        }
    }
}

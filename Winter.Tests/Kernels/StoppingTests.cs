namespace Winter.Tests.Kernels;

/// <summary>A fault ends a run, whatever its other elements are doing.</summary>
public sealed class StoppingTests
{
    private const string Source = """
        def endless(int n) : loop k = n while k != 0 : (k * 5) | 1
        def forks(int n) int : n < 2 ? n : forks(n - 1) + forks(n - 2)
        def f(int n) :
            if n == 0 then 0
            else if n == 1 then 1 / (meet() ? 0 : 1)
            else if n == 2 then endless(meet() ? n : 0)
            else if n == 3 then forks(meet() ? 90 : 0)
            else [1]a[loop k = meet() ? n : 0 for i in 0..1000000 : (k * 5) | 1]
        def divided(int n) : endless(100 / n)
        def plus(int a, int b) : a + b
        """;

    [Theory]
    [InlineData(1, 2, FaultKind.DivisionByZero, 0)]
    [InlineData(1, 3, FaultKind.DivisionByZero, 0)]
    [InlineData(2, 1, FaultKind.DivisionByZero, 10_001)]
    [InlineData(4, 1, FaultKind.IndexOutOfRange, 0)]
    public void AFaultStopsAThreadThatIsInAnotherElement(int first, int last, FaultKind kind, int element)
    {
        using var bothHaveStarted = new Barrier(2);
        int arrivals = 0;
        var kernel = Compile(() => Interlocked.Increment(ref arrivals) > 2 || bothHaveStarted.SignalAndWait(60_000))
            .GetMapKernel<int, int>("f", new KernelOptions { Threads = 2 });
        int[] input = [first, .. new int[10_000], last];

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(input, new int[input.Length]));

        Assert.Equal((kind, element), (fault.Kind, fault.ElementIndex));
    }

    [Fact]
    public void AFaultIsReportedIfTheSearchForAnEarlierOneNeverEnds()
    {
        var kernel = Compile(() => true)
            .GetReduceKernel<int, int>("divided", "plus", new KernelOptions { Threads = 2 });

        Assert.Equal(2, Assert.Throws<WinterRuntimeException>(() => kernel.Run([1, 1, 0, 1], 0)).ElementIndex);
    }

    [Fact]
    public void AKernelThatNeverCallsTheHostIsStoppedByAFaultOrAToken()
    {
        var kernel = Compile(() => true).GetMapKernel<int, int>("divided", new KernelOptions { Threads = 2 });
        int[] input = [0, .. Enumerable.Repeat(1, 10_000)], output = new int[input.Length];
        using var stop = new CancellationTokenSource();
        kernel.Run([200], output, stop.Token);

        Assert.Equal(0, Assert.Throws<WinterRuntimeException>(() => kernel.Run(input, output)).ElementIndex);
        stop.CancelAfter(20);
        var stopped = Assert.Throws<OperationCanceledException>(() => kernel.Run([1], output, stop.Token));
        Assert.Equal(stop.Token, stopped.CancellationToken);
    }

    private static WinterProgram Compile(Func<bool> meet) =>
        WinterProgram.Compile(Source, new WinterOptions { Host = new WinterHost().WithFunction("meet", meet) });
}

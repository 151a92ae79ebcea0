namespace Winter.Tests.Hosting;

public sealed class ConcurrencyTests
{
    private const string Source = """
        def digits(int n) string : n < 10 ? "x" : concatStrings(digits(n / 10), "x")
        def f(int n) :
            let xs = update([0]a40, n % 40, n)
            in fold(\(int s, int x) -> s + x, xs, toInt32(length(digits(n)))) + 100 / (n % 500)
        """;

    [Fact]
    public void OneFunctionServesManyThreads()
    {
        var f = WinterProgram.Compile(Source, new WinterOptions { MaxSteps = 10_000, MaxAllocatedBytes = 10_000 })
            .GetFunction<Func<int, int>>("f");

        OnManyThreads(() =>
        {
            for (int n = 1; n < 3000; n++)
            {
                if (n % 500 == 0)
                {
                    Assert.Equal(FaultKind.DivisionByZero, Assert.Throws<WinterRuntimeException>(() => f(n)).Kind);
                }
                else
                {
                    Assert.Equal(Expected(n), f(n));
                }
            }
        });
    }

    [Fact]
    public void ThreadsMayAskForTheSameThingsAtOnce()
    {
        var library = WinterProgram.Compile(Source);

        OnManyThreads(() =>
        {
            int[] elements = [.. Enumerable.Range(1, 499)];
            var script = WinterProgram.Compile("def g(int n) : f(n)", new WinterOptions { Library = library });
            library.GetMapKernel<int, int>("f").Run(elements, elements);

            Assert.Equal(Enumerable.Range(1, 499).Select(Expected), elements);
            Assert.Equal(Expected(7), library.Invoke("f", 7));
            Assert.Equal(Expected(8), script.GetFunction<Func<int, int>>("g")(8));
        });
    }

    private static int Expected(int n) => n + $"{n}".Length + (100 / (n % 500));

    private static void OnManyThreads(Action work)
    {
        const int Threads = 8;
        using var start = new Barrier(Threads);
        Task.WaitAll(Enumerable.Range(0, Threads).Select(_ => Task.Factory.StartNew(
            () =>
            {
                start.SignalAndWait();
                work();
            },
            TaskCreationOptions.LongRunning)));
    }
}

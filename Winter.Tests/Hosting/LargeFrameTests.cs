namespace Winter.Tests.Hosting;

/// <summary>A function whose frame does not fit in what is left of the stack faults, and the process lives.</summary>
public sealed class LargeFrameTests
{
    private const int KilobytesPerTry = 24;

    [Fact]
    public void HundredsOfDoublesThatAreAliveInEveryLane()
    {
        var program = WinterProgram.Compile(
            $"""
            def wide(double x) !noinline : let {Join(500, " ", k => $"v{k} = x * {k}.5")}
                in ({Join(500, " + ", k => $"v{k}")}) + ({Join(500, " * ", k => $"v{k}")})
            def f(int i) : truncateToInt(wide(toDouble(i))) * 3 + i + 7
            """);
        var kernel = program.GetMapKernel<int, int>("f", new KernelOptions { Threads = 1 });

        AssertRunsOrFaults(7, () =>
        {
            int[] output = new int[1];
            kernel.Run([0], output);
            return output[0];
        });
    }

    [Fact]
    public void ThousandsOfNumbersPassedToOneFunction()
    {
        const int Count = 160;
        var program = WinterProgram.Compile(
            $"""
            def wide({Join(Count, ", ", k => $"vector<double, 127> p{k}")}) !noinline :
                {Join(Count, " + ", k => $"p{k}[{k % 127}]")}
            def f(int i) : let v = [toDouble(i)]v127 in truncateToInt(wide({Join(Count, ", ", _ => "v")}))
            """);
        var function = program.GetFunction<Func<int, int>>("f");

        AssertRunsOrFaults(2 * Count, () => function(2));
    }

    private static string Join(int count, string separator, Func<int, string> item) =>
        string.Join(separator, Enumerable.Range(0, count).Select(item));

    /// <summary>Runs with less and less of the stack left, until that faults.</summary>
    private static void AssertRunsOrFaults(int expected, Func<int> run) => SmallStack.Run(() =>
    {
        Assert.Equal(expected, run());

        var fault = Assert.Throws<WinterRuntimeException>(() => Descend(() => Assert.Equal(expected, run())));

        Assert.Equal(FaultKind.StackOverflow, fault.Kind);
    });

    private static void Descend(Action atEachDepth)
    {
        Span<byte> used = stackalloc byte[KilobytesPerTry << 10];
        atEachDepth();
        Descend(atEachDepth);
        Volatile.Write(ref used[0], 1);
    }
}

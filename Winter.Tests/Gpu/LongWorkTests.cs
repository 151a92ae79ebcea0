using Winter.Gpu.Drivers;
using Winter.Gpu.Running;
using static Winter.Tests.Gpu.TestDevices;

namespace Winter.Tests.Gpu;

/// <summary>Launches are made very short here, so that small runs are cut up as long ones are.</summary>
public sealed class LongWorkTests
{
    private const string Source = """
        def churn(uint seed, int turns) !noinline uint :
            loop h = seed for i in 0..turns : h * 1664525u + (h >> 13u) + 1u
        def uneven(int x, int y, int bad) uint :
            churn(toUInt32(x + 7 * y), if (x * y) % 37 == 5 then 20000 else x) / toUInt32(if x * y == bad then 0 else 1)
        def endless(int n) int : loop k = n while k != 0 : (k * 5) | 1
        def divided(int n) int : endless(100 / n)

        struct Walker { uint random, array<int, 40> visits }
        def start(int orbit) Walker : Walker(churn(toUInt32(orbit), 900), [0]a40)
        def step(Walker w) tuple<Walker, int, int> :
            let random = churn(w.random, if w.random % 61u == 0u then 3000 else 1)
                place = toInt32(random % 40u)
                visits = update(w.visits, place, w.visits[place] + 1)
            in (Walker(random, visits), place, visits[(place + 1) % 40])
        def slowBin(int i) tuple<int, uint> : (i % 5, churn(toUInt32(i), i * 20))
        """;

    private static readonly WinterProgram Program = WinterProgram.Compile(Source);
    private static readonly Pace Brisk = new(PerLaunch: 1 << 17, PerElement: 1 << 20);

    public static TheoryData<string> Devices => Both;

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ElementsThatNeedMoreFuelAreTriedAgain(string name)
    {
        using var device = Watch(name, out var driver);
        var kernel = Program.GetGridKernel<uint>("uneven", On(device));
        foreach (var (width, height) in new[] { (7, 30), (100, 3) })
        {
            uint[] expected = new uint[width * height], actual = new uint[width * height];
            Program.GetGridKernel<uint>("uneven").Run(width, height, expected, -1);
            kernel.Run(width, height, actual, -1);

            Assert.Equal(expected, actual);
        }

        Assert.InRange(driver.Launches.Max(), 2, Brisk.PerLaunch / Pace.MinFuel);
        Assert.True(driver.Launches.Sum() > 510);

        // Element 5 of row 1 is slow, and faults only after the quick ones that follow it have.
        Assert.Equal(12, Assert.Throws<WinterRuntimeException>(() => kernel.Run(7, 30, new uint[210], 5)).ElementIndex);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void AnEarlierElementThatNeverEndsDoesNotHideAFault(string name)
    {
        using var device = Watch(name, out _);
        var kernel = Program.GetMapKernel<int, int>("divided", On(device));

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run([1, 1, 0, 1], new int[4]));

        Assert.Equal((FaultKind.DivisionByZero, 2), (fault.Kind, fault.ElementIndex));
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void AnOrbitGoesOnFromLaunchToLaunch(string name)
    {
        using var device = Watch(name, out var driver);
        long[] expected = new long[40], actual = new long[40];

        // The steps of each orbit come to more than an element may do in one launch.
        Program.GetOrbitKernel("start", "step").Run(40, 4000, expected);
        Program.GetOrbitKernel("start", "step", On(device)).Run(40, 4000, actual);

        Assert.Equal(expected, actual);
        Assert.True(driver.Launches.Count > 40);
    }

    [Fact]
    public void AnOrbitsFaultOwesNothingToTheCheckpointsOfAnEarlierRun()
    {
        using var device = Watch("simulator", out _);
        var program = WinterProgram.Compile("""
            def start(int orbit, int bad) int : 1 / (bad + 2)
            def step(int n, int bad) tuple<int, int> : (n + 1, if n == bad then 7 else 0)
            """);
        var kernel = program.GetOrbitKernel("start", "step", On(device));
        kernel.Run(2, 30_000, new long[1], -1);

        foreach (int bad in new[] { 3, 20_000 })
        {
            var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(2, 30_000, new long[1], bad));
            Assert.Equal("index 7 is out of range: the length is 1 (at element 0)", fault.Diagnostic.Message);
        }
    }

    [Fact]
    public void AnOrbitThatIsOutlinedStillGoesOn()
    {
        using var device = Watch("simulator", out _);
        string rounds = string.Concat(Enumerable.Range(0, 600).Select(i => $"h{i + 1} = h{i} * 31u + (h{i} >> 7u) "));
        var program = WinterProgram.Compile($"""
            def start(int orbit) uint : toUInt32(orbit + 1)
            def step(uint h0) tuple<uint, int> : let {rounds} in (h600, toInt32(h600 % 9u))
            """);
        long[] expected = new long[9], actual = new long[9];

        program.GetOrbitKernel("start", "step").Run(5, 100, expected);
        program.GetOrbitKernel("start", "step", On(device)).Run(5, 100, actual);

        Assert.Equal(expected, actual);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ASampleThatIsTriedAgainCountsOnce(string name)
    {
        using var device = Watch(name, out _);
        int[] input = [.. Enumerable.Range(0, 200)];
        long[] expected = new long[5], actual = new long[5];

        Program.GetHistogramKernel<int>("slowBin").Run(input, expected);
        Program.GetHistogramKernel<int>("slowBin", On(device)).Run(input, actual);

        Assert.Equal(expected, actual);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void AnElementThatNeverEndsIsStopped(string name)
    {
        using var device = InfoOf(name).Open(maxOperationsPerElement: 100_000);
        var kernel = Program.GetMapKernel<int, int>("endless", On(device));

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run([0, 0, 3, 4], new int[4]));

        Assert.Equal((FaultKind.Timeout, 2), (fault.Kind, fault.ElementIndex));
        Assert.Contains("100000 operations", fault.Message, StringComparison.Ordinal);
        int[] output = [9];
        kernel.Run([0], output);
        Assert.Equal([0], output);
    }

    [Theory]
    [InlineData(1_000_000, FaultKind.Timeout, 2)]
    [InlineData(9000, FaultKind.IndexOutOfRange, 0)]
    public void AnOrbitThatHasOnlyPausedIsNotBlamedForOneThatNeverEnds(int bad, FaultKind kind, long element)
    {
        // As on a GPU, a launch has room for many elements that each take all they may.
        using var device = Over(AcceleratorDriver.OpenSimulator(), new Pace(PerLaunch: 1 << 20, PerElement: 1 << 14));
        var kernel = WinterProgram.Compile($"""
            {Source}
            def first(int orbit) : (orbit, 0)
            def next(tuple<int, int> s, int bad) :
                ((s[0], s[1] + 1), if s[1] == bad then 7 else endless(if s[0] == 2 then 1 else 0))
            """).GetOrbitKernel("first", "next", On(device));

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(3, 10_000, new long[1], bad));

        Assert.Equal((kind, element), (fault.Kind, fault.ElementIndex));
    }

    [Fact]
    public void BranchesThatNoElementTakesTogetherDoNotAddUpWithoutEnd()
    {
        var steps = Enumerable.Range(0, 60).Select(i =>
            $"def f{i + 1}(int64 n) !noinline int : n % 2i64 == 0i64 ? f{i}(n / 2i64) : 1 + f{i}(n >> 1i64)\n");
        var program = WinterProgram.Compile($"def f0(int64 n) int : 0\n{string.Concat(steps)}");
        int[] ones = new int[2];

        program.GetMapKernel<long, int>("f60", On(Simulator)).Run([7, (1L << 50) - 1], ones);

        Assert.Equal([3, 50], ones);
    }

    [Fact]
    public void CancellationStopsARunAtItsNextLaunch()
    {
        using var device = Watch("simulator", out var driver);
        using var cancellation = new CancellationTokenSource();
        driver.AfterLaunch = cancellation.Cancel;

        Assert.ThrowsAny<OperationCanceledException>(
            () => Program.GetMapKernel<int, int>("endless", On(device)).Run([1], new int[1], cancellation.Token));
        Assert.Single(driver.Launches);
    }

    [Fact]
    public void TheTimeoutStopsAnElementThatNeverEnds()
    {
        using var device = SimulatorInfo.Open(maxOperationsPerElement: long.MaxValue);
        var program = WinterProgram.Compile(Source, new WinterOptions { Timeout = TimeSpan.FromMilliseconds(20) });

        var fault = Assert.Throws<WinterRuntimeException>(
            () => program.GetMapKernel<int, int>("endless", On(device)).Run([1], new int[1]));

        Assert.Equal((FaultKind.Timeout, null), (fault.Kind, fault.ElementIndex));
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void TheStepsOfAnOrbitShareOneBudgetAcrossLaunches(string name)
    {
        using var device = Watch(name, out _);
        var program = WinterProgram.Compile(Source, new WinterOptions { MaxSteps = 400_000 });
        var (onCpu, onDevice) =
            (program.GetOrbitKernel("start", "step"), program.GetOrbitKernel("start", "step", On(device)));
        int enough = 1, tooMany = 100_000;
        while (tooMany - enough > 1)
        {
            int steps = (enough + tooMany) / 2;
            (enough, tooMany) = Record.Exception(() => onCpu.Run(3, steps, new long[40])) is null
                ? (steps, tooMany)
                : (enough, steps);
        }

        onDevice.Run(3, enough, new long[40]);
        var expected = Assert.Throws<WinterRuntimeException>(() => onCpu.Run(3, tooMany, new long[40]));
        var actual = Assert.Throws<WinterRuntimeException>(() => onDevice.Run(3, tooMany, new long[40]));

        Assert.Equal((FaultKind.StepLimit, expected.ElementIndex), (actual.Kind, actual.ElementIndex));
    }

    private static GpuDevice Watch(string name, out WatchedDriver driver) =>
        Over(driver = new WatchedDriver(name == "real" ? OpenLauncher() : AcceleratorDriver.OpenSimulator()), Brisk);
}

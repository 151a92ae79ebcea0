using System.Collections.Concurrent;
using System.Drawing;
using System.Numerics;
using Winter.Tests.Hosting;
using Winter.Tests.Marshalling;

namespace Winter.Tests.Kernels;

public sealed class MapKernelTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        struct Particle { vector<float, 3> position, double mass, bool isAlive, uint8 kind }
        enum Side { Left = -1, Right = 1 }
        def collatz(int n) : (loop x = toInt64(n), i = 0 while x > 1 : (x % 2 == 0 ? x / 2 : 3 * x + 1, i + 1))[1]
        def add(int a, float b) : toFloat(a) + b
        def choose(bool first, int16 a, double b) : first ? toDouble(a) : b
        def move(Particle p, vector<float, 3> by) : Particle(p.position + by, p.mass * 2, !p.isAlive, p.kind + 1u8)
        def flip(Side s) : match s { Side::Left => Side::Right, Side::Right => Side::Left }
        def lookUp(int i, varray<float> table, float gain) : table[i] * gain
        def shout(string s, string end) : concatStrings(s, length(s) / length(s) > 0 ? end : "")
        def letters(int n) : codePoint(concatStrings(name(n), "abc")[n])
        def name(int n) : n > 1 ? "many" : "one"
        def cell(int x, int y, int z) : 1000 * y + x + z
        def label(int x, int y) : x == y ? "on" : "off"
        def trap(int x, int y) : 1 / ((y == 300 && x >= 600) || y > 300 ? 0 : 1)
        """);

    public static TheoryData<int> ThreadCounts => [1, 2, 7];

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void AnyLengthGivesTheScalarResultsAndWritesNoFurther(int threads)
    {
        var kernel = Program.GetMapKernel<int, int>("collatz", new KernelOptions { Threads = threads });
        var scalar = Program.GetFunction<Func<int, int>>("collatz");

        Assert.All([0, 1, 63, 64, 65, 1000, 70_001], length =>
        {
            int[] output = [.. Enumerable.Repeat(-1, length + 1)];
            kernel.Run([.. Enumerable.Range(1, length)], output);
            Assert.True(Enumerable.Range(1, length).Select(scalar).Append(-1).SequenceEqual(output));
        });
    }

    [Fact]
    public void ThereMayBeSeveralInputs()
    {
        var (sums, chosen) = (new float[2], new double[2]);

        Program.GetMapKernel<int, float, float>("add").Run([1, 2], [0.5f, 0.25f], sums);
        Program.GetMapKernel<bool, short, double, double>("choose").Run([true, false], [-3, 4], [5, 6], chosen);

        Assert.Equal([1.5f, 2.25f], sums);
        Assert.Equal([-3, 6], chosen);
    }

    [Fact]
    public void StructsRunInLanesAndInPlace()
    {
        var kernel = Program.GetMapKernel<Particle, Particle>("move");
        Particle[] particles =
            [.. Enumerable.Range(0, 200).Select(i => new Particle(new Vector3(i, 0, -i), i, i % 3 == 0, (byte)i))];
        Particle[] expected = [.. particles.Select(
            p => new Particle(p.Position + Vector3.One, p.Mass * 2, !p.IsAlive, (byte)(p.Kind + 1)))];

        kernel.Run(particles, particles, Vector3.One);

        Assert.Equal(expected, particles);
        Assert.Empty(kernel.Report.Fallbacks);
    }

    [Fact]
    public void EnumsRunInLanesAndAreChecked()
    {
        var kernel = Program.GetMapKernel<Side, Side>("flip");
        var output = new Side[2];

        kernel.Run([Side.Left, Side.Right], output);

        Assert.Equal([Side.Right, Side.Left], output);
        Assert.Empty(kernel.Report.Fallbacks);
        Assert.Throws<ArgumentException>(() => kernel.Run([Side.Left, 0], output));
    }

    [Fact]
    public void UniformsChangeFromRunToRun()
    {
        var kernel = Program.GetMapKernel<int, float>("lookUp");
        float[] table = [1, 2, 3];
        float[] output = new float[2];

        kernel.Run([2, 0], output, table, 2f);
        Assert.Equal([6, 2], output);
        kernel.Run([0, 1], output, Program.Evaluate("[5.0f, 6.0f]va"), 10);
        Assert.Equal([50, 60], output);
        Assert.Equal(["varray<float> table", "float gain"], kernel.Uniforms.Select(uniform => uniform.ToString()));
    }

    [Fact]
    public void ElementsThatAreNotNumbersRunOneAtATime()
    {
        var kernel = Program.GetMapKernel<string, string>("shout");
        string[] input = [.. Enumerable.Range(0, 5000).Select(i => $"{i}")];
        string[] output = new string[input.Length];
        string[] grid = new string[6];

        kernel.Run(input, output, "!");
        Program.GetGridKernel<string>("label").Run(3, 2, grid);

        Assert.Equal(input.Select(text => text + "!"), output);
        Assert.Equal(["on", "off", "off", "off", "on", "off"], grid);
        Assert.Equal(
            (1, "the element type string is not made of numbers alone"),
            (kernel.Report.Lanes, kernel.Report.Fallbacks[0].Reason));
        Assert.Equal(
            1, Assert.Throws<WinterRuntimeException>(() => kernel.Run(["a", "", ""], output, "!")).ElementIndex);
    }

    [Fact]
    public void TheReportSaysWhatRunsLaneByLane()
    {
        var report = Program.GetMapKernel<int, int>("letters").Report;

        Assert.True(report.Lanes > 1);
        Assert.Contains(report.Fallbacks, fallback => fallback.Location.Line is 10 or 11 && fallback.Reason != "");
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void TilesMakeUpTheGrid(int threads)
    {
        var kernel = Program.GetGridKernel<int>("cell", new KernelOptions { Threads = threads });
        var tile = new Rectangle(13, 5, 700, 333);
        int[] output = new int[801 * 400];

        kernel.Run(801, 400, tile, output, 1);

        var cells = Enumerable.Range(0, output.Length).Select(i => new Point(i % 801, i / 801));
        Assert.True(cells.Select(cell => tile.Contains(cell) ? (1000 * cell.Y) + cell.X + 1 : 0).SequenceEqual(output));
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void TheFirstFaultIsReportedWhateverTheThreads(int threads)
    {
        var options = new KernelOptions { Threads = threads };
        int[] indices = [.. Enumerable.Range(0, 300_000).Select(i => i >= 123_457 ? i : 0)];

        var inMap = Assert.Throws<WinterRuntimeException>(
            () => Program.GetMapKernel<int, float>("lookUp", options).Run(
                indices, new float[indices.Length], new float[1], 1f));
        var inGrid = Assert.Throws<WinterRuntimeException>(
            () => Program.GetGridKernel<int>("trap", options).Run(1000, 1000, new int[1_000_000]));

        Assert.Equal((FaultKind.IndexOutOfRange, 123_457, 8), (inMap.Kind, inMap.ElementIndex, inMap.Location.Line));
        Assert.Equal(300_600, inGrid.ElementIndex);
    }

    [Fact]
    public void StoppingALaterElementThatNeverEndsDoesNotHideAFault()
    {
        using var cancellation = new CancellationTokenSource();
        using var bothHaveStarted = new Barrier(2, _ => cancellation.Cancel());
        var host = new WinterHost().WithFunction("meet", () => bothHaveStarted.SignalAndWait(TimeSpan.FromMinutes(1)));
        var kernel = WinterProgram.Compile(
                """
                def endless(int n) : loop k = n while k != 0 : (k * 5) | 1
                def f(int n) : if n == 0 then 0 else if n == 1 then 1 / (meet() ? 0 : 1) else endless(meet() ? n : 0)
                """,
                new WinterOptions { Host = host })
            .GetMapKernel<int, int>("f", new KernelOptions { Threads = 2 });
        int[] input = [1, .. new int[10_000], 2];

        var fault = Assert.Throws<WinterRuntimeException>(
            () => kernel.Run(input, new int[input.Length], cancellation.Token));

        Assert.Equal((FaultKind.DivisionByZero, 0), (fault.Kind, fault.ElementIndex));
    }

    [Fact]
    public void BadArgumentsAreRefusedBeforeAnyWork()
    {
        var (map, grid) = (Program.GetMapKernel<int, int>("collatz"), Program.GetGridKernel<int>("cell"));
        int[] four = new int[4];

        Assert.Throws<ArgumentException>(() => map.Run(four, new int[3]));
        Assert.Throws<ArgumentException>(() => map.Run(four.AsSpan(0, 3), four.AsSpan(1)));
        Assert.Throws<ArgumentException>(
            () => Program.GetMapKernel<int, float, float>("add").Run([1], [1, 2], new float[2]));
        Assert.Throws<ArgumentException>(() => grid.Run(65_536, 65_536, four, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => grid.Run(-1, -1, four, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => grid.Run(2, 2, new Rectangle(1, 0, int.MaxValue, 1), four, 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => new KernelOptions { Threads = 0 });
        Assert.Equal(
            "'cell' needs values for (int z), and was given ().",
            Assert.Throws<ArgumentException>(() => grid.Run(2, 2, four)).Message);
        Assert.Equal(
            "'int z' of 'cell' cannot be given string.",
            Assert.Throws<ArgumentException>(() => grid.Run(2, 2, four, "1")).Message);
        Assert.Contains(
            "needs 'collatz' as a kernel from (float) to int, but it is 'collatz(int n) int'",
            Assert.Throws<WinterCompileException>(() => Program.GetMapKernel<float, int>("collatz")).Message);
    }

    [Fact]
    public void AllocationDoesNotGrowWithTheElements()
    {
        var kernel = Program.GetMapKernel<int, float>("lookUp", new KernelOptions { Threads = 1 });
        var (input, output, table) = (new int[1_000_000], new float[1_000_000], new float[100_000]);

        long few = Allocation.Of(() => kernel.Run(input.AsSpan(0, 10), output, table, 1f));

        Assert.InRange(few, 0, 2000);
        Assert.InRange(Allocation.Of(() => kernel.Run(input, output, table, 1f)), 0, 2000);
    }

    [Fact]
    public void ASmallRunStaysOnTheCallingThreadAndALongOneIsShared()
    {
        var threads = new ConcurrentDictionary<int, bool>();
        using var joined = new ManualResetEventSlim();
        var host = new WinterHost().WithFunction("visit", (bool waits) =>
        {
            threads[Environment.CurrentManagedThreadId] = true;
            if (threads.Count > 1)
            {
                joined.Set();
            }

            return !waits || joined.Wait(TimeSpan.FromMinutes(1));
        });
        var program = WinterProgram.Compile("def f(bool waits) : visit(waits)", new WinterOptions { Host = host });
        var options = new KernelOptions { Threads = 2 };

        program.GetMapKernel<bool, bool>("f", options).Run(new bool[8], new bool[8]);
        Assert.Equal([Environment.CurrentManagedThreadId], threads.Keys);

        program.GetMapKernel<bool, bool>("f", options).Run([true, .. new bool[9999]], new bool[10_000]);
        Assert.Equal(2, threads.Count);
    }

    [Fact]
    public void BuffersStayOnTheDeviceBetweenKernels()
    {
        using var cells = KernelDevice.Cpu.CreateBuffer<int>(4);
        var output = new int[4];

        Program.GetGridKernel<int>("cell").Run(4, 1, cells, 1);
        Program.GetMapKernel<int, int>("collatz").Run(cells, cells);
        cells.CopyTo(output);
        cells.Dispose();

        Assert.Equal([0, 1, 7, 2], output);
        Assert.Throws<ObjectDisposedException>(() => cells.CopyFrom(output));
    }
}

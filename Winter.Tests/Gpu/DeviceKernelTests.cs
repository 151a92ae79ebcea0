using System.Drawing;
using System.Runtime.InteropServices;
using Winter.Gpu.Drivers;
using static Winter.Tests.Gpu.TestDevices;

namespace Winter.Tests.Gpu;

/// <summary>Each kind of kernel, through the public API, against the CPU.</summary>
public sealed class DeviceKernelTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        struct Packed { uint8 tag, double weight, int16 count, bool flag, float size }
        PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71]a

        def scale(float x, float factor, tuple<bool, int8> tweak) float :
            if tweak[0] then x * factor else toFloat(tweak[1])
        def mix(int a, double b, uint8 c) double : toDouble(a) * b + toDouble(c)
        def repack(Packed p) Packed : Packed(p.tag + toUInt8(1), p.weight * 2.0, -p.count, !p.flag, p.size + 1.0f)
        def lookUp(int i, varray<int> first, varray<varray<int>> rows) int :
            let chosen = if i % 2 == 0 then first else rows[i % 3]
            in chosen[i % toInt32(length(chosen))] * PRIMES[i % 20]
        def quotient(int n) !noinline int : 1000 / n
        def risky(int i) int : if i < 100 then quotient(i) else PRIMES[i - 100]
        def cell(int x, int y, int bad) int : (x * 1000 + y) / (if x + y == bad then 0 else 1)

        def same(float x) float : x
        def plus(float a, float b) float : a + b
        def whole(int x) int : x
        def sum(int a, int b) int : a + b
        def least(int a, int b) int : min(a, b)
        def fold31(int a, int b) int : a * 31 + b
        def wide(int x) int64 : toInt64(x) * 1000003i64
        def most(int64 a, int64 b) int64 : max(a, b)
        struct Total { int value }
        def total(int x) Total : Total(x)
        def merge(Total a, Total b) Total : Total(a.value + b.value)

        def sample(int i) tuple<int, int64, float> : (i % 7 - 1, toInt64(i - 300) * 3000000019i64, toFloat(i) * 0.37f)
        """);

    public static TheoryData<string> Devices => ["real", "accelerator", "ptx", "simulator"];

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void UniformsChangeFromRunToRun(string device)
    {
        var kernel = Program.GetMapKernel<float, float>("scale", On(Named(device)));
        float[] output = [0, 0, 0, 99];

        kernel.Run([1, 2, 3], output, 2f, (true, (sbyte)0));
        Assert.Equal([2, 4, 6, 99], output);
        kernel.Run([1, 2, 3], output, 2f, (false, (sbyte)-5));
        Assert.Equal([-5, -5, -5, 99], output);
        kernel.Run([], output, 0f, (true, (sbyte)0));
        Assert.Equal([-5, -5, -5, 99], output);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void BuffersStayOnTheDeviceBetweenRuns(string name)
    {
        var device = Named(name);
        var kernel = Program.GetMapKernel<float, float>("scale", On(device));
        using var buffer = device.CreateBuffer<float>(3);
        float[] output = new float[3];

        buffer.CopyFrom([1, 2]);
        kernel.Run(buffer, buffer, 2f, (true, (sbyte)0));
        kernel.Run(buffer, buffer, 10f, (true, (sbyte)0));
        buffer.CopyTo(output);

        Assert.Equal([20, 40, 0], output);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void InputsOfDifferentWidthsGoTogether(string device)
    {
        double[] output = new double[2];

        Program.GetMapKernel<int, double, byte, double>("mix", On(Named(device)))
            .Run([2, -3], [0.5, 2], [200, 1], output);

        Assert.Equal([201, -5], output);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void PackedStructsAreReadAndWrittenByteByByte(string device)
    {
        var output = new Packed[2];

        Program.GetMapKernel<Packed, Packed>("repack", On(Named(device)))
            .Run([new(255, 0.1, 300, true, 2), new(7, -4, -2, false, -9)], output);

        Assert.Equal([new(0, 0.2, -300, false, 3), new(8, -8, 2, true, -8)], output);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void TheHostsArraysAreReadAfreshEachRun(string device)
    {
        int[] first = [1, 2, 3], input = [.. Enumerable.Range(0, 50)];
        int[][] rows = [[4], [5, 6], [.. Enumerable.Range(7, 5000)]];
        for (int run = 0; run < 2; run++, first[0] = -1)
        {
            AssertAgree(device, new int[input.Length], (options, output) =>
                Program.GetMapKernel<int, int>("lookUp", options).Run(input, output, first, rows));
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void OfManyFaultsTheFirstIsReportedAsOnTheCpu(string device)
    {
        foreach (var (first, others) in new[] { (0, 777), (130, 0) })
        {
            int[] input = [.. Enumerable.Range(0, 600).Select(i => i < 123 ? 5 : i == 123 ? first : others)];
            var expected = FaultOf(KernelDevice.Cpu);

            Assert.Equal(123, expected.ElementIndex);
            Assert.Equal(expected.Diagnostic.Render(), FaultOf(Named(device)).Diagnostic.Render());

            WinterRuntimeException FaultOf(KernelDevice where) => Assert.Throws<WinterRuntimeException>(
                () => Program.GetMapKernel<int, int>("risky", On(where)).Run(input, new int[input.Length]));
        }

        AssertAgree(device, new int[2], (options, output) =>
            Program.GetMapKernel<int, int>("risky", options).Run([3, 104], output));
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ATileLeavesTheRestOfItsGridAlone(string device)
    {
        var tile = new Rectangle(3, 2, 9, 5);

        AssertAgree(
            device,
            [.. Enumerable.Repeat(-1, 20 * 10)],
            (options, output) => Program.GetGridKernel<int>("cell", options).Run(20, 10, tile, output, -1));
        AssertAgree(device, new int[20 * 10], (options, output) =>
        {
            using var buffer = options.Device.CreateBuffer<int>(output.Length);
            Program.GetGridKernel<int>("cell", options).Run(20, 10, tile, buffer, -1);
            buffer.CopyTo(output);
        });

        var fault = Assert.Throws<WinterRuntimeException>(
            () => Program.GetGridKernel<int>("cell", On(Named(device))).Run(20, 10, tile, new int[20 * 10], 15));
        Assert.Equal((4 * 20) + 11, fault.ElementIndex);
    }

    [SkippableTheory]
    [InlineData("real", (1 << 21) + 12_345)]
    [InlineData("accelerator", 777)]
    [InlineData("ptx", 777)]
    [InlineData("simulator", 777)]
    public void ReductionsKeepTheTreeOfTheCpu(string device, int longest)
    {
        var random = new Random(1);
        foreach (int count in new[] { 0, 1, 2, 3, longest })
        {
            float[] floats =
            [
                .. Enumerable.Range(0, count).Select(_ => (random.NextSingle() - 0.5f) * random.Next(1 << 20)),
            ];
            int[] integers = [.. Enumerable.Range(0, count).Select(_ => random.Next(int.MinValue, int.MaxValue))];

            AssertAgree(device, new double[3], (options, results) =>
            {
                results[0] = Program.GetReduceKernel<float, float>("same", "plus", options).Run(floats, -1);
                results[1] = Program.GetReduceKernel<int, int>("whole", "fold31", options).Run(integers, -1);
                results[2] = Program.GetReduceKernel<int, int>("whole", "sum", options).Run(integers, -1);
            });
        }
    }

    [Fact]
    public void AnAcceleratorLeavesIntegerReductionsToIlgpusAlgorithms()
    {
        var driver = new WatchedDriver(AcceleratorDriver.OpenSimulator());
        using var device = Over(driver);
        int[] input = [5, -70_000, 12, int.MaxValue, 0];

        Assert.Equal(input.Sum(), Program.GetReduceKernel<int, int>("whole", "sum", On(device)).Run(input, 0));
        Assert.Equal(-70_000, Program.GetReduceKernel<int, int>("whole", "least", On(device)).Run(input, 0));
        Assert.Equal(
            int.MaxValue * 1_000_003L, Program.GetReduceKernel<int, long>("wide", "most", On(device)).Run(input, 0));

        // Only the maps were launched.
        Assert.Equal([5, 5, 5], driver.Launches);
    }

    [Fact]
    public void AnIntegerWithPaddingAroundItIsNoArrayOfIntegers() => Assert.Equal(
        new Padded(15),
        Program.GetReduceKernel<int, Padded>("total", "merge", On(Simulator)).Run([1, 2, 3, 4, 5], default));

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void HistogramsCarryAcrossTheHalvesOfTheirBins(string device)
    {
        int[] input = [.. Enumerable.Range(0, 1000)];
        long[] before = [.. Enumerable.Range(0, 6 * 2).Select(i => uint.MaxValue - 5L + i)];

        AssertAgree(
            device, before, (options, bins) => Program.GetHistogramKernel<int>("sample", options).Run(input, bins));
        AssertAgree(device, before, (options, bins) =>
        {
            using var samples = options.Device.CreateBuffer<int>(input.Length);
            using var kept = options.Device.CreateBuffer<long>(bins.Length);
            samples.CopyFrom(input);
            kept.CopyFrom(bins);
            Program.GetHistogramKernel<int>("sample", options).Run(samples, kept);
            kept.CopyTo(bins);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ManyThreadsShareOneKernel(string device)
    {
        var kernel = Program.GetMapKernel<float, float>("scale", On(Named(device)));

        Parallel.For(1, 40, new ParallelOptions { MaxDegreeOfParallelism = 4 }, factor =>
        {
            float[] output = new float[factor];
            kernel.Run([.. Enumerable.Repeat(3f, factor)], output, (float)factor, (true, (sbyte)0));
            Assert.All(output, value => Assert.Equal(3f * factor, value));
        });
    }

    private static void AssertAgree<T>(string device, T[] before, Action<KernelOptions, T[]> run)
    {
        T[] expected = [.. before], actual = [.. before];
        run(On(Named(device)), actual);
        run(On(KernelDevice.Cpu), expected);
        Assert.Equal(expected, actual);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private record struct Packed(byte Tag, double Weight, short Count, bool Flag, float Size);

    [StructLayout(LayoutKind.Sequential, Size = 16)]
    private record struct Padded(int Value);
}

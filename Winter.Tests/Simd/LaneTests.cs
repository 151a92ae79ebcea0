using System.Collections.Concurrent;
using System.Numerics;

namespace Winter.Tests.Simd;

public sealed class LaneTests
{
    private const int Length = 203;

    private static readonly int[] Indices = [.. Enumerable.Range(0, Length)];
    private static readonly KernelOptions OneThread = new() { Threads = 1 };

    /// <summary>These lie on both sides of each change of method: one permute, several, bytes, and a gather.</summary>
    private static readonly int[] TableLengths = [3, 8, 9, 17, 32, 33, 64, 65, 128, 129, 300, 512, 513];

    [Fact]
    public void AnInactiveLaneNeverFaultsOrCallsTheHost()
    {
        var seen = new ConcurrentQueue<int>();
        var host = new WinterHost().WithFunction("note", (int n) => { seen.Enqueue(n); return n; });
        var program = WinterProgram.Compile(
            "def f(int i, varray<int> xs) : i % 3 != 1 ? -1 : i < length(xs) ? xs[i] / (i % 3) : note(i)",
            new WinterOptions { Host = host });
        int[] output = new int[Length];

        program.GetMapKernel<int, int>("f", OneThread).Run(Indices, output, Indices[..100]);

        Assert.Equal(Indices.Select(i => i % 3 == 1 ? i : -1), output);
        Assert.Equal(Indices.Where(i => i % 3 == 1 && i >= 100), seen);
    }

    [Fact]
    public void TheFaultIsThatOfTheFirstElementThoughALaterOneFaultsSooner()
    {
        var kernel = WinterProgram.Compile("def f(int i) : 1 / (i - 9) + [1, 2, 3]a[i]").GetMapKernel<int, int>("f");

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(Indices, new int[Length]));

        Assert.Equal((FaultKind.IndexOutOfRange, 3L), (fault.Kind, fault.ElementIndex));
    }

    /// <summary>A short chain in a loop gets the widest batches, which have more lanes than a word has bits.</summary>
    [Theory]
    [InlineData(5)]
    [InlineData(100)]
    [InlineData(200)]
    public void AnyLaneOfTheWidestBatchMayFault(int faulty)
    {
        var kernel = WinterProgram.Compile("def f(int bin, int n) : loop b = bin for i in 0..n : b ^ 1")
            .GetHistogramKernel<int>("f", OneThread);
        long[] bins = new long[4];
        int[] input = [.. Indices.Select(i => i % 5 == 0 ? -2 : i % 2)];

        kernel.Run(input, bins, 3);
        input[faulty] = 4;
        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(input, new long[4], 3));

        Assert.Equal([81, 81, 0, 0], bins);
        Assert.Equal(faulty, fault.ElementIndex);
    }

    [Fact]
    public void AKernelTooLongToOptimiseHasFewerLanes()
    {
        int[] offsets = [.. Enumerable.Range(1, 100)];
        string terms = string.Join(" + ", offsets.Select(k => $"1000000 / (n + {k})"));
        var program = WinterProgram.Compile($"def f(int64 n) : {terms} def g(int64 n) : 1000000 / n");
        var kernel = program.GetMapKernel<long, long>("f");
        long[] output = new long[Length];

        kernel.Run([.. Indices.Select(i => (long)i)], output);

        Assert.Equal(Indices.Select(i => offsets.Sum(k => 1000000L / (i + k))), output);
        Assert.True(kernel.Report.Lanes < program.GetMapKernel<long, long>("g").Report.Lanes);
    }

    [Fact]
    public void ADelegateAmongTheUniformsIsNeverCalledTwiceForAnElement()
    {
        List<int> seen = [];
        var kernel = WinterProgram.Compile("def f(int i, function<int, int> note) : 100 / (note(i) - 5)")
            .GetMapKernel<int, int>("f", OneThread);
        Func<int, int> note = n => { seen.Add(n); return n; };

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(Indices, new int[Length], note));

        Assert.Equal(5, fault.ElementIndex);
        Assert.Equal(seen.Distinct(), seen);
    }

    [Theory]
    [InlineData("int", 1)]
    [InlineData("int", 1000)]
    [InlineData("int16", -3)]
    [InlineData("double", 1000)]
    public void ATableOfAnyLengthIsGathered(string type, int scale) => Assert.All(TableLengths, length =>
    {
        int[] table = [.. Enumerable.Range(0, length).Select(i => i * 37 % 251 * scale)];
        var program = WinterProgram.Compile(
            $"array<{type}, {length}> T = [{string.Join(", ", table)}]a def f(int i) : toDouble(T[i])");
        int[] input = [.. Enumerable.Range(0, length).Reverse()];
        double[] output = new double[length];

        program.GetMapKernel<int, double>("f").Run(input, output);

        Assert.Equal(input.Select(i => (double)table[i]), output);
    });

    [Fact]
    public void NarrowElementsAreLoadedAndStoredSideBySide()
    {
        AssertMaps<sbyte, ushort>("def f(int8 n) : toUInt16(n) * 3", n => (ushort)((ushort)n * 3));
        AssertMaps<short, byte>("def f(int16 n) : toUInt8(toDouble(n) / 100.0)", n => byte.CreateSaturating(n / 100));
        AssertMaps<byte, bool>("def f(uint8 n) : n > 130", n => n > 130);

        bool[] grid = new bool[37 * 11];
        var program = WinterProgram.Compile("def f(int x, int y) : (loop n = x while n > y : n - 5) == y");
        program.GetGridKernel<bool>("f").Run(37, 11, grid);
        Assert.Equal(grid.Select((_, i) => i % 37 >= i / 37 && ((i % 37) - (i / 37)) % 5 == 0), grid);
    }

    [Fact]
    public void EveryNaNComesOutWithTheSameBits()
    {
        var program = WinterProgram.Compile("def f(float x) : -(x / x) + x def g(vector<float, 4> v) : -(v / v)");
        float[] input = [0, BitConverter.UInt32BitsToSingle(0x7FC12345), float.PositiveInfinity];
        float[] output = new float[input.Length];

        program.GetMapKernel<float, float>("f").Run(input, output);

        var scalars = input.Select(program.GetFunction<Func<float, float>>("f"));
        var vector = program.GetFunction<Func<Vector4, Vector4>>("g")(default);
        float[] all = [.. output, .. scalars, vector.W];
        int expected = BitConverter.SingleToInt32Bits(float.NaN);
        Assert.All(all, value => Assert.Equal(expected, BitConverter.SingleToInt32Bits(value)));
    }

    /// <summary>On the first turn the loop's call is a fifth pattern, and from then on it is the first again.</summary>
    [Fact]
    public void AFunctionIsCalledWithManyPatternsOfVaryingArguments() => AssertMaps<byte, int>(
        """
        def h(int a, int b, int c, int d) !noinline : (a + b, c + d)
        def f(uint8 small) : let
            i = toInt32(small)
            p = h(i, i, 5, 5)[0] + h(5, 5, i, 5)[1] + h(5, 5, 5, i)[1] + h(5, 5, i, i)[1]
            in (loop a = 0, b = 1, n = 0 while n < i : let x, y = h(i, b, n, 5) in (a + y, i + b, n + 1))[0] + p
        """,
        i => (i * (i - 1) / 2) + (11 * i) + 10);

    [Fact]
    public void AllTheLoadsFromANarrowTableShareOneWideCopy()
    {
        string table = string.Join(", ", Enumerable.Range(0, 1 << 16).Select(i => i % 251));
        string loads = string.Join(" + ", Enumerable.Range(0, 200).Select(k => $"toInt32(T[(i + {k}) & 65535])"));
        var program = WinterProgram.Compile($"array<uint8, 65536> T = [{table}]a def f(int i) : {loads}");
        int[] output = new int[1];

        long before = GC.GetAllocatedBytesForCurrentThread();
        program.GetMapKernel<int, int>("f", OneThread).Run([0], output);

        // A copy for each load would take 100 MB.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50 << 20);
        Assert.Equal(199 * 200 / 2, output[0]);
    }

    [Fact]
    public void AKernelMayHaveMoreConstantsThanItsFrameKeeps()
    {
        int[] keys = [.. Enumerable.Range(-300, 600)];
        string terms = string.Join(" + ", keys.Select(key => $"(n ^ {key})"));
        AssertMaps<int, int>($"def f(int n) : {terms}", n => keys.Sum(key => n ^ key));
    }

    private static void AssertMaps<TInput, TOutput>(string source, Func<TInput, TOutput> expected)
        where TInput : INumber<TInput>
    {
        TInput[] input = [.. Indices.Select(i => TInput.CreateTruncating(i * 321))];
        var output = new TOutput[Length];

        WinterProgram.Compile(source).GetMapKernel<TInput, TOutput>("f").Run(input, output);

        Assert.Equal(input.Select(expected), output);
    }
}

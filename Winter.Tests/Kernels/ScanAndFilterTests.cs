using System.Numerics;
using System.Runtime.InteropServices;

namespace Winter.Tests.Kernels;

/// <summary>Scans, filters, and reductions over a count.</summary>
public sealed class ScanAndFilterTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def same(x) : x
        def plus(a, b) : a + b
        def inverse(int x) : 100 / x
        def quotient(int a, int b) : a / b
        def line(int x, int slope) : (slope, x)
        def compose(tuple<int, int> f, tuple<int, int> g) : (f[0] * g[0], f[1] * g[0] + g[1])
        def bracket(string a, string b) : concatStrings(concatStrings("(", concatStrings(a, b)), ")")
        def row(int x) : [x, 1]a
        def addRows(array<int, 2> a, array<int, 2> b) : [a[0] + b[0], a[1] + b[1]]a
        def tight(int x) : (x, toInt16(x))
        def former(tuple<int, int16> a, tuple<int, int16> b) : a
        def term(int i, float x) : x / toFloat(i + 1)
        def fromEnd(int i, int n) : 100 / (n - i)
        def divides(int x, int by) : x % by == 0
        def isUp(vector<float, 3> v) : v[1] > 0
        def isOdd(uint8 x) : (x & 1u8) == 1u8
        def isLong(string s) : length(s) > 1
        """);

    public static TheoryData<string> Everywhere => Places.All;

    public static TheoryData<string> Quick => Places.Quick;

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AScanKeepsTheOrderAtAnyLength(string place)
    {
        var kernel = Program.GetScanKernel<int, (int, int)>("line", "compose", Places.Named(place));

        Assert.All([0, 1, 2, 3, 4, 7, 64, 131], length =>
        {
            var (output, total) = (new (int, int)[length + 1], (Slope: 1, Offset: 0));
            kernel.Run([.. Enumerable.Range(5, length)], output, 3);
            var expected = Enumerable.Range(5, length).Select(x => total = (total.Slope * 3, (total.Offset * 3) + x));
            Assert.Equal([.. expected, default], output);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Quick))]
    public void AFloatScanHasTheSameBitsEverywhereAndMayBeInPlace(string place)
    {
        var (options, random) = (Places.Named(place), new Random(1));
        float[] data = [.. Enumerable.Range(0, 300_001).Select(_ => random.NextSingle() - 0.3f)];
        float[] expected = Prefixes(data);
        using var buffer = options.Device.CreateBuffer<float>(data.Length);
        buffer.CopyFrom(data);

        Program.GetScanKernel<float, float>("same", "plus", options).Run(buffer, buffer);

        buffer.CopyTo(data);
        Assert.True(expected.SequenceEqual(data));

        static float[] Prefixes(float[] x)
        {
            float[] totals = x.Length < 2 ? [] : Prefixes([.. x.Chunk(2).Take(x.Length / 2).Select(p => p[0] + p[1])]);
            return [.. x.Select((own, i) => i == 0 ? own : i % 2 == 1 ? totals[i / 2] : totals[(i / 2) - 1] + own)];
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AScanMayGiveArrays(string place)
    {
        int[][] output = new int[5][];

        Program.GetScanKernel<int, int[]>("row", "addRows", Places.Named(place)).Run([1, 2, 3, 4, 5], output);

        Assert.Equal([[1, 1], [3, 2], [6, 3], [10, 4], [15, 5]], output);
    }

    [Fact]
    public void AScanMayGiveStringsOrUseABuiltIn()
    {
        string[] text = ["a", "b", "c", "d", "e", "f", "g"];
        double[] peaks = [1, double.NaN, 3, 2];

        Program.GetScanKernel<string, string>("same", "bracket").Run(text, text);
        Program.GetScanKernel<double, double>("same", "max").Run(peaks, peaks);

        Assert.Equal(["((ab)c)", "((((ab)(cd))(ef))g)"], [text[2], text[6]]);
        Assert.Equal([1, 1, 3, 3], peaks);
    }

    [Fact]
    public void AFaultInAScanNamesAnInputOnlyIfItHasOne()
    {
        var kernel = Program.GetScanKernel<int, int>("inverse", "quotient");

        Assert.Equal(2, Assert.Throws<WinterRuntimeException>(() => kernel.Run([1, 1, 0], new int[3])).ElementIndex);
        Assert.Null(Assert.Throws<WinterRuntimeException>(() => kernel.Run([1, 1, 999], new int[3])).ElementIndex);
    }

    [Fact]
    public void ADeviceRefusesToScanStructsThatWouldBeMisaligned() => Assert.Contains(
        "W4006",
        Assert.Throws<WinterCompileException>(
            () => Program.GetScanKernel<int, Tight>("tight", "former", Places.Named("ptx"))).Message);

    [SkippableTheory]
    [MemberData(nameof(Quick))]
    public void AReductionMayRunOverACount(string place)
    {
        const int Count = 1_100_003;
        var kernel = Program.GetReduceKernel<float>("term", "plus", Places.Named(place));
        var faulty = Program.GetReduceKernel<int>("fromEnd", "plus", Places.Named(place));

        Assert.Equal(
            Program.GetReduceKernel<int, float>("term", "plus").Run([.. Enumerable.Range(0, Count)], 0, 2f),
            kernel.Run(Count, 0, 2f));
        Assert.Equal((3, -1), (kernel.Run(2, -1, 2f), kernel.Run(0, -1, 2f)));
        Assert.Equal(
            Count - 2, Assert.Throws<WinterRuntimeException>(() => faulty.Run(Count, 0, Count - 2)).ElementIndex);
        Assert.Throws<ArgumentOutOfRangeException>(() => kernel.Run(-1, 0, 2f));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AFilterKeepsTheOrderAndWritesNoMore(string place)
    {
        var options = Places.Named(place);
        var kernel = Program.GetFilterKernel<int>("divides", options);
        int[] input = [.. Enumerable.Range(1, 101)];
        using var buffer = options.Device.CreateBuffer<int>(input.Length);

        Assert.All([1, 3, 101, 999], by =>
        {
            int[] kept = [.. input.Where(x => x % by == 0)], expected = [.. kept, .. input[kept.Length..]];
            int[] inPlace = [.. input], fromBuffer = [.. input], onDevice = new int[input.Length];
            buffer.CopyFrom(input);
            Assert.Equal(kept.Length, kernel.Run(inPlace, inPlace, by));
            Assert.Equal(kept.Length, kernel.Run(buffer, fromBuffer, by));
            Assert.Equal(kept.Length, kernel.Run(buffer, buffer, by));
            buffer.CopyTo(onDevice);
            Assert.Equal([expected, expected, expected], [inPlace, fromBuffer, onDevice]);
        });

        Assert.Equal(2, kernel.Run([4, 5, 6], buffer, 2));
        Assert.Equal(0, kernel.Run([], buffer, 2));
        buffer.CopyTo(input);
        Assert.Equal([4, 6], input[..2]);
        Assert.Throws<ArgumentException>(() => kernel.Run(buffer, new int[1], 2));
        Assert.Throws<ArgumentException>(() => kernel.Run(input.AsSpan(0, 9), input.AsSpan(1), 2));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AFilterTakesElementsOfAnySize(string place)
    {
        var options = Places.Named(place);
        using var vectors = options.Device.CreateBuffer<Vector3>(3);
        using var bytes = options.Device.CreateBuffer<byte>(5);
        var (up, odd) = (new Vector3[2], new byte[3]);
        vectors.CopyFrom([new(1, 2, 3), new(4, -5, 6), new(7, 8, 9)]);
        bytes.CopyFrom([2, 255, 3, 4, 9]);

        Program.GetFilterKernel<Vector3>("isUp", options).Run(vectors, up);
        Program.GetFilterKernel<byte>("isOdd", options).Run(bytes, odd);

        Assert.Equal([new(1, 2, 3), new(7, 8, 9)], up);
        Assert.Equal([255, 3, 9], odd);
    }

    [Fact]
    public void AFilterGivesTheHostsOwnObjects()
    {
        string[] input = ["a", "bc", "", "def"], output = new string[2];

        Assert.Equal(2, Program.GetFilterKernel<string>("isLong").Run(input, output));

        Assert.Same(input[3], output[1]);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 2)]
    private readonly record struct Tight(int Wide, short Narrow);
}

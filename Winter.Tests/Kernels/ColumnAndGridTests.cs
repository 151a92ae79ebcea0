using System.Buffers;
using System.Numerics;

namespace Winter.Tests.Kernels;

/// <summary>Columns, grids of three dimensions, and stencils.</summary>
public sealed class ColumnAndGridTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def mix(float a, double b, int c, uint8 d, bool e, int scale) :
            (e ? toDouble(a) + b : -b, c * scale + toInt32(d), !e)
        def swap(a, b) : (b, a)
        def spread(float x) : [x, 2 * x, 3 * x]v
        def voxel(int x, int y, int z, int bad) : (10000 * z + 100 * y + x) / (x + y + z == bad ? 0 : 1)

        def shift(int i, varray<int> cells, int add) : cells[(i + 1) % toInt32(length(cells))] + add
        def heat(int x, int y, varray<float> t, int w, int h) :
            (t[y * w + max(x - 1, 0)] + t[min(y + 1, h - 1) * w + x]) * 0.5f
        def turn(int x, int y, int z, varray<vector<float, 2>> c) :
            let v = c[((z + 1) % 2 * 3 + y) * 5 + x] in [v[1], v[0] + toFloat(z)]v
        """);

    public static TheoryData<string> Everywhere => Places.All;

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ColumnsMayBeManyAndOfAnyKind(string place)
    {
        const int Rows = 203;
        var options = Places.Named(place);
        var kernel = Program.GetColumnKernel<(float, double, int, byte, bool), (double, int, bool)>("mix", options);
        var rows = Enumerable.Range(0, Rows);
        float[] a = [9, .. rows.Select(i => i * 0.5f)];
        double[] b = [.. rows.Select(i => i * 2.0)], p = new double[Rows];
        byte[] d = [.. rows.Select(i => (byte)i)];
        bool[] e = [.. rows.Select(i => i % 3 == 0)];
        int[] q = [.. rows];
        using var c = options.Device.CreateBuffer<int>(Rows);
        using var unmanaged = new Lent<double>(b);
        c.CopyFrom(q);

        kernel.Run([KernelColumn.Of(a.AsMemory(1)), KernelColumn.Of(unmanaged.Memory), c, d, e], [p, q, e], 10);

        Assert.Equal(rows.Select(i => i % 3 == 0 ? 2.5 * i : -2.0 * i), p);
        Assert.Equal(rows.Select(i => 11 * i), q);
        Assert.Equal(rows.Select(i => i % 3 != 0), e);
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void OutputsMayBeTheInputsInAnotherOrder(string place)
    {
        int[] a = [.. Enumerable.Range(0, 300)], b = [.. Enumerable.Range(1000, 300)];

        Program.GetColumnKernel<(int, int), (int, int)>("swap", Places.Named(place)).Run([a, b], [a, b]);

        Assert.Equal([.. Enumerable.Range(1000, 300), .. Enumerable.Range(0, 300)], a.Concat(b));
    }

    [Fact]
    public void ColumnsMayHoldStringsAndBeTypedAtRunTime()
    {
        string[] a = ["a"], b = ["b"];
        float[] x = new float[1], y = new float[1], z = new float[1];

        Program.GetColumnKernel<(string, string), (string, string)>("swap").Run([a, b], [a, b]);
        Program.GetColumnKernel("spread", [typeof(float)], Enumerable.Repeat(typeof(float), 3))
            .Run([new float[] { 2 }], [x, y, z]);

        Assert.Equal(("b", "a", 2f, 4f, 6f), (a[0], b[0], x[0], y[0], z[0]));
    }

    [Fact]
    public void ColumnsThatDoNotSuitAreRefused()
    {
        var kernel = Program.GetColumnKernel<(int, int), (int, int)>("swap");
        int[] a = new int[2], b = new int[2];
        (string Problem, Action Run)[] runs =
        [
            ("has 2 inputs", () => kernel.Run([a], [a, b])),
            ("holds uint", () => kernel.Run([a, new uint[2]], [a, b])),
            ("is null", () => kernel.Run([a, default], [a, b])),
            ("differ in length", () => kernel.Run([a, new int[3]], [a, b])),
            ("the run needs 2", () => kernel.Run([a, b], [a, new int[1]])),
            ("Two outputs", () => kernel.Run([a, b], [a, a])),
            ("read-only", () => kernel.Run([a, b], [a, KernelColumn.Of((ReadOnlyMemory<int>)b)])),
            ("one or more", () => Program.GetColumnKernel("swap", [], [typeof(int)])),
        ];

        Assert.All(runs, each => Assert.Contains(each.Problem, Assert.Throws<ArgumentException>(each.Run).Message));
        Assert.Throws<WinterCompileException>(() => Program.GetColumnKernel<(int, int), (int, int, int)>("swap"));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AGridMayHaveThreeDimensions(string place)
    {
        var kernel = Program.GetGrid3DKernel<int>("voxel", Places.Named(place));
        int[] output = new int[(37 * 3 * 5) + 1];

        kernel.Run(37, 3, 5, output, -1);
        kernel.Run(37, 0, 5, output, 0);

        var cells = Enumerable.Range(0, 37 * 3 * 5).Select(i => (i / 111 * 10000) + (i / 37 % 3 * 100) + (i % 37));
        Assert.Equal(cells.Append(0), output);
        Assert.Equal(
            (((2 * 3) + 2) * 37) + 36,
            Assert.Throws<WinterRuntimeException>(() => kernel.Run(37, 3, 5, output, 40)).ElementIndex);
        Assert.Throws<ArgumentException>(() => kernel.Run(1 << 30, 1 << 30, 1 << 30, output, -1));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AStencilReadsTheCellsOfTheStepBefore(string place)
    {
        var options = Places.Named(place);
        var kernel = Program.GetStencilKernel<int>("shift", options);
        using var buffer = options.Device.CreateBuffer<int>(7);

        Assert.All([0, 1, 2, 3, 6], steps =>
        {
            int[] cells = [0, 1, 2, 3, 4, 5, 6], fromBuffer = new int[7];
            buffer.CopyFrom(cells);
            kernel.Run(7, cells, steps, 10);
            kernel.Run(7, buffer, steps, 10);
            buffer.CopyTo(fromBuffer);
            Assert.Equal(Enumerable.Range(steps, 7).Select(i => (i % 7) + (10 * steps)), cells);
            Assert.Equal(cells, fromBuffer);
        });
        Assert.Equal("add", Assert.Single(kernel.Uniforms).Name);
        Assert.Throws<ArgumentException>(() => kernel.Run((3, 2), buffer, 1, 10));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void AStencilMayHaveTwoOrThreeDimensionsAndCellsThatAreStructs(string place)
    {
        const int Width = 35, Height = 4;
        float[] heat = [.. Enumerable.Range(0, Width * Height).Select(i => (float)(i * i % 17))], expected = [.. heat];
        Vector2[] pairs = [.. Enumerable.Range(0, 30).Select(i => new Vector2(i, -i))], turned = [.. pairs];
        for (int step = 0; step < 3; step++)
        {
            expected = [.. expected.Select((_, i) =>
                (expected[i % Width == 0 ? i : i - 1] + expected[i + Width < heat.Length ? i + Width : i]) * 0.5f)];
            turned = [.. turned[15..].Concat(turned[..15]).Select((v, i) => new Vector2(v.Y, v.X + (i / 15)))];
        }

        Program.GetStencilKernel<float>("heat", Places.Named(place))
            .Run((Width, Height), heat, steps: 3, (Width, Height));
        Program.GetStencilKernel<Vector2>("turn", Places.Named(place)).Run((5, 3, 2), pairs, steps: 3);

        Assert.Equal(expected, heat);
        Assert.Equal(turned, pairs);
    }

    [Fact]
    public void AllTheStepsOfAStencilShareOneTimeout()
    {
        var options = new WinterOptions { Timeout = TimeSpan.FromMilliseconds(20) };
        var kernel = WinterProgram.Compile("def f(int i, varray<int> c) : c[i] + 1", options)
            .GetStencilKernel<int>("f");

        Assert.Equal(
            FaultKind.Timeout,
            Assert.Throws<WinterRuntimeException>(() => kernel.Run(9, new int[9], int.MaxValue)).Kind);
    }

    /// <summary>Memory that does not own up to being an array.</summary>
    private sealed class Lent<T>(T[] elements) : MemoryManager<T>
    {
        public override Span<T> GetSpan() => elements;

        public override MemoryHandle Pin(int elementIndex = 0) => elements.AsMemory(elementIndex).Pin();

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}

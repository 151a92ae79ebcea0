using System.Numerics;
using Winter.Tests.Hosting;

namespace Winter.Tests.Kernels;

/// <summary>The ways to give a run its uniforms, its token and its elements.</summary>
public sealed class UniformTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def gain(float x, float by) : x * by
        def same(float x) : x
        def wave(float x, float by) : sin(x * by)
        def taps(float x, varray<float> table, vector<float, 3> v, int8 n) :
            loop s = x + v[2] + toFloat(n) for t in table : s + t
        def pair(float x, tuple<float, float> p) : x * p[0] + p[1]
        def nine(int x, int a, int b, int c, int d, int e, int f, int g, int h, int64 i) :
            x + a + b + c + d + e + f + g + 100 * h + 1000 * toInt32(i)
        def reversed(int i, varray<int> all) : all[toInt32(length(all)) - 1 - i]
        struct Body { float mass, uint8 kind, double place }
        def moment(int i, varray<Body> bodies, array<int, 20> extra) :
            toDouble(bodies[i].mass) * bodies[i].place + toDouble(bodies[i].kind) + toDouble(extra[19])
        def plus(a, b) : a + b
        def bin(float x, float by) : truncateToInt(x * by)
        def cell(int x, int y, float by) : toFloat(x + y) * by
        """);

    public static TheoryData<string> Everywhere => Places.All;

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ASmallRunAllocatesNothing(int threads)
    {
        var options = new KernelOptions { Threads = threads };
        var (input, output, table, bins) = (new float[200], new float[200], new float[3], new long[1]);
        var (gain, same) = (Map("gain"), Map("same"));
        var (wave, taps) = (Map("wave"), Map("taps"));
        var sum = Program.GetReduceKernel<float, float>("gain", "plus", options);
        var count = Program.GetHistogramKernel<float>("bin", options);
        var grid = Program.GetGridKernel<float>("cell", options);
        var columns = Program.GetColumnKernel<(float, float), float>("gain", options);
        using var stop = new CancellationTokenSource();
        Action[] runs =
        [
            () => gain.Run(input, output, 2f),
            () => gain.Run(input.AsMemory(), output.AsSpan(), 2, cancellation: stop.Token),
            () => same.Run(input, output),
            () => same.Run(input, output, cancellation: stop.Token),
            () => wave.Run(input, output, 0.5),
            () => taps.Run(input, output, (table, Vector3.One, -1)),
            () => sum.Run(input, 0, 2f),
            () => count.Run(input, bins, 2f),
            () => grid.Run(20, 10, output, 2f),
            () => columns.Run([input, input], [output]),
        ];

        // A run that a busy machine has held up is taken for a long one, and the next asks for help.
        Assert.All(runs, run => Assert.Contains(0, Enumerable.Range(0, 50).Select(_ => Allocation.Of(run))));

        MapKernel<float, float> Map(string name) => Program.GetMapKernel<float, float>(name, options);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    public void ALongArrayOfStructsIsReadAnewByEachRun(int threads)
    {
        var kernel = Program.GetMapKernel<int, double>("moment", new KernelOptions { Threads = threads });
        foreach (int length in (int[])[70_001, 300, 5, 90_003, 70_001])
        {
            int[] indices = [.. Enumerable.Range(0, length)];
            var bodies = Array.ConvertAll(indices, i => new Body(i + length, (byte)i, 0.5 * i));
            double[] moments = new double[length];

            kernel.Run(indices, moments, (bodies, new int[20]));

            Assert.Equal(bodies.Select(body => (body.Mass * body.Place) + body.Kind), moments);
        }

        // The columns are longer than this array.
        var fault = Assert.Throws<WinterRuntimeException>(
            () => kernel.Run((int[])[299, 300], new double[2], (new Body[300], new int[20])));
        Assert.Equal(1, fault.ElementIndex);
    }

    [Fact]
    public void ALongArrayOfStructsGetsNoNewColumns()
    {
        var kernel = Program.GetMapKernel<int, double>("moment", new KernelOptions { Threads = 1 });
        var (indices, moments, uniforms) = (new int[1], new double[1], (new Body[100_000], new int[20]));

        Assert.InRange(Allocation.Of(() => kernel.Run(indices, moments, uniforms)), 0, 4000);
    }

    [Fact]
    public void ATupleIsTheUniformsOrElseTheOnlyOne()
    {
        var (floats, ints) = (new float[1], new int[1]);
        float[] taps = [2, 3];

        Program.GetMapKernel<float, float>("pair").Run([2], floats, (3f, 4f));
        Assert.Equal(10, floats[0]);
        Program.GetMapKernel<float, float>("taps").Run([1], floats, (taps, new Vector3(0, 0, 4), -20));
        Assert.Equal(-10, floats[0]);
        Program.GetMapKernel<float, float>("taps").Run([1], floats, (taps.AsMemory(1), Vector3.Zero, 0));
        Assert.Equal(4, floats[0]);
        Program.GetMapKernel<int, int>("nine").Run([1], ints, (1, 1, 1, 1, 1, 1, (byte)1, 2, -3));
        Assert.Equal(8 + 200 - 3000, ints[0]);
    }

    [Fact]
    public void ANumberIsConvertedOnlyIfItKeepsItsValue()
    {
        var (kernel, output) = (Program.GetMapKernel<float, float>("gain"), new float[1]);

        kernel.Run([1], output, 1L << 40);

        Assert.Equal(1L << 40, output[0]);
        Assert.Contains("exactly", Assert.Throws<ArgumentException>(() => kernel.Run([1], output, 0.1)).Message);
        Assert.Contains(
            "exactly", Assert.Throws<ArgumentException>(() => kernel.Run([1], output, int.MaxValue)).Message);
        Assert.Contains("given bool", Assert.Throws<ArgumentException>(() => kernel.Run([1], output, true)).Message);
        Assert.Equal(
            "'gain' needs values for (float by), and was given (float, int).",
            Assert.Throws<ArgumentException>(() => kernel.Run([1], output, (1f, 2))).Message);
    }

    [Fact]
    public void ATokenStopsARunWhereverItIsGiven()
    {
        var (gain, same) = (Program.GetMapKernel<float, float>("gain"), Program.GetMapKernel<float, float>("same"));
        var (token, data) = (new CancellationToken(canceled: true), new float[1]);
        Action[] runs =
        [
            () => gain.Run(data, data, 2f, cancellation: token),
            () => gain.Run(data, data, (2f, token)),
            () => gain.Run(data, data, new object[] { 2f, token }),
            () => same.Run(data, data, token),
            () => same.Run([1], data, cancellation: token),
        ];

        Assert.All(runs, run => Assert.Equal(token, Assert.Throws<OperationCanceledException>(run).CancellationToken));
    }

    [Fact]
    public void AContextComesFirst()
    {
        var host = new WinterHost().WithContextFunction("major", (Version context) => context.Major);
        var kernel = WinterProgram.Compile("def f(int x, int by) : x * by + major()", new WinterOptions { Host = host })
            .GetMapKernel<int, int>("f");
        int[] output = new int[1];

        kernel.Run([2], output, (new Version(7, 0), 10));

        Assert.Equal(27, output[0]);
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ElementsMayLieInAnyKindOfMemory(string place)
    {
        var options = Places.Named(place);
        var kernel = Program.GetMapKernel<float, float>("gain", options);
        using var buffer = options.Device.CreateBuffer<float>(2);
        float[] data = [1, 2, 3, 0, 0, 0];

        kernel.Run(new ArraySegment<float>(data, 1, 2), buffer, 10f);
        kernel.Run(buffer, data.AsMemory(3), 2f);
        kernel.Run((ReadOnlyMemory<float>)data.AsMemory(0, 1), new ArraySegment<float>(data, 5, 1), -1f);

        Assert.Equal([1, 2, 3, 40, 60, -1], data);
        Assert.Throws<ArgumentNullException>("output", () => kernel.Run(buffer, (DeviceBuffer<float>)null!, 1f));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ABufferIsAUniformAsItWasBeforeTheRun(string place)
    {
        var options = Places.Named(place);
        using var buffer = options.Device.CreateBuffer<int>(200);
        int[] data = [.. Enumerable.Range(0, 200)];
        buffer.CopyFrom(data);

        Program.GetMapKernel<int, int>("reversed", options).Run(buffer, buffer, buffer);

        buffer.CopyTo(data);
        Assert.Equal(Enumerable.Range(0, 200).Reverse(), data);
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ABufferMayHoldStructsOrBeALargeArray(string place)
    {
        var options = Places.Named(place);
        var kernel = Program.GetMapKernel<int, double>("moment", options);
        using var bodies = options.Device.CreateBuffer<Body>(2);
        using DeviceBuffer<int> extra = options.Device.CreateBuffer<int>(20), few = options.Device.CreateBuffer<int>(3);
        double[] output = new double[2];
        extra.CopyFrom([.. new int[19], 1000]);

        foreach (int kind in new[] { 1, 200 })
        {
            bodies.CopyFrom([new(2, (byte)kind, 3), new(5, 0, 7)]);
            kernel.Run([1, 0], output, (bodies, extra));
            Assert.Equal([1035, 1006 + kind], output);
        }

        Assert.Throws<WinterRuntimeException>(() => kernel.Run([2], output, bodies, extra));
        Assert.Contains(
            "3 elements", Assert.Throws<ArgumentException>(() => kernel.Run([0], output, bodies, few)).Message);
        Assert.Contains("of int", Assert.Throws<ArgumentException>(() => kernel.Run([0], output, few, extra)).Message);
    }

    private readonly record struct Body(float Mass, byte Kind, double Place);
}

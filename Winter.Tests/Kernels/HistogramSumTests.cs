using System.Globalization;
using System.Numerics;

namespace Winter.Tests.Kernels;

/// <summary>A histogram's sums are right at any scale, or else a fault.</summary>
public sealed class HistogramSumTests
{
    private const long One = HistogramKernel.FloatUnit;

    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def weigh(w) : (0, w)
        def place(tuple<int, double> sample) : sample
        def mixed(int i) : (i % 2, 1, toUInt64(i) << 62u64, toFloat(i) * 1e-30f)
        def start(int orbit) : orbit
        def step(int n, int bins, int stride) : (n + 1, n % bins * stride, 3, 0.0000005, 0.25f)
        """);

    public static TheoryData<string> Everywhere => Places.All;

    public static TheoryData<string> Quick => Places.Quick;

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ADoubleGetsTheExactSumRoundedOnce(string place)
    {
        const double Max = double.MaxValue, Infinity = double.PositiveInfinity, Half = 1.0 / (1L << 53);
        var kernel = Program.GetHistogramKernel<double>("weigh", Places.Named(place));
        (double[] Weights, double Sum)[] cases =
        [
            ([.. Enumerable.Repeat(1e10, 1000)], 1e13),
            ([.. Enumerable.Repeat(5e-7, 1000)], 5e-7 * 1000),
            ([1e300, 1e-300, -1e300], 1e-300),
            ([-0.1, -0.2, 0.3], -1.0 / (1L << 55)),
            ([Max, Max, -Max], Max),
            ([-Max, -Max], -Infinity),
            ([double.Epsilon, double.Epsilon, 0], 2 * double.Epsilon),
            ([1, Half], 1),
            ([1, Half, 1e-200], Math.BitIncrement(1)),
            ([1, Infinity, -Max], Infinity),
            ([Infinity, -Infinity], double.NaN),
            ([1, -double.NaN], double.NaN),
            ([2, -2], 0),
        ];

        Assert.All(cases, each =>
        {
            double[] bins = [0, 7];
            kernel.Run(each.Weights, bins);
            Assert.Equal(BitConverter.DoubleToInt64Bits(each.Sum), BitConverter.DoubleToInt64Bits(bins[0]));
            Assert.Equal(7, bins[1]);
        });
    }

    [SkippableTheory]
    [MemberData(nameof(Quick))]
    public void RandomWeightsOfManyScalesAgreeWithExactArithmetic(string place)
    {
        const int Scale = 200;
        var random = new Random(3);
        var samples = new (int Bin, double Weight)[100_000];
        double[] bins = [.. Enumerable.Range(0, 3000).Select(bin => bin * 0.1)];
        var exact = Array.ConvertAll(bins, Scaled);
        foreach (ref var sample in samples.AsSpan())
        {
            sample = (random.Next(bins.Length), Math.ScaleB(random.NextDouble() - 0.5, random.Next(-70, 70)));
            exact[sample.Bin] += Scaled(sample.Weight);
        }

        Program.GetHistogramKernel<(int, double)>("place", Places.Named(place)).Run(samples, bins);

        var culture = CultureInfo.InvariantCulture;
        Assert.Equal(exact.Select(sum => Math.ScaleB(double.Parse(sum.ToString(culture), culture), -Scale)), bins);

        static BigInteger Scaled(double weight) => new(Math.ScaleB(weight, Scale));
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void DoublesInABufferTakeWeightsOfAnyType(string place)
    {
        var options = Places.Named(place);
        using var input = options.Device.CreateBuffer<int>(4);
        using var buffer = options.Device.CreateBuffer<double>(6);
        double[] bins = new double[6];
        input.CopyFrom([0, 1, 2, 3]);

        Program.GetHistogramKernel<int>("mixed", options).Run(input, buffer);

        buffer.CopyTo(bins);
        Assert.Equal([2, Math.ScaleB(1, 63), 2e-30f, 2, Math.ScaleB(1, 64), (double)1e-30f + (3 * 1e-30f)], bins);
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void ALongGetsTheSumInFixedPointOrTheRunFaults(string place)
    {
        var kernel = Program.GetHistogramKernel<double>("weigh", Places.Named(place));

        Assert.Equal(524, Sum([.. Enumerable.Repeat(5e-7, 1000)]));
        Assert.Equal(-1573, Sum([.. Enumerable.Repeat(-1.5e-6, 1000)]));
        Assert.Equal(10 * (long)(0.1 * One), Sum([.. Enumerable.Repeat(0.1, 10)]));
        Assert.Equal(800 * 10_000_000_000 * One, Sum([.. Enumerable.Repeat(1e10, 800)]));
        Assert.Equal(One, Sum([1e300, 1, -1e300, 1e-30]));
        Assert.Contains("too large", Refusal([.. Enumerable.Repeat(1e10, 1000)]));
        Assert.Contains("too large", Refusal([.. Enumerable.Repeat(-4e9, 3000)]));
        Assert.Contains("too large", Refusal([1], before: long.MaxValue - 5));
        Assert.Contains("too small", Refusal([1e-12, 1e-12]));
        Assert.Contains("infinite or NaN", Refusal([1, double.NaN]));
        Assert.Contains("infinite or NaN", Refusal([double.NegativeInfinity]));

        long Sum(double[] weights, long before = 0)
        {
            long[] bins = [before];
            kernel.Run(weights, bins);
            return bins[0];
        }

        string Refusal(double[] weights, long before = 0)
        {
            var fault = Assert.Throws<WinterRuntimeException>(() => Sum(weights, before));
            Assert.Equal((FaultKind.SumOutOfRange, 1), (fault.Kind, fault.Location.Line));
            return fault.Message;
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Everywhere))]
    public void IntegerWeightsNeverWrap(string place)
    {
        var kernel = Program.GetHistogramKernel<long>("weigh", Places.Named(place));
        long[] bins = [0];

        kernel.Run([long.MaxValue, long.MaxValue, long.MinValue, -3], bins);

        Assert.Equal(long.MaxValue - 4, bins[0]);
        Assert.Equal(FaultKind.SumOutOfRange, Assert.Throws<WinterRuntimeException>(() => kernel.Run([5], bins)).Kind);
    }

    [SkippableTheory]
    [MemberData(nameof(Quick))]
    public void OrbitsMayDepositMoreThanOneLaunchHasRoomFor(string place)
    {
        var kernel = Program.GetOrbitKernel("start", "step", Places.Named(place));
        var (doubles, longs) = (new double[6], new long[6]);

        kernel.Run(1000, 1200, doubles, 2, 1);
        kernel.Run(1000, 1200, longs, 2, 1);

        Assert.Equal([1_800_000, 600_000 * 5e-7, 150_000, 1_800_000, 600_000 * 5e-7, 150_000], doubles);
        Assert.Equal([1_800_000, 314_573, 150_000 * One, 1_800_000, 314_573, 150_000 * One], longs);
    }

    [Fact]
    public void ThreadsShareBinsThatAreTooManyToCopy()
    {
        var (alone, shared) = (new long[300_000], new long[300_000]);

        Program.GetOrbitKernel("start", "step", new KernelOptions { Threads = 1 }).Run(8192, 50, alone, 1000, 97);
        Program.GetOrbitKernel("start", "step", new KernelOptions { Threads = 128 }).Run(8192, 50, shared, 1000, 97);

        Assert.Equal(8192 * 50 * 3, alone.Where((_, cell) => cell % 3 == 0).Sum());
        Assert.True(alone.SequenceEqual(shared));
    }
}

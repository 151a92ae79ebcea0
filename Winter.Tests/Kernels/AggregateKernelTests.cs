using Winter.Kernels;
using Winter.Runtime;
using Winter.Tests.Hosting;

namespace Winter.Tests.Kernels;

/// <summary>Reductions, histograms and orbits.</summary>
public sealed class AggregateKernelTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def scaled(float x, float by) : x * by
        def plus(a, b) : a + b
        def bracket(string a, string b) : concatStrings(concatStrings("(", concatStrings(a, b)), ")")
        def same(x) : x
        def inverse(int x) : 100 / x
        def bounds(int x) : (x, x)
        def widen(tuple<int, int> a, tuple<int, int> b) : (min(a[0], b[0]), max(a[1], b[1]))
        def bin(int x, int size) : x < 0 ? -1 : x / size
        def weighted(int x) : (x % 3, x, [0.5f, -0.25f]v)
        def start(int orbit, uint seed) : toUInt32(orbit) * 2654435761u + seed
        def step(uint state, int bins, uint seed) :
            let next = state * 1664525u + seed
            in (next, toInt32(next >> 24u) % (bins + 1) - 1, 1, toFloat(next & 255u) / 256)
        """);

    public static TheoryData<int> ThreadCounts => [1, 2, 7];

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(7, false)]
    [InlineData(2, true)]
    public void AFloatSumHasTheBitsOfThePairwiseTree(int threads, bool onOtherDevice)
    {
        var options =
            new KernelOptions { Threads = threads, Device = onOtherDevice ? new OtherDevice() : KernelDevice.Cpu };
        var kernel = Program.GetReduceKernel<float, float>("scaled", "plus", options);
        var random = new Random(1);
        float[] input = [.. Enumerable.Range(0, 200_003).Select(_ => (random.NextSingle() - 0.3f) * 1000)];

        Assert.All(
            [1, 2, 3, 100, 65_536, 65_537, input.Length, 8, 520, 4095, 65_536, 199_999],
            length => Assert.Equal(
                Pairwise([.. input.Take(length).Select(x => x * 3)]), kernel.Run(input.AsSpan(0, length), 0, 3f)));
        Assert.Equal(-1, kernel.Run([], -1, 3f));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(4096)]
    [InlineData(1 << 18)]
    public void AReductionGivesTheNaNOfDotNet(int length)
    {
        float[] input = new float[length];
        input[length / 3] = BitConverter.Int32BitsToSingle(0x7FC01234);

        float sum = Program.GetReduceKernel<float, float>("scaled", "plus").Run(input, 0, 3f);

        Assert.Equal(BitConverter.SingleToInt32Bits(float.NaN), BitConverter.SingleToInt32Bits(sum));
    }

    [Fact]
    public void AReductionKeepsTheOrder() =>
        Assert.Equal(
            "(((ab)(cd))e)",
            Program.GetReduceKernel<string, string>("same", "bracket").Run(["a", "b", "c", "d", "e"], ""));

    [Fact]
    public void AReductionMayGiveAStructOrUseABuiltIn()
    {
        int[] input = [.. Enumerable.Range(0, 1001).Select(i => (i * 7919 % 1001) - 5)];

        Assert.Equal((-5, 995), Program.GetReduceKernel<int, (int, int)>("bounds", "widen").Run(input, default));
        Assert.Equal(995, Program.GetReduceKernel<int, int>("same", "max").Run(input, 0));
        Assert.Throws<WinterCompileException>(() => Program.GetReduceKernel<int, int>("same", "widen"));
    }

    [Fact]
    public void AFaultInAReductionNamesItsInput()
    {
        int[] input = [.. Enumerable.Range(-100_000, 100_010)];

        Assert.Equal(100_000, Assert.Throws<WinterRuntimeException>(
            () => Program.GetReduceKernel<int, int>("inverse", "plus").Run(input, 0)).ElementIndex);
    }

    [Fact]
    public void AReductionAllocatesLittle()
    {
        var kernel = Program.GetReduceKernel<int, int>("same", "plus", new KernelOptions { Threads = 1 });
        int[] input = new int[4_000_000];

        Assert.InRange(Allocation.Of(() => kernel.Run(input, 0)), 0, 4000);
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void AHistogramCountsAndAddsToWhatIsThere(int threads)
    {
        long[] bins = [1, 0, 0, 0];

        Program.GetHistogramKernel<int>("bin", new KernelOptions { Threads = threads }).Run(
            [.. Enumerable.Range(-10, 1_000_010)], bins, 300_000);

        Assert.Equal([300_001, 300_000, 300_000, 100_000], bins);
    }

    [Fact]
    public void EachWeightHasAChannel()
    {
        const long One = HistogramKernel.FloatUnit;
        var kernel = Program.GetHistogramKernel<int>("weighted");
        long[] bins = new long[3 * kernel.Channels];

        kernel.Run([1, 4, 2], bins);

        Assert.Equal([0, 0, 0, 5, One, -One / 2, 2, One / 2, -One / 4], bins);
        Assert.Throws<ArgumentException>(() => kernel.Run([1], new long[10]));
    }

    [Fact]
    public void ABinPastTheEndIsAFault()
    {
        var fault = Assert.Throws<WinterRuntimeException>(
            () => Program.GetHistogramKernel<int>("bin").Run([0, 1, 2], new long[2], 1));

        Assert.Equal((FaultKind.IndexOutOfRange, 2, 8), (fault.Kind, fault.ElementIndex, fault.Location.Line));
    }

    [Fact]
    public void AFunctionThatGivesNoSampleIsAMismatch()
    {
        Assert.Contains(
            "a bin, or a tuple",
            Assert.Throws<WinterCompileException>(() => Program.GetHistogramKernel<float>("scaled")).Message);
        Assert.Contains(
            "the step of an orbit",
            Assert.Throws<WinterCompileException>(() => Program.GetOrbitKernel("start", "bin")).Message);
    }

    [Theory]
    [MemberData(nameof(ThreadCounts))]
    public void OrbitsAddEveryStep(int threads)
    {
        const int Orbits = 1001, Steps = 300, Bins = 10;
        const uint Seed = 12345;
        var kernel = Program.GetOrbitKernel("start", "step", new KernelOptions { Threads = threads });
        var (bins, expected) = (new long[2 * Bins], new long[2 * Bins]);
        for (uint orbit = 0; orbit < Orbits; orbit++)
        {
            uint state = (orbit * 2654435761) + Seed;
            for (int step = 0; step < Steps; step++)
            {
                state = (state * 1664525) + Seed;
                if (((int)(state >> 24) % (Bins + 1)) - 1 is >= 0 and var bin)
                {
                    expected[2 * bin]++;
                    expected[(2 * bin) + 1] += (state & 255) * HistogramKernel.FloatUnit / 256;
                }
            }
        }

        kernel.Run(Orbits, Steps, bins, Seed, Bins);

        Assert.Equal(expected, bins);
        Assert.Equal(["seed", "bins"], kernel.Uniforms.Select(uniform => uniform.Name));
    }

    [Fact]
    public void AnotherDeviceTakesOnlyNumbersAndItsOwnBuffers()
    {
        var options = new KernelOptions { Device = new OtherDevice() };
        using var foreign = KernelDevice.Cpu.CreateBuffer<int>(1);

        Assert.Contains(
            "W4006",
            Assert.Throws<WinterCompileException>(() => Program.GetMapKernel<string, string>("same", options)).Message);
        Assert.Throws<ArgumentException>(() => Program.GetMapKernel<int, int>("same", options).Run(foreign, foreign));
    }

    private static float Pairwise(float[] values) =>
        values is [var only]
            ? only
            : Pairwise([.. values.Chunk(2).Select(pair => pair is [var a, var b] ? a + b : pair[0])]);

    /// <summary>The CPU in disguise, so that it is given what any other device would be.</summary>
    private sealed class OtherDevice : KernelDevice
    {
        public override string Name => "other";

        internal override DeviceKernel Compile(KernelPlan plan, RunLimits limits, int threads) =>
            new OtherKernel(Cpu.Compile(plan, limits, threads));

        internal override DeviceMemory Allocate<T>(long length) => Cpu.Allocate<T>(length);
    }

    private sealed class OtherKernel(DeviceKernel inner) : DeviceKernel
    {
        public override KernelReport Report => inner.Report;

        public override void Run(KernelLaunch launch) => inner.Run(launch);
    }
}

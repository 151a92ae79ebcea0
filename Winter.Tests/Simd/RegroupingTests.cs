using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Runtime;
using Winter.Simd;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Column = Winter.Runtime.Column;
using Subject = Winter.Tests.Lowering.Subject;

namespace Winter.Tests.Simd;

/// <summary>Elements that are parked in a loop, and finished later, give what they would have given.</summary>
public sealed class RegroupingTests
{
    private const int Width = 301, Height = 37;

    /// <summary>Most numbers take a few turns, and one in sixteen takes hundreds.</summary>
    private const string Header = """
        def turns(int n) : (n & 15) == 5 ? 100 + (n & 511) : n & 3
        def mix(int n) : loop h = n for i in 0..turns(n) : h * 31 + i
        def main(int a, int b, int c) :

        """;

    public static TheoryData<string> Bodies =>
    [
        "mix(a)",
        "(mix(a + b) + c * c, toDouble(a) / 3.0d, b > a, toUInt8(b))",
        "loop x = toDouble(a), s = toInt8(b), on = true for i in 0..turns(a ^ b) : (x * 0.5d + 1, s + toInt8(c), !on)",
        "let k = a * b in (a & 1) == 0 ? k : (b & 3) == 0 ? k + 1 : mix(a + b) + k",
        "(c > 0 ? ((b & 1) == 0 ? mix(a) ^ b : a) : 7) * (loop n = 1 for i in 0..b & 3 : n + a)",

        // A parked lane has no result yet, and must neither fault on it nor loop for ever.
        "let m = mix(a + b) | 1 in 1000 / m + (loop n = m while n != 1 : (n >> 1) & 0x7FFF | 1)",

        // Faults before, in and after the loop.
        "100 / ((b & 63) - 40) + mix(a + b)",
        "loop h = b for i in 0..turns(a + b) : h + 1000 / (i - 200 - (a & 255))",
        "[1, 2, 3]a[(mix(a + b) & 63) == 9 ? 3 : 1]",
    ];

    [Theory]
    [MemberData(nameof(Bodies))]
    public void AgreesWithTheInterpreter(string body)
    {
        var subject = new Subject(Header + body);

        Assert.NotNull(Compile(subject).Regrouping);
        Assert.All(Enumerable.Range(0, 6), seed =>
            Assert.Null(Comparison.Run(subject.Main, new Dice(Dice.StreamOf(seed))).Finding));
    }

    [Theory]
    [MemberData(nameof(Bodies))]
    public void ChangesNeitherTheResultsNorTheFirstFaultOfALargeGrid(string body)
    {
        var subject = new Subject(Header + body);
        var (plain, eager) = (Compile(subject), Compile(subject));
        eager.Regrouping!.IsEager = true;

        Assert.All([0, 3, 41, 200], top => Assert.Equal(Outcome(plain, top), Outcome(eager, top)));
        Assert.Equal((false, true), (plain.Regrouping!.IsOn, eager.Regrouping.IsOn));
    }

    [Theory]
    [InlineData("mix(a + b)", true)]
    [InlineData("loop h = a for i in 0..200 + (a & 1) : h * 31 + i", false)]
    [InlineData("let t = [c]a64 in loop h = a for i in 0..turns(a + b) : h * 31 + update(t, 1, 2)[i & 63]", false)]
    [InlineData("loop h = a for i in 0..turns(a + b) : h * 31 + map(\\(int n) -> n * n, 0..64)[i & 63]", false)]
    public void StartsOnlyWhereItPays(string body, bool starts)
    {
        var kernel = Compile(new Subject(Header + body));
        string before = Outcome(kernel, 0);

        Assert.All(Enumerable.Range(0, 60), _ => Assert.Equal(before, Outcome(kernel, 0)));

        Assert.Equal(starts, kernel.Regrouping?.IsOn ?? false);
    }

    [Fact]
    public void PausesWhileRangesAreTooShortToGain()
    {
        var kernel = Compile(new Subject(Header + "mix(a + b)"));
        Assert.Contains(Enumerable.Range(0, 60), _ => IsOnAfter(Width, Height));

        Assert.Contains(Enumerable.Range(0, 60), _ => !IsOnAfter(16, 1));

        Assert.Contains(Enumerable.Range(0, 60), _ => IsOnAfter(Width, Height));

        bool IsOnAfter(int width, int height)
        {
            Outcome(kernel, 0, width, height);
            return kernel.Regrouping!.IsOn;
        }
    }

    [Fact]
    public void TheOutputMayBeTheInput()
    {
        var program = WinterProgram.Compile(Header + "0");
        int[] numbers = [.. Enumerable.Range(0, 1 << 19)];
        int[] expected = [.. numbers.Select(program.GetFunction<Func<int, int>>("mix").Invoke)];

        program.GetMapKernel<int, int>("mix").Run(numbers, numbers);

        Assert.Equal(expected, numbers);
    }

    [Fact]
    public void AHistogramCountsEachElementOnce()
    {
        var program = WinterProgram.Compile($"{Header}0 def bin(int n) : mix(n) & 7");
        int[] numbers = [.. Enumerable.Range(0, 1 << 19)];
        var (bin, expected, bins) = (program.GetFunction<Func<int, int>>("bin"), new long[8], new long[8]);
        Array.ForEach(numbers, number => expected[bin(number)]++);

        program.GetHistogramKernel<int>("bin").Run(numbers, bins);

        Assert.Equal(expected, bins);
    }

    [Fact]
    public void ACancelledRunLeavesNoLaneParked()
    {
        var subject = new Subject(Header + "mix(a + b)");
        var kernel = Compile(subject, Metering.Polling);
        kernel.Regrouping!.IsEager = true;

        Assert.Throws<OperationCanceledException>(() => Outcome(kernel, 0, atFirstPoll: new(canceled: true)));

        Assert.Equal(Outcome(Compile(subject), 100), Outcome(kernel, 100));
    }

    private static SimdKernel Compile(Subject subject, Metering metering = Metering.None)
    {
        var entry = EntryPoint.For(subject.Main, VectorLayout.Split);
        var (offsets, stride) = Elements.Arrange(entry.ResultTypes);
        Column[] outputs = [.. entry.ResultTypes.Zip(offsets, (type, offset) => new Column(0, offset, type))];
        return SimdKernel.Compile(new KernelPlan(entry, IsGrid: true, [stride], [], outputs), metering);
    }

    /// <summary>The bytes of some rows of a grid, or the fault and its element.</summary>
    private static unsafe string Outcome(
        SimdKernel kernel, int top, int width = Width, int height = Height, CancellationToken atFirstPoll = default)
    {
        const int MaxStride = 32;
        byte[] output = new byte[width * height * MaxStride];
        RunState.Start(out var state, new Budgets(long.MaxValue, long.MaxValue).Limits);
        state.Cancellation = atFirstPoll;
        try
        {
            fixed (byte* port = output)
            {
                (nint[] ports, Datum[] uniforms) = ([(nint)port], [new Datum(3)]);
                kernel.Run(ports, new KernelRange(0, top, width, height, width, width), uniforms, ref state);
            }

            return Convert.ToBase64String(output);
        }
        catch (WinterRuntimeException fault)
        {
            return $"{fault.Kind} at {fault.Location} in {fault.ElementIndex}";
        }
    }
}

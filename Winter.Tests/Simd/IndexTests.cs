using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Simd;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Subject = Winter.Tests.Lowering.Subject;

namespace Winter.Tests.Simd;

/// <summary>
/// Loads of runs, windows and tables give what the interpreter gives, at edges, in tails and where indices overflow.
/// </summary>
public sealed class IndexTests
{
    private static readonly int Count =
        100 * (int.TryParse(Environment.GetEnvironmentVariable("WINTER_FUZZ"), out int times) ? times : 1);

    private static readonly string[] ElementTypes =
        ["float", "float", "double", "int", "uint8", "int8", "int16", "uint16", "int64"];

    private static readonly string[] Uniforms =
        ["w", "w", "w - 1", "y", "y * w", "k", "0", "1", "2", "3", "70", "255", "300", "512", "-1", "2147483500"];

    /// <summary>Each makes an index out of another, <c>@</c>, and uniforms, <c>#</c>.</summary>
    private static readonly string[] Steps =
    [
        "@ + #", "@ + #", "@ - #", "# - @", "@ * 2", "@ * 3", "@ * -2 + 900", "@ << 2", "@ * 7", "@ * 16", "@ * 17",
        "~@", "@ * k", "max(@, #)", "min(@, #)", "min(max(@, 0), w - 1)", "abs(@)", "min(@, 2 * w - @)",
        "@ % w", "@ % (# + k)", "mod(@, w)", "@ / w", "@ / (# + k) + x", "@ % 256", "@ % 300", "@ / 2", "@ >> 1",
        "@ & 511", "@ & (#)", "(@ >> 8) + x", "@ < # ? # : @", "@ >= # ? 0 : @", "@ == # ? @ + 1 : @ - 1",
        "k > 0 ? @ : w - @", "toInt32(toUInt32(@) % toUInt32(w))", "toInt32(min(toInt64(@) + #, 600))",
        "toInt32(max(toUInt32(@), 5u))", "toInt32(toUInt64(toUInt32(@)) / 300)", "toInt32(toUInt8(@))",
        "truncateToInt(toFloat(@) * 0.7f)",
    ];

    /// <summary>Each reads <c>a</c> at some indices.</summary>
    private static readonly string[] Reads =
    [
        "a[@]", "a[@]", "a[@] + a[@]", "let i = (@ ^ 1) % 256 in a[i] + a[i + 1]", "a[toInt32(toUInt8(@))]",
        "a[@ & 15] - a[@ & 63]", "a[min(max(@, 0), 40)]",
        "let i = mod(@ * k, toInt32(length(a))) in i == 9 ? 1 : a[i] - a[i + 1]",
        "let i = @ in inBounds(a, i) ? a[i] : 1",
        "a[y * w + min(max(x - k, 0), w - 1)] + a[y * w + min(x + 3 * k, w - 1)]", "a[mod(x - k, w)] + a[(x + k) % w]",
        "let i = 3 * @ in a[i] - a[i + 2] + a[i + 1] * a[i + 3]", "a[2 * x] - a[k + (2 * x + 1)] * a[2 * x + 1]",
        "let i = @ in i >= 0 && i < w ? a[i] : 1", "(x & 3) == 1 ? 1 : a[@]", "x == 0 || x == w - 1 ? 1 : a[@]",
        "a[mod(@, toInt32(length(a)))]", "a[min(max(toInt64(@), 0), length(a) - 1)]", "T[@ & 511]", "B[@ & 255]",
        "loop s = a[0] for j in 0..k : s + a[@ + j]", "let i = @ in loop s = a[0] for j in i..i + k : s + a[j]",
        "loop s = a[0] for j in max(x - 2, 0)..min(x + 3, w) : s + a[j]",
        "loop s = a[0] for j in 0..x & 3 : s + a[@ + j]", "(loop s = a[0], i = @ for j in 0..k : (s + a[i], i + x))[0]",
    ];

    [Fact]
    public void RandomIndicesAgreeWithTheInterpreter() => Assert.All(Enumerable.Range(0, Count), seed =>
    {
        var dice = new Dice(Dice.StreamOf(seed));
        string type = dice.Pick(ElementTypes), body = Fill(dice.Pick(Reads), dice);
        var subject = new Subject($"""
            array<{type}, 512> T = [{string.Join(", ", Enumerable.Range(0, 512).Select(i => i * 7 % 127))}]a
            array<{type}, 256> B = [{string.Join(", ", Enumerable.Range(0, 256).Select(i => i * 5 % 127))}]a
            def main(int x, int y, varray<{type}> a, int w, int k) {type} : {body}
            """);
        var entry = EntryPoint.For(subject.Main, VectorLayout.Split);
        var trial = TrialOf(entry, dice);
        var calls = Array.ConvertAll(trial.Calls, arguments => Expectation.Of(entry, arguments));

        var finding = KernelCheck.InLanes(entry, trial, trial.BudgetsFor(calls)).Run(calls);

        Assert.True(finding is null, $"{type}: {body}\n{trial}\n{finding}");
    });

    [Theory]
    [InlineData("a[y * w + x + 1]")]
    [InlineData("a[y * w + min(max(x - 1, 0), w - 1)]")]
    [InlineData("a[x + 1 < w ? x + 1 : 0]")]
    [InlineData("a[mod(x - 1, w)] + a[(x + 1) % 1000] + a[(x + y) & 1023] + a[(x + y) & (w - 1)]")]
    [InlineData("a[x / w] + a[x / w * w + x % w]")]
    [InlineData("a[3 * x + 1] + a[w - 1 - x] + a[abs(x - 2)]")]
    [InlineData("x > 0 && x < length(a) ? a[x - 1] : 0")]
    [InlineData("loop s = 0.0f for j in 0..length(a) - w : s + a[x + j] * a[j]")]
    [InlineData("loop s = 0.0f for j in max(x - y, 0)..min(x + y, w) : s + a[j]")]
    public void AnIndexWithAStrideNeedsNoGather(string body) => Assert.Empty(NotesOf(body));

    [Theory]
    [InlineData("a[x * w + y]")]
    [InlineData("a[x % 3]")]
    [InlineData("a[x] + a[x * x]")]
    public void AnyOtherIndexIsReportedOnce(string body) =>
        Assert.StartsWith("gathers", Assert.Single(NotesOf(body)).Reason);

    [Fact]
    public void TheLastElementIsGatheredThoughALaterLoadWantsTheNext()
    {
        var program = WinterProgram.Compile("""
            def f(int n, varray<int> a) : let i = n ^ 1 in
                (loop j = i, s = 0 while a[j] < 30 : (j + 1, s + a[j + 1]))[1]
            """);
        int[] input = [.. Enumerable.Range(0, 100).Select(i => i % 4)], output = new int[100], table = [0, 10, 20, 30];

        program.GetMapKernel<int, int>("f").Run(input, output, table);

        Assert.Equal(input.Select(n => table[((n ^ 1) + 1)..].Sum()), output);
    }

    /// <summary>So many runs last long enough for several contests, each of which repeats some elements.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TimingLanesAgainstScalarCodeChangesNoResult(bool isInPlace)
    {
        const int Runs = 3000, Length = 4096;
        var kernel = WinterProgram.Compile("def f(int i, varray<int> next) : next[next[i]]")
            .GetMapKernel<int, int>("f", new KernelOptions { Threads = 1 });
        int[] next = [.. Enumerable.Range(0, Length).Select(i => (i + 1) % Length)];
        int[] from = [.. Enumerable.Range(0, Length).Reverse()], to = isInPlace ? from : new int[Length];

        for (int run = 0; run < Runs; run++)
        {
            kernel.Run(from, to, next);
            (from, to) = (to, from);
        }

        Assert.Equal(Enumerable.Range(0, Length).Reverse().Select(i => (i + (2 * Runs)) % Length), from);
    }

    [Fact]
    public void ABatchThatIsGivenUpAddsEachSampleOnce()
    {
        int[] indices = [.. Enumerable.Range(0, 1000)];
        var program = WinterProgram.Compile("""
            def bin(int i, varray<int> a) : a[max(i - 1, 0) % 300] & 3
            def start(int orbit) : orbit
            def step(int i, varray<int> a) : (i + 1, a[i % 300] & 3)
            """);
        long[] once = new long[4], stepped = new long[4];

        program.GetHistogramKernel<int>("bin").Run(indices, once, indices);
        program.GetOrbitKernel("start", "step").Run(600, 5, stepped, indices);

        Assert.Equal([251, 250, 250, 249], once);
        Assert.Equal([750, 750, 750, 750], stepped);
    }

    private static IReadOnlyList<Note> NotesOf(string body)
    {
        var subject = new Subject($"def main(int x, int y, varray<float> a, int w) float : {body}");
        var entry = EntryPoint.For(subject.Main, VectorLayout.Split);
        return SimdKernel.Compile(new(entry, IsGrid: true, [4], [], [new(0, 0, IrType.F32)]), Metering.None).Notes;
    }

    private static string Fill(string pattern, Dice dice) => string.Concat(pattern.Select(letter => letter switch
    {
        '@' => $"({Index(dice, dice.Between(0, 3))})",
        _ => letter.ToString(),
    }));

    private static string Index(Dice dice, int depth) => depth == 0
        ? "x"
        : dice.Pick(Steps).Replace("@", $"({Index(dice, depth - 1)})").Replace("#", $"({dice.Pick(Uniforms)})");

    /// <summary>A grid, or a map whose input counts up but for a few elements.</summary>
    private static Trial TrialOf(IrFunction entry, Dice dice)
    {
        bool isGrid = !dice.OneIn(3);
        var (width, height) = (dice.Pick(64, 128, 201, 256, 333, 130), isGrid ? dice.Between(1, 3) : 1);
        int left = dice.Pick(0, 0, 0, 1, 61, 190);
        int first = isGrid || !dice.OneIn(3) ? left : dice.Pick(-100, int.MaxValue - 100);
        int length = dice.Pick(1, 15, 255, 256, width, width * 2, 6000, 6000, 6000);
        var element = entry.ParameterTypes[3].Element;
        var array = Array.CreateInstance(element.ElementClrType, length);
        byte[] bytes = new byte[Buffer.ByteLength(array)];
        new Random(length).NextBytes(bytes);
        Buffer.BlockCopy(bytes, 0, array, 0, bytes.Length);
        Datum[] uniforms =
            [Int(length), new(0, array), Int(dice.Pick(width, width, 256, 90, 1, -300)), Int(dice.Between(0, 3))];
        return new Trial([], dice)
        {
            IsGrid = isGrid,
            FirstUniform = isGrid ? 2 : 1,
            Left = left,
            Width = width,
            Height = height,
            Vectors = dice.Pick(VectorType.Widest, VectorType.Bits256, VectorType.Bits128),
            Calls = [.. Enumerable.Range(0, width * height).Select(i => (Datum[])
                [Int(first + (i % width) + (!isGrid && dice.OneIn(200) ? 1 : 0)), Int(i / width), .. uniforms])],
        };

        static Datum Int(int value) => Constant.Of(value).Datum;
    }
}

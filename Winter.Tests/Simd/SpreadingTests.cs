using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Runtime;
using Winter.Tests.Fuzzing;
using Subject = Winter.Tests.Lowering.Subject;

namespace Winter.Tests.Simd;

/// <summary>The long loops of an ordinary call run in lanes, and no value, fault or budget shows it.</summary>
public sealed class SpreadingTests
{
    private const string Header = """
        struct Pair { float weight, uint8 tag, bool isOdd, int64 wide }
        def ints(int n) !noinline : map(\(int i) -> (i * 7919) % 2003 - 1000, 0..n)
        def reals(int n) !noinline : map(\(int i) -> toFloat(i % 97) / 8.0f - 3.0f, 0..n)
        def pair(int n) !noinline : [ints(n), ints(n + 1)]va
        def digest(xs) !noinline : fold(\(int h, int x) -> h * 31 + x, xs, 0)
        def halvings(int x) int : (loop n = x, k = 0 while n > 0 : (n / 2, k + 1))[1]
        def main(int n, int k) :

        """;

    /// <summary>Too short for lanes, one ragged block, and more than one block of those with scratch buffers.</summary>
    private static readonly (int N, int K)[] Arguments = [(0, 3), (40, 3), (1500, -1), (4500, 3), (4500, 3000)];

    /// <summary>Hosting supplies the compiler for lanes.</summary>
    static SpreadingTests() => WinterProgram.Compile("");

    [Theory]

    // Maps.
    [InlineData("digest(map(\\(int x) -> x * k + 1, ints(n)))")]
    [InlineData("digest(map(\\(int i) -> i * i, k..n))")]
    [InlineData("digest(map(\\(int64 i) -> toInt(i >> 3), 5000000000i64..5000000000i64 + n))")]
    [InlineData("digest(map(\\(float x) -> toInt(toBits(pow(x, 1.5f) + sin(x * 1e9f))), reals(n)))")]
    [InlineData("digest(map(halvings, ints(n)))")]
    [InlineData("""
        let p = map(\(int x) -> Pair(toFloat(x) / 3, toUInt8(x), x % 2 != 0, toInt64(x) << 33), ints(n))
        in n > k && k > 0 ? (p[k], p[n - 1]) : (Pair(0, 0, true, 0), Pair(0, 0, true, 0))
        """)]
    [InlineData("let rows = pair(n) in digest(map(\\(int i) -> rows[k & 1][i] + i, 0..n))")]
    [InlineData("digest(loop xs = makeVArray(7, n + 2) for i in 0..n : update(xs, i + 1, i * k))")]

    // Integers may be reduced in any order.
    [InlineData("sum(ints(n))")]
    [InlineData("let xs = ints(n) in loop s = k for i in 0..length(xs) : xs[i] > 0 ? s + xs[i] : s - 1")]
    [InlineData("loop a = k, b = -k, c = 1u8 for x in ints(n) : (min(a, x), max(x, b), c * toUInt8(x | 1))")]
    [InlineData("loop a = -1i64, b = 0u64, c = false for x in ints(n) : (a & (x | 6), b ^ toUInt64(x), c ^ (x > k))")]
    [InlineData("loop a = 9u, b = -5000i64, c = true for x in ints(n) : "
        + "(min(a, toUInt32(x)), max(b, x - 2000), c & (x > -2000))")]

    // Floats, and whatever else depends on the order, follow the lanes.
    [InlineData("sum(map(\\(float x) -> exp(x) * 1.1f, reals(n)))")]
    [InlineData("loop m = 0.0f for x in reals(n) : min(log(x), m)")]
    [InlineData("loop h = 1 for x in ints(n) : h * 31 + halvings(x)")]
    [InlineData("loop a = 1, b = 2 for x in ints(n) : (b + halvings(x), a)")]
    [InlineData("digest(loop bins = makeVArray(0, 64) for x in reals(n) : "
        + "let b = toInt(exp(x)) & 63 in update(bins, b, bins[b] + 1))")]

    // The first fault is the one that is raised.
    [InlineData("digest(map(\\(int i) -> 1000 / (i - k) + [1, 2]va[i / (k * 9000)], 0..n))")]
    [InlineData("let xs = ints(n) in loop s = 0 for i in 0..n : s + xs[i + k - 3]")]
    [InlineData("loop s = 0.0f for i in 0..n : s + exp(toFloat(9 / (i - k))) / 1e4f + [1.0f]va[toInt(s)]")]
    [InlineData("digest(loop xs = makeVArray(7, n + 3) for i in 0..n : update(xs, i + k, i * i))")]
    public void LanesChangeNothing(string body)
    {
        var entry = Entry(body);

        var loops = AssertSameAsInterpreter(entry, Metering.None);
        Assert.Contains(loops, loop => loop.HasRun);
        AssertSameAsInterpreter(entry, Metering.Steps | Metering.Allocation | Metering.Polling);
    }

    [Fact]
    public void LanesRunUnderEveryLimit()
    {
        var entry = Entry("sum(map(\\(float x) -> exp(x) * 1.1f, reals(n)))");

        var loops = AssertSameAsInterpreter(entry, Metering.Steps | Metering.Allocation | Metering.Polling);

        Assert.Contains(loops, loop => loop.HasRun);
    }

    [Theory]

    // Each turn needs the one before.
    [InlineData("sum(reals(n))")]
    [InlineData("loop s = 1 for x in ints(n) : (s + x) * 3")]
    [InlineData("loop s = 1 for x in ints(n) : s > 5 ? s + x : s")]
    [InlineData("digest(loop xs = ints(n) for i in 1..n : update(xs, i, xs[i - 1] + i))")]

    // Lanes would run ahead of a fault or an exit, into a turn that may never end.
    [InlineData("loop s = 0 for x in ints(n) : s + 100 / (loop m = x while m % 7 != 0 : m + k)")]
    [InlineData("loop s = 0 for x in ints(n) while s < k : s + halvings(x)")]

    // It is too short.
    [InlineData("loop s = 0 for i in 0..40 : s + i * n")]
    public void SomeLoopsStayAsTheyAre(string body) =>
        Assert.False(new Subject(Header + body).Optimized().Body.Contains(Op.Spread));

    [Fact]
    public void OfManyLoopsOnlyTheCostliestAreSpread()
    {
        var terms = Enumerable.Range(1, 30).Select(j => $"(loop s = 0 for i in 0..n : s + (i ^ {j})) + ");
        string light = string.Concat(terms);
        var function = new Subject($"{Header}{light}(loop s = 0 for i in 0..n : s + (i ^ k) * (i | k) * (i & k))");

        var spreads = Subject.Instructions(function.Optimized()).Where(instruction => instruction.Op == Op.Spread);

        var costs = spreads.Select(spread => spread.Work.Cost).Order().ToList();
        Assert.Equal(16, costs.Count);
        Assert.True(costs[^1] > costs[^2]);
    }

    [Fact]
    public void LanesAreCompiledOnceALoopHasTakenLongEnough()
    {
        var entry = Entry("loop s = 0 for i in 0..n : s + (i ^ k)");
        var check = new ScalarCheck(entry, Metering.None);
        var loop = Assert.Single(LoopsOf(entry, Metering.None));
        var call = Expectation.Of(entry, Subject.Arguments(entry, 10_000, 5));

        Assert.Null(check.Run(call, Budgets.Unlimited));
        Assert.False(loop.HasRun);
        Assert.All(Enumerable.Range(0, 1000), _ => Assert.Null(check.Run(call, Budgets.Unlimited)));
        Assert.True(loop.HasRun);
    }

    [Fact]
    public void ACallThatRunsInLanesCanBeCancelled()
    {
        var forever = WinterProgram
            .Compile("def f(int n) : loop s = 0 for i in 0..n : s + (loop m = i while m != 5 : m | 8)")
            .GetFunction<Func<int, CancellationToken, int>>("f");
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        Assert.ThrowsAny<OperationCanceledException>(() => forever(int.MaxValue, source.Token));
    }

    private static IrFunction Entry(string body) => EntryPoint.For(new Subject(Header + body).Main, VectorLayout.Split);

    private static bool MakesInput(LaneWork work) => work.Function.Name.Split(' ')[0] is "ints" or "reals";

    private static List<LaneLoop> LoopsOf(IrFunction entry, Metering metering) =>
    [
        .. Subject.Instructions(Pipeline.For(Target.Scalar, metering).Run(entry))
            .Where(instruction => instruction.Op == Op.Spread && !MakesInput(instruction.Work))
            .Select(spread => LaneLoop.For(spread.Work)),
    ];

    private static List<LaneLoop> AssertSameAsInterpreter(IrFunction entry, Metering metering)
    {
        var (check, loops) = (new ScalarCheck(entry, metering), LoopsOf(entry, metering));
        loops.ForEach(loop => loop.Compile());
        foreach (var (n, k) in Arguments)
        {
            var call = Expectation.Of(entry, Subject.Arguments(entry, n, k), InterpreterLimits.None);
            Assert.Null(check.Run(call, Budgets.Unlimited));
            if (metering != Metering.None)
            {
                Assert.Null(check.Run(call, call.Spent));
                Assert.Null(check.Run(call, call.Spent with { Steps = call.Spent.Steps / 2 }));
            }
        }

        return loops;
    }
}

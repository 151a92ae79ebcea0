using Winter.Lowering;
using Winter.Passes;

namespace Winter.Tests.Lowering;

public sealed class CostTests
{
    private const string Header = """
        def step(int s, int i, int limit) : if i >= limit then (s, false) else (s + i, true)
        def sumTo(int n) int : loop s = 0 for i in 0..n : s + i
        def twice(function<int, int> f, int x) int : f(f(x))
        def adder(int n) : \(int x) -> x + n
        def down(int n) int : n < 1 ? 0 : down(n - 1)
        def main(int n) int :

        """;

    [Theory]
    [InlineData("n > 0 ? n * n + 1 : 0")]
    [InlineData("loop s = 0 for i in 0..100 : s + n")]
    [InlineData("loop s = 0 for i in 0..30 : loop t = s for j in 0..30 : t + j")]
    [InlineData("fold(\\(int s, int x) -> s + x, map(\\(int x) -> x * x, [n]a5000), 0)")]
    [InlineData("iterate(step, 0, 100)")]
    [InlineData("iterate(\\(int s, int i) -> (s + 1, i < n && i < 200), 0)")]
    [InlineData("iterate(\\(int s, int i) -> if i == 50 then (s, false) else (s + n, true), 0)")]
    [InlineData("(loop s = 0, k = 0 while k < 256 && s < n : (s + 1, k + 2))[0]")]
    [InlineData("(loop s = 0, k = 64 while k != 0 : (s + n, k - 1))[0]")]
    [InlineData("sumTo(100) + sumTo(min(n, 50)) + sumTo(n & 15)")]
    [InlineData("twice(adder(n), 1) + twice(\\(int x) -> sumTo(9), n)")]
    [InlineData("(n > 0 ? adder(n) : \\(int x) -> x)(1)")]
    [InlineData("makeVArray(n, 100)[5] + toInt32(length(concatStrings(\"ab\", toString('c'))))")]
    [InlineData("[n]a100 == [1000]a100 ? 1 : 0")]
    public void BoundsWhatTheBudgetsCountAndIsNearlyReached(string body)
    {
        var subject = new Subject(Header + body);
        var (cost, reason) = Guarantees.CostOf(subject.Main);
        Assert.Null(reason);
        var plain = Subject.AfterRunning(subject.Lowered, 1007);
        var optimized = Subject.AfterRunning(subject.Optimized(Target.Scalar, Metering.Steps), 1007);
        foreach (var run in new[] { plain, optimized })
        {
            Assert.InRange(run.StepsTaken, 1, cost!.Value.Steps);
            Assert.InRange(run.BytesAllocated, 0, cost.Value.HeapBytes);
        }

        Assert.InRange(cost!.Value.Steps, 1, (2 * plain.StepsTaken) + 10);
    }

    [Fact]
    public void ACallOfAMathsFunctionIsOneStep() =>
        Assert.Equal(3, Guarantees.CostOf(new Subject("def main(double x) : exp(x) + log(x)").Main).Cost?.Steps);

    [Fact]
    public void AHugeConstantBoundIsStillABound() => Assert.InRange(
        Guarantees.CostOf(new Subject(Header + "sumTo(2000000000)").Main).Cost!.Value.Steps, 2e9, 1e10);

    [Theory]
    [InlineData("sumTo(n)", "W3010", 2)]
    [InlineData("iterate(step, 0, n)", "W3010", 7)]
    [InlineData("loop k = n while k != 1 : k % 2 == 0 ? k / 2 : 3 * k + 1", "W3010", 7)]
    [InlineData("loop k = 0 while k < 10 : n > 0 ? k + 1 : k", "W3010", 7)]
    [InlineData("loop k = 0 while k != 7 : k + 2", "W3010", 7)]
    [InlineData("toInt32(loop k = 0u8 while k <= 255u8 : k + 1u8)", "W3010", 7)]
    [InlineData("down(n)", "W3011", 5)]
    [InlineData("(loop f = adder(1) for i in 0..9 : \\(int x) -> f(x))(n)", "W3012", 7)]
    [InlineData("makeVArray(1, n)[0]", "W3013", 7)]
    public void SaysWhereThereIsNoBound(string body, string code, int line)
    {
        var (cost, reason) = Guarantees.CostOf(new Subject(Header + body).Main);
        Assert.Equal((null, code, line), (cost, reason?.Code, reason?.Location.Line));
    }

    [Theory]
    [InlineData("float")]
    [InlineData("double")]
    public void EveryMathsFunctionHasACost(string type)
    {
        string[] unary = "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp log".Split(' ');
        string[] calls =
            [.. unary.Select(name => $"{name}(x)"), "pow(x, x)", "atan2(x, x)", "mod(x, 3)", "_frem_(x, 3)"];
        var subject = new Subject($"def main({type} x) : {string.Join(" + ", calls)}");
        var (cost, reason) = Guarantees.CostOf(subject.Main);
        Assert.Null(reason);
        Assert.Equal(0, cost!.Value.HeapBytes);
        Assert.InRange(Subject.AfterRunning(subject.Lowered, 3e38).StepsTaken, 1, cost.Value.Steps);
    }
}

using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>An array that one loop reads in order is never built, and nothing else can tell.</summary>
public sealed class FusionTests
{
    private const string Header = """
        def digest(xs) int : fold(\(int h, int x) -> h * 31 + x, xs, 0)
        def squares(int n) : map(\(int i) -> i * i, 0..n)
        def halvings(int x) int : (loop n = x, k = 0 while n > 0 : (n / 2, k + 1))[1]
        data List = Nil | Cons(int head, List tail)
        def main(int a, int b) int :

        """;

    private static readonly double[] Arguments = [-1, 0, 1, 3, 7, 40];

    [Theory]
    [InlineData("digest(squares(a))", 0)]
    [InlineData("digest(map(\\(int i) -> i * i, b - 3..a))", 0)]
    [InlineData("digest(map(\\(int64 i) -> toInt(i >> 1), 4294967290i64..4294967290i64 + a))", 0)]
    [InlineData("digest(map(\\(int8 i) -> toInt(i), -100i8..toInt8(a + 60)))", 0)]
    [InlineData("digest(makeVArray(b, toInt64(a)))", 0)]
    [InlineData("digest(map(\\(int x) -> x + b, map(\\(int x) -> x ^ a, squares(a))))", 0)]
    [InlineData("digest(map(halvings, squares(a)))", 0)]
    [InlineData("loop s = 0 for p in map(\\(int i) -> (i * b, i + 1), 0..a) : p[1] > 2 ? s + p[0] : s", 0)]
    [InlineData("let xs = squares(a) in b > 2 ? digest(xs) : 1", 0)]

    // The elements may be on the heap.
    [InlineData("loop s = 0 for t in map(\\(int i) -> i > b ? \"abc\" : \"d\", 0..a) : s * 2 + toInt32(length(t))", 0)]
    [InlineData("loop s = 0 for f in map(\\(int i) -> \\(int x) -> x * i + b, 0..a) : f(s)", 0)]
    [InlineData("loop s = 0 for l in map(Cons(_, Nil), 0..a) : match l { Cons(h, t) => s * b + h, Nil => s }", 0)]
    [InlineData("loop s = 0 for row in map(\\(int i) -> [i, b]va, 0..a) : update(row, 0, s)[s & 1] + row[0]", 2)]

    // The reader may update what the map reads.
    [InlineData(
        "let v = squares(a) m = map(\\(int i) -> v[a - 1 - i], 0..a) "
            + "in digest(loop w = v for i in 0..a : update(w, i, m[i]))",
        1)]

    // The fault of the map comes first, even for an element that is never read.
    [InlineData("loop s = 0 for x in map(\\(int i) -> 100 / (i - b), 0..a) : s + [1, 2, 3]a[x]", 0)]
    [InlineData("let xs = map(\\(int i) -> 100 / (i - 5), 0..a) in loop s = 0 for i in 0..b : s + xs[i]", 0)]
    [InlineData(
        "let xs = map(\\(int i) -> [1, 2]va[i] / (i - 1), 0..a) in loop s = 0 for i in 0..4 : i < a ? s + xs[i] : s",
        0)]

    // The reader may go past either end, and need not load on every turn.
    [InlineData("let xs = squares(a) in loop s = 0 for i in b - 2..b + 30 : s + xs[i]", 0)]
    [InlineData(
        "let xs = map(\\(int i) -> 9 / (i + 1), 0..a) in loop s = b for i in -20..b : i >= 0 && i < a ? s + xs[i] : s",
        0)]

    // Each of these would compute some element twice.
    [InlineData("let xs = squares(a) in digest(xs) + fold(\\(int m, int x) -> m ^ x, xs, b)", 1)]
    [InlineData("let xs = squares(a) in loop s = 0 for i in 1..a : s + xs[i] * xs[i - 1]", 1)]
    [InlineData("let xs = squares(a) in loop s = 0 for j in 0..b : fold(\\(int h, int x) -> h * j + x, xs, s)", 1)]
    [InlineData("digest(map(\\(int i) -> 100 / halvings(i + b), 0..a))", 1)]
    [InlineData("digest(map(\\(int x) -> 100 / (x - b), map(halvings, squares(a))))", 1)]
    [InlineData("digest(map(\\(int i) -> digest(squares(i + b)), 0..a))", 1)]
    public void BuildsSoManyArrays(string body, int arrays)
    {
        var subject = new Subject(Header + body);

        Assert.Equal(arrays, Subject.Count(subject.Optimized(), Op.New, Op.Slot));
        subject.AssertSameOutcomes(Target.Scalar, Arguments);
    }

    [Fact]
    public void AStepBudgetStillPaysForTheMap()
    {
        var subject = new Subject(Header + "digest(map(\\(int i) -> i > b ? i * i : 1, 0..a))");
        var metered = subject.Optimized(metering: Metering.Steps);

        Assert.Equal(0, Subject.Count(metered, Op.New));
        Assert.Equal(
            Subject.AfterRunning(subject.Lowered, 30, 7).StepsTaken, Subject.AfterRunning(metered, 30, 7).StepsTaken);
    }

    [Theory]
    [InlineData("x * b", 2000, 2)]
    [InlineData("b / x", 200, 4)]
    public void ALongChainOfMapsStaysSmall(string work, int maps, int copies)
    {
        string chain = string.Concat(
            Enumerable.Range(0, maps).Select(n => $"x{n + 1} = map(\\(int x) -> {work} + {n}, x{n}) "));
        var subject = new Subject($"{Header}let x0 = squares(a) {chain} in digest(x{maps})");

        Assert.InRange(Subject.Count(subject.Optimized(), Op.Mul, Op.Div), maps, copies * maps);
        subject.AssertSameOutcomes(Target.Scalar, 0, 3);
    }

    [Fact]
    public void DeeplyNestedMapsAreEachCopiedOnce()
    {
        var subject = new Subject(Header + Enumerable.Range(0, 40)
            .Aggregate("a", (inner, n) => $"digest(map(\\(int i{n}) -> i{n} + {n} + {inner}, 0..b))"));

        Assert.Equal(0, Subject.Count(subject.Optimized(), Op.New));
        subject.AssertSameOutcomes(Target.Scalar, 0, 1);
    }
}

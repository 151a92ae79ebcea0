using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

public sealed class ArrayPassTests
{
    private const string Header = """
        struct State { array<int, 5000> counts, int total }
        data Store = Count(int n) | Items(varray<int> items) | Fixed(array<int, 40> cells)
        ODD = map(\(int i) -> 2 * i + 1, [1]a40)
        def tally(State s, int i) : i >= 100 ? (s, false) : (State(update(s.counts, i, i), s.total + i), true)
        def finish(State s, int i) : i < 50 ? (tally(s, i)[0], true) : (State(s.counts, i * s.total), false)
        def swap(xs, int i, int j) : update(update(xs, i, xs[j]), j, xs[i])
        def sink(xs, int i, int x) :
            i > 0 && xs[i - 1] > x ? sink(update(xs, i, xs[i - 1]), i - 1, x) : update(xs, i, x)
        def probe(xs, int i, int key) : xs[i] < 4 ? update(xs, i, key) : xs[i] == key ? xs : probe(xs, i + 1, key)
        def difference(pair) int : digest(pair[0]) - 2 * digest(pair[1])
        def digest(xs) int : fold(\(int h, int x) -> h * 31 + x, xs, 0)
        def main(int a, int b) int :

        """;

    // Each array is too large for the scalar back end's frame, so every one that is made shows on the heap.
    [Theory]
    [InlineData("digest(update(update([a]a5000, 1, b), 2, b))", 1)]
    [InlineData("digest(loop x = [a]a5000 for i in 0..100 : update(x, i, x[i + 1] + b))", 1)]
    [InlineData("digest(loop x = makeVArray(a, 5000 + (b & 1)) for i in 0..100 : i % 3 == 0 ? x : update(x, i, b))", 1)]
    [InlineData("digest(loop x = [a]a5000 for i in 0..20 : loop y = x for j in 0..20 : update(y, i + j, y[j] + 1))", 1)]
    [InlineData("digest(iterate(tally, State([a]a5000, 0)).counts)", 1)]
    [InlineData("digest(iterate(finish, State([a]a5000, 0)).counts)", 1)]
    [InlineData("digest(loop x = [a]a5000 for i in 0..20 : sink(x, i, b - i))", 1)]
    [InlineData("digest(loop x = makeVArray(a, 5000 + (b & 1)) for i in 0..20 : sink(x, i, b - i))", 1)]
    [InlineData("digest(loop x = [a]a5000 for i in 0..20 : probe(x, 0, b + i / 2))", 1)]
    [InlineData("digest(loop x = update([a]a5000, 1, b) for i in 0..20 : swap(swap(x, i, i + b), i + a, 0))", 1)]
    [InlineData("(loop x = [a]a5000, s = 0 for i in 0..20 : (update(x, i & b, s), s + x[i]))[1]", 1)]
    [InlineData("digest(loop x = [a]a5000 for i in 0..20 : let y = swap(x, i, b) in x[i] < b ? y : x)", 1)]
    [InlineData("let x = [a]a5000 in digest(probe(x, 0, b)) + digest(x)", 2)]
    [InlineData("let x = [a]a5000 in loop s = 0 for i in 0..b : s + digest(probe(x, i, b))", 5)]
    [InlineData("let x = [a]a5000 in digest(update(x, 1, b)) + x[1]", 2)]
    [InlineData("let x = [a]a5000 in digest(update(x, 1, b)) + digest(x)", 2)]
    [InlineData("let x = [a]a5000 in digest(loop y = x for i in 0..100 : update(y, i + 1, x[i] + b))", 2)]
    [InlineData(
        "let x = makeVArray(a, 5000 + (b & 1)) in digest(loop y = x for i in 0..100 : update(y, i, b)) + x[0]", 2)]
    [InlineData("let x = [a]a5000 in difference(loop p = x, q = x for i in 0..100 : (update(q, i, b), p))", 3)]
    [InlineData("let g = [[a]a100]a50 in loop s = 0 for i in 0..50 : s + g[i][(i + b) & 63]", 1)]
    public void MakesNoMoreArraysThanItMust(string body, int arrays)
    {
        var subject = new Subject(Header + body);
        Assert.Equal(arrays, Subject.AfterRunning(subject.Optimized(), 3, 4).BytesAllocated / 20_000);
        subject.AssertSameOutcomes(Target.Scalar, 3, 4);
    }

    [Theory]
    [InlineData("digest(loop x = [0]a40 for i in 0..a : update(x, (i * b) & 31, i))")]
    [InlineData("digest(loop x = [a]a40 for i in 0..b : map(\\(int e) -> e + x[i], x))")]
    [InlineData("difference(loop p = [a]a40, q = ODD for i in 0..b : (update(q, i, a), p))")]
    [InlineData("let x = [a]a40 y = a > b ? x : update(x, 3, b) in digest(x) - 2 * digest(update(y, 4, 0))")]
    [InlineData("digest(a > b ? ODD : [7]a40)")]
    [InlineData(
        "digest(iterate(\\(array<int, 40> x, int i) -> i > a ? ([b]a40, false) : (update(x, i, 0), i < b), ODD))")]
    [InlineData("let g = loop g = [ODD]a20 for i in 0..b : update(g, i, update(g[a], i, i)) in digest(g[1]) + g[a][b]")]
    [InlineData("[a]a40 == update([b]a40, 1, a) ? 1 : 0")]
    [InlineData("digest(a > b ? [a, b]va : [b, a, a]va)")]
    public void FixedArraysLiveInSlots(string body)
    {
        var subject = new Subject(Header + body);
        foreach (var target in new[] { Target.Lanes, Target.Gpu })
        {
            Assert.DoesNotContain(
                Subject.Instructions(subject.Optimized(target)), i => i.Results.Any(BufferFlow.IsBuffer));
        }

        Assert.Equal(0, Subject.Count(subject.Optimized(), Op.New, Op.Copy));
        Array.ForEach(Enum.GetValues<Target>(), target => subject.AssertSameOutcomes(target, 0, 1, 2, 5));
    }

    [Theory]
    [InlineData("[[a]a40]a30", "update(g, i, update(g[i], b, g[i][b] + i))", "g[3][4]")]
    [InlineData("[[a]a40]a30", "update(g, i, swap(g[i], a, b + 1))", "g[3][4]")]
    [InlineData("[[[a]a40]a20]a30", "update(g, i, update(g[i], a, update(g[i][a], b, i)))", "g[3][3][4]")]
    public void AnElementOfARowIsStoredWithoutMovingTheRow(string first, string next, string last)
    {
        var subject = new Subject($"{Header}let g = loop g = {first} for i in 0..20 + (b & 1) : {next} in {last}");

        var updating = subject.Optimized().Body.Instructions.Last(instruction => instruction.Op == Op.Loop);
        Assert.False(updating.Body.Contains(Op.Loop, Op.Blit, Op.Copy));
        Array.ForEach(Enum.GetValues<Target>(), target => subject.AssertSameOutcomes(target, 3, 4, 25, 40));
    }

    [Theory]
    [InlineData("update(g, a, update(g[b], 1, 7))")]
    [InlineData("update(update(g, a, ODD), a, update(g[a], 1, 7))")]
    public void ARowFromElsewhereIsMovedWhole(string changed) =>
        new Subject($"{Header}let g = map(\\(i) -> [i + b]a40, 0..30) in digest({changed}[2])")
            .AssertSameOutcomes(Target.Scalar, 1, 2);

    [Theory]
    [InlineData(Localization.MaxScalarBytes / sizeof(int), 0)]
    [InlineData((Localization.MaxScalarBytes / sizeof(int)) + 1, 1)]
    public void TheScalarFrameHasALimit(int length, int onHeap) =>
        Assert.Equal(onHeap, Subject.Count(new Subject($"{Header}[a]a{length}[b]").Optimized(), Op.New));

    [Fact]
    public void TheArraysOfAMatrixProductStayInTheFrame()
    {
        var subject = new Subject("""
            def times(p, q) : map(\(i) -> map(\(j) -> loop s = 0 for k in 0..8 : s + p[i][k] * q[k][j], 0..8), 0..8)
            def main(int a, int b) :
                let m = map(\(i) -> map(\(j) -> a * i + j, 0..8), 0..8) in times(times(m, m), m)[b][2]
            """);

        Assert.Equal(0, Subject.Count(subject.Optimized(), Op.New, Op.Copy));
        subject.AssertSameOutcomes(Target.Scalar, 0, 3, 8);
    }

    [Fact]
    public void ARecursiveFunctionHasNoSlots() =>
        Assert.Equal(
            0, Subject.Count(new Subject(Header + "a < 1 ? 0 : [a]a40[b] + main(a - 1, b)").Optimized(), Op.Slot));

    [Fact]
    public void ALoopsFirstStateIsCopiedWholeWhenABranchTakesTheShorterOfTwo() => new Subject(Header + """
        let first = makeVArray(7, a)
        in digest(loop v = first for i in 0..b :
            let last = v[a - 1] in makeVArray(last + update(a < b ? v : makeVArray(i, b), 0, 1)[b / 9], a))
           + digest(first)
        """).AssertSameOutcomes(Target.Scalar, 1, 2, 5);

    [Theory]
    [InlineData("array<int, 40>", "ODD", "xs", "[n]a30")]
    [InlineData("array<int, 40>", "ODD", "update(xs, n, n)", "[n]a30")]
    [InlineData("varray<int>", "[1, 2, 3, 4, 5, 6]va", "update(xs, n, n)", "makeVArray(n, 3)")]
    public void TheArraysOfDifferentTailCallsAreKeptApart(string type, string first, string next, string other) =>
        new Subject(Header + $$"""
            fill({{first}}, a, b)
            def fill({{type}} xs, int n, int k) !noinline int :
                n > 0 ? fill({{next}}, n - 1, k) : k > 1 ? keep(k, xs) : change({{other}}, k)
            def keep(int k, {{type}} xs) int : depth(xs[length(xs) - 1 - (k & 1)] & 3) + k
            def change(ys, int k) int : depth(k) + update(ys, k, 9)[k / 2]
            def depth(int n) int : n <= 0 ? 0 : 1 + 2 * depth(n - 1)
            """).AssertSameOutcomes(Target.Scalar, 0, 1, 2, 5);

    [Fact]
    public void AnotherCasesPayloadIsNeverTakenForAVArray() => new Subject(Header + """
        let last = loop s = Count(a) for i in 0..b : match s {
            Count(n) => Items([n, i]va),
            Items(items) => i > 2 ? Fixed(ODD) : Items(update(items, 1, i)),
            Fixed(c) => Fixed(update(c, 1, i)) }
        in match last { Count(n) => n, Items(items) => digest(items), Fixed(cells) => digest(cells) }
        """).AssertSameOutcomes(Target.Scalar, 0, 1, 3, 9);
}

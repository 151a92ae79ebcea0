using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;

namespace Winter.Tests.Lowering;

public sealed class LoweringTests
{
    private const string Types = """
        struct P { int x, float y }
        struct Empty { }
        data Shape = Dot | Box(int w, int h) | Disc(float r) | Many(array<int, 20> all) | Some(varray<int> few)
        data List = Nil | Cons(int head, List tail)
        def upTo(int n) List : loop xs = Nil for i in 0..n : Cons(i, xs)
        def size(Shape s) int : match s {
            Dot => 0, Box(1, h) => -h, Box(w, h) => w * h, Disc(r) => truncateToInt(r),
            Many(all) => all[19], Some(few) => few[0] }

        """;

    [Theory]
    [InlineData("[a, b, 7, 8, 9]a[b] + [5, 6, 7, 8, 9]a[a]", 15)]
    [InlineData("update([a, b, 7]a, b, 40)[2] + update([a]a30, b, 5)[2] + update([a]va3, 0, 1)[b]", 48)]
    [InlineData("update([P(a, 1.0f)]a40, b, P(9, 2.0f))[2].x", 9)]
    [InlineData("let g = update([[a]a20]a30, b, update([b]a20, a, 100)) in g[b][a] + g[b][0] + g[a][a]", 105)]
    [InlineData("let g = makeVArray([a]a20, b) in g[1][19] + toInt32(length(g))", 5)]
    [InlineData("[[a]a5000]a5000[b][4999]", 3)]
    [InlineData("toInt32(length(map(\\(Empty e) -> a, [Empty()]a100)))", 100)]
    [InlineData("fold(\\(int s, int x) -> s * 10 + x, map(\\(int i) -> i + a, b..5), 0)", 567)]
    [InlineData("toInt32(length(map(\\(int i) -> i, a..b)))", 0)]
    [InlineData("loop s = 0 for x in [1, 2, a, 4]a : s * 10 + x", 1234)]
    [InlineData("let v = [a, b, 1, 2, 3, 4, 5, 6, 7]v in (v * v / [2]v9 - v)[a + 5] + shuffle(v, [8, 0]v)[1]", 20)]
    [InlineData("toInt32((-[toInt16(a), 2i16]v)[0]) + toInt32(toDouble([a, b, 1]v)[1])", -1)]
    [InlineData("mod(-a, b) + mod(-a, -5) * 10 + mod(-a, 4) * 100 + abs(-a) * 1000", 3121)]
    [InlineData(
        "size(Box(a, b)) + size(Box(1, b)) + size(Dot) + size(Disc(9.5f)) + size(Many([a]a20)) + size(Some([b]va))",
        18)]
    [InlineData("match upTo(a) { Cons(2, Cons(x, _)) => x, else => -1 }", 1)]
    [InlineData("match (concatStrings(\"a\", toString('b')), a) { (\"a\", _) => 1, (\"ab\", 3) => 2, else => 3 }", 2)]
    [InlineData(
        "let v = [a, b]v f = \\(vector<int, 2> w) -> v + w g = b > 0 ? f : \\(vector<int, 2> w) -> w in g(v)[0]", 6)]
    [InlineData("iterate(\\(int s, int i) -> (s + a, i < b), 0)", 9)]
    public void ComputesTheValue(string body, long expected) => Assert.Equal(expected, Run("int", body));

    [Theory]
    [InlineData("[a]a30 == update([3]a30, b, 3)", true)]
    [InlineData("[[a]a30]a30 == update([[3]a30]a30, 29, update([3]a30, 29, b))", false)]
    [InlineData("[floatNaN()]a30 == [floatNaN()]a30", false)]
    [InlineData("[\"x\", \"y\"]va == [\"x\", toString('y')]va", true)]
    [InlineData("makeVArray(1, a) != makeVArray(1, b)", true)]
    [InlineData("Box(a, b) == Box(3, 2) && Box(a, b) != Disc(1.0f) && Many([a]a20) != Dot", true)]
    [InlineData("upTo(260000) == upTo(260000)", true)]
    [InlineData("upTo(a) == upTo(b)", false)]
    public void ComparesByStructure(string body, bool expected) => Assert.Equal(expected ? 1L : 0L, Run("bool", body));

    [Theory]
    [InlineData("[1, 2, 3]a[a]", FaultKind.IndexOutOfRange)]
    [InlineData("[1]a30[-a]", FaultKind.IndexOutOfRange)]
    [InlineData("[1]va30[toInt64(a) << 32i64]", FaultKind.IndexOutOfRange)]
    [InlineData("[1]a300[toInt8(-a)]", FaultKind.IndexOutOfRange)]
    [InlineData("update([1, 2]a, b, 0)[0]", FaultKind.IndexOutOfRange)]
    [InlineData("([a, a]v / [1, b - 2]v)[0]", FaultKind.DivisionByZero)]
    [InlineData("mod(a, b - 2)", FaultKind.DivisionByZero)]
    [InlineData("makeVArray(0, -a)[0]", FaultKind.InvalidSize)]
    [InlineData("map(\\(int i) -> i, -2000000000..2000000000 + a)[0]", FaultKind.InvalidSize)]
    public void Faults(string body, FaultKind expected) => Assert.Equal(expected, Run("int", body));

    [Fact]
    public void TailCallsSurviveIfLetAndMatch()
    {
        var subject = new Subject("""
            def main(int n) int : let m = n - 1 in match n { 0 => 5, else => if n > 0 then other(m) else 0 }
            def other(int n) int : let f = n > 5 ? main : \(int k) -> main(k) in f(n)
            """);
        Assert.Equal(5L, Subject.Outcome(subject.Lowered, 300_000));
    }

    [Fact]
    public void LoopsOverKnownFunctionsMakeNoClosure()
    {
        var lowered = new Subject("""
            def add(int s, int x) int : s + x
            def main(int a) int :
                fold(add, map(\(int x) -> x * a, [a]a50), iterate(\(int s, int i) -> (s + a, i < 3), 0))
            """).Lowered;
        Assert.Equal(0, Subject.Count(lowered, Op.Closure, Op.CallClosure));
        Assert.Equal(208L, Subject.Outcome(lowered, 2));
    }

    [Fact]
    public void ConstantsAndLiteralsBecomeTables()
    {
        var lowered = new Subject($$"""
            SQUARES = loop t = [0]a20000 for i in 0..20000 : update(t, i, i * i)
            def main(int i) int : SQUARES[i] + [{{string.Join(", ", Enumerable.Range(-5, 100_000))}}]a[i]
            """).Lowered;
        Assert.InRange(lowered.Body.Size, 1, 16);
        Assert.Equal(1_000_995L, Subject.Outcome(lowered, 1000));
    }

    [Fact]
    public void AStructWithTensOfThousandsOfLeavesIsBoxed()
    {
        var levels = Enumerable.Range(1, 16).Select(n =>
            $"struct S{n} {{ S{n - 1} l, S{n - 1} r }} def make{n}(int x) : let s = make{n - 1}(x) in S{n}(s, s)");
        var subject = new Subject($$"""
            struct S0 { int x } def make0(int x) : S0(x)
            {{string.Join('\n', levels)}}
            def main(int x) int : make16(x){{string.Concat(Enumerable.Repeat(".l.r", 8))}}.x
            """);
        Assert.Equal(7L, Subject.Outcome(subject.Lowered, 7));
        Assert.All(
            CallGraph.Reachable(subject.Lowered), f => Assert.True(f.ResultTypes.Length <= TypeLayout.MaxLeaves));
    }

    [Fact]
    public void ABoxedStructIsOpenedOnceForAllItsFields()
    {
        var fields = Enumerable.Range(0, TypeLayout.MaxLeaves + 1).Select(n => $"f{n}").ToList();
        var lowered = new Subject($$"""
            struct Wide { {{string.Join(", ", fields.Select(name => $"int {name}"))}} }
            def main(Wide w) int : {{string.Join(" + ", fields.Select(name => $"w.{name}"))}}
            """).Lowered;
        Assert.Equal(1, Subject.Count(lowered, Op.Unbox));
    }

    [Fact]
    public void NestedMapsAreNotUnrolledWithoutEnd()
    {
        string body =
            Enumerable.Range(0, 12).Aggregate("a", (inner, n) => $"map(\\(int x{n}) -> {inner} + x{n}, [a, 1]a)[0]");
        var lowered = new Subject($"def main(int a) int : {body}").Lowered;
        Assert.InRange(lowered.Body.Size, 1, 4000);
        Assert.Equal(39L, Subject.Outcome(lowered, 3));
    }

    [Fact]
    public void TheMathsIsLoweredOnceForAllProgramsAndLayouts()
    {
        Assert.Same(SineIn(VectorLayout.Split), SineIn(VectorLayout.Registers));

        static IrFunction SineIn(VectorLayout layout) =>
            CallGraph.Callees(Lowerer.Lower(new Subject("def main(float x) : sin(x)").Main, layout)).Single();
    }

    [Fact]
    public void AnEntryPointGivesOneNaN()
    {
        var entry = EntryPoint.For(new Subject("def main(float x) : -x").Main, VectorLayout.Split);
        Assert.Equal((long)Datum.Of(float.NaN).Bits, Subject.Outcome(entry, double.NaN));
    }

    /// <summary>
    /// The outcome for a = 3 and b = 2, which must be the same on every target, with as many steps in either layout.
    /// </summary>
    private static object Run(string type, string body)
    {
        var subject = new Subject($"{Types}def main(int a, int b) {type} : {body}");
        var inRegisters = Subject.Verified(EntryPoint.For(subject.Main, VectorLayout.Registers));
        Assert.Equal(StepsIn(subject.Lowered), StepsIn(inRegisters));

        object outcome = Subject.Outcome(subject.Lowered, 3, 2);
        Assert.Equal(outcome, Subject.Outcome(subject.Optimized(Target.Scalar), 3, 2));
        Assert.Equal(outcome, Subject.Outcome(subject.Optimized(Target.Lanes), 3, 2));
        return outcome;

        static long StepsIn(IrFunction function) =>
            function.Body.Descendants().Where(i => i.Op == Op.Step)
                .Sum(step => ((Constant)step.Operands[0]).Datum.AsInt64);
    }
}

using Winter.Interpretation;
using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>Each optimisation happens, and changes no outcome.</summary>
public sealed class OptimizationTests
{
    private const string Header = """
        def twice(function<int, int> f, int x) !noinline : f(f(x))
        def adder(int n) : \(int x) -> x + n
        def scaler(int n) : \(int x) -> x * n
        def gcd(int a, int b) int : b == 0 ? a : gcd(b, a % b)
        def main(int a, int b) int :

        """;

    [Theory]
    [InlineData("(a * b + 1) * (b * a + 1)", "Mul", 2)]
    [InlineData("truncateToInt(sin(2.0) * exp(3.0)) + a", "Call Mul Convert", 0)]
    [InlineData("a < b ? (a < b ? 1 : a / b) : 2", "Div Check", 0)]
    [InlineData("let unused = a * b in a", "Mul", 0)]
    [InlineData("let unused = a / b in a", "Check", 1)]
    [InlineData("twice(adder(b), a)", "Closure CallClosure", 0)]
    [InlineData("(a > b ? adder(a + 1) : a == b ? scaler(7) : scaler(a * b))(b)", "Closure CallClosure", 0)]
    [InlineData("[adder(1), scaler(a), adder(a)]a[b](5)", "Closure CallClosure", 0)]
    [InlineData("gcd(a, b)", "Call", 0)]
    [InlineData("(\\() : a)() + (\\(int x) -> x * b)(a)", "Call CallClosure", 0)]
    [InlineData("(\\() !noinline : a)() + (\\(int x) !noinline -> x * b)(a)", "Call", 2)]
    [InlineData("let f = \\(int x) !noinline int : gcd(x, b) in f(a) + f(b)", "Call", 2)]
    [InlineData("let f = \\(x) !noinline -> x * x in f(a) + toInt32(f(toInt64(b)))", "Call", 2)]
    [InlineData("fold(\\(s, x) !noinline -> s * x, [a, b]a, 3)", "Call", 2)]
    [InlineData("(\\(int x) !opencl_noinline -> x * b)(a)", "Call", 0)]
    [InlineData("loop s = a for i in 0..5 : s * 3 + [b, a, 4, b, 9]a[i]", "Loop Select Check", 0)]
    [InlineData("iterate(\\(int s, int i) -> if i > 99 || s > b then (s, false) else (s + i, true), a)", "If", 0)]
    [InlineData("toUInt32(a) < 0u || toFloat(b) > floatNaN() || a > 2147483647 ? 1 : 2", "Lt Le", 0)]
    public void LeavesSoManyInstructions(string body, string ops, int count)
    {
        var subject = new Subject(Header + body);

        var counted = Array.ConvertAll(ops.Split(' '), Enum.Parse<Op>);
        Assert.Equal(count, Subject.Count(subject.Optimized(Target.Lanes), counted));
        subject.AssertSameOutcomes(Target.Lanes, 0, 1, 2, -1, -7, 48, int.MaxValue, int.MinValue);
    }

    [Fact]
    public void WhatNoTurnChangesIsComputedBeforeTheLoops()
    {
        var subject = new Subject(
            Header + "loop s = 0 for i in 0..a & 7 : loop t = s for j in 0..b & 7 : t + (j ^ (a * b))");

        Assert.Single(subject.Optimized().Body.Instructions, instruction => instruction.Op == Op.Mul);
        subject.AssertSameOutcomes(Target.Scalar, 0, 3, 7, -1);
    }

    [Theory]
    [InlineData("s > 50 ? (s / b, false) : (s + i + 1, true)")]
    [InlineData("i >= 9 ? (0, false) : s <= 50 ? (s + i + 1, true) : (s / b, false)")]
    [InlineData("i >= 9 ? (a / (s + i), false) : s > 50 && s < 99 ? (s / b + i, false) : (s * 2, true)")]
    public void WhatOnlyAnExitNeedsIsComputedAfterALoopInLanes(string turn)
    {
        var subject = new Subject($"{Header}iterate(\\(int s, int i) -> {turn}, a)");

        var loop = Assert.Single(subject.Optimized(Target.Lanes).Body.Instructions, i => i.Op == Op.Loop);
        Assert.False(loop.Body.Contains(Op.Div, Op.Check));
        subject.AssertSameOutcomes(Target.Lanes, 0, 1, 7, -9, 60, 200);
    }

    [Fact]
    public void OneBoxOpenedAsTwoCasesGivesTheFieldsOfEach()
    {
        var subject = new Subject(
            """
            data T = A(int a, T t) | B(int x, float y, int z, T u) | N
            def make(int n) !noinline T : n == 0 ? N : n == 1 ? A(n, N) : B(n, 1.0f, 2, N)
            def main(int a, int b) : let v = make(a) in
                match v { B(x, y, z, u) => z + match v { A(c, t) => c, else => x }, else => b }
            """);

        subject.AssertSameOutcomes(Target.Scalar, 0, 1, 2);
    }

    [Fact]
    public void AnEndlessLoopThatIsDroppedLeavesTheChecksAfterIt()
    {
        var subject = new Subject(
            """
            TABLE = [3]a100
            def pair(int i) : i < 100 ? (0, 0) : let k = (loop k = 0 while i >= 100 : k + 1) in (k, TABLE[i])
            def main(int a) : pair(a)[1]
            """);

        Assert.Equal(FaultKind.IndexOutOfRange, Subject.Outcome(subject.Optimized(), 1_000_000_000));
    }

    [Fact]
    public void ASquareNeedsNoCallOfPow() => Assert.Equal(
        [Op.Mul],
        new Subject("def main(double x) : pow(x, 2)").Optimized().Body.Instructions.Select(step => step.Op));

    [Fact]
    public void NothingIsAllocatedForCodeThatDoesNotRun()
    {
        var program = WinterProgram.Compile(
            """
            data List = Nil | Cons(int head, List tail)
            def apply(function<int, int> g, int n) int : n <= 0 ? 0 : 1 + apply(g, g(n))
            def size(List xs) int : match xs { Nil => 0, Cons(_, rest) => 1 + size(rest) }
            def f(int n) int : loop s = 0 for i in 0..n : s + size(Cons(n, Nil)) + apply(\(int k) -> k - n, i)
            """,
            new WinterOptions { MaxAllocatedBytes = 0 });

        Assert.Equal(0, program.GetFunction<Func<int, int>>("f")(0));
    }

    [Fact]
    public void ALoopCopiesASharedArrayOnceBeforeItsFirstUpdate()
    {
        const string Source = """
            def f(int64 size, int turns, int at) : let
                shared = makeVArray(1, size)
                updated = loop xs = shared for i in 0..turns : update(xs, at, i)
                in shared[at] + updated[at]
            """;
        var (roomForOne, roomForTwo) = (Within(6000), Within(10_000));

        Assert.Equal(100, roomForTwo(1000, 100, 5));
        Assert.Equal(FaultKind.IndexOutOfRange, FaultPastTheEnd(roomForTwo));
        Assert.Equal(FaultKind.AllocationLimit, FaultPastTheEnd(roomForOne));

        static Func<long, int, int, int> Within(long bytes) => WinterProgram
            .Compile(Source, new WinterOptions { MaxAllocatedBytes = bytes })
            .GetFunction<Func<long, int, int, int>>("f");

        static FaultKind FaultPastTheEnd(Func<long, int, int, int> f) =>
            Assert.Throws<WinterRuntimeException>(() => f(1000, 100, 1000)).Kind;
    }

    [Fact]
    public void FloatsAreNeverReassociated()
    {
        var subject = new Subject(Header + "truncateToInt((toDouble(a) + 1e17) - 1e17)");

        Assert.Equal(0L, Subject.Outcome(subject.Optimized(), 1, 0));
    }

    [Fact]
    public void SineAndCosineShareTheirWorkInLanes()
    {
        int both = Multiplications("sin(x) + cos(x)");

        Assert.InRange(both, 1, Multiplications("sin(x)") + 1);

        static int Multiplications(string body) => new Subject($"def main(float x) : {body}")
            .Optimized(Target.Lanes).Body.Descendants().Count(instruction => instruction.Op == Op.Mul);
    }

    [Fact]
    public void ALargeFunctionIsCutIntoPiecesThatTheJitStillOptimises()
    {
        var terms = Enumerable.Range(1, 2000).Select(i => $"(a ^ {i}) * b");
        var subject = new Subject(Header + string.Join(" + ", terms));

        Assert.All(CallGraph.Reachable(subject.Optimized()), piece => Assert.InRange(piece.Body.Size, 1, 1200));
        subject.AssertSameOutcomes(Target.Scalar, 3, -5);
    }

    [Theory]
    [InlineData("int8", 8)]
    [InlineData("uint16", 16)]
    [InlineData("int", 32)]
    [InlineData("uint", 32)]
    [InlineData("int64", 64)]
    [InlineData("uint64", 64)]
    public void DivisionByAnyConstantIsExact(string name, int bits)
    {
        var type = new Subject($"def main({name} n) : n").Lowered.ParameterTypes[0];
        var random = new Random(bits);
        var powers = Enumerable.Range(0, bits).Select(power => 1L << power);
        long[] edges = [.. powers.SelectMany(power => new[] { power, power - 1, power + 1, -power, -3 * power })];
        var others = edges.Select(_ => random.NextInt64() >> random.Next(64));
        Datum[] numbers = [.. edges.Concat(others).Select(n => Datum.Wrap(type.Kind, (ulong)n)).Distinct()];
        foreach (var divisor in numbers.Where(number => number.Bits != 0))
        {
            var builder = new IrBuilder();
            var division = new IrFunction("f", default, [type], [type]);
            builder.Define(division, n => [builder.Binary(Op.Div, n[0], new Constant(type, divisor))]);

            var function = ConstantDivision.Run(division);

            Assert.False(function.Body.Contains(Op.Div));
            Assert.Equal(
                numbers.Select(n => Arithmetic.Evaluate(Op.Div, type.Kind, type.Kind, n, divisor)),
                numbers.Select(n => Interpreter.Run(function, [n])[0]));
        }
    }
}

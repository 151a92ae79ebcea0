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
    [InlineData("loop s = a for i in 0..5 : s * 3 + [b, a, 4, b, 9]a[i]", "Loop Select Check", 0)]
    [InlineData("iterate(\\(int s, int i) -> if i > 99 || s > b then (s, false) else (s + i, true), a)", "If", 0)]
    [InlineData("a / 7 + b % -10 + a / 8", "Div Rem", 0)]
    public void LeavesSoManyInstructions(string body, string ops, int count)
    {
        var subject = new Subject(Header + body);

        Assert.Equal(count, Subject.Count(subject.Optimized(Target.Lanes), [.. ops.Split(' ').Select(Enum.Parse<Op>)]));
        subject.AssertSameOutcomes(Target.Lanes, 0, 1, 2, -1, -7, 48, int.MaxValue, int.MinValue);
    }

    [Fact]
    public void WhatNoTurnChangesIsComputedBeforeTheLoops()
    {
        var subject = new Subject(Header + "loop s = 0 for i in 0..a & 7 : loop t = s for j in 0..b & 7 : t + (j ^ (a * b))");

        Assert.Single(subject.Optimized().Body.Instructions, instruction => instruction.Op == Op.Mul);
        subject.AssertSameOutcomes(Target.Scalar, 0, 3, 7, -1);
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

        static int Multiplications(string body) =>
            new Subject($"def main(float x) : {body}").Optimized(Target.Lanes).Body.Descendants().Count(i => i.Op == Op.Mul);
    }

    [Fact]
    public void ALargeFunctionIsCutIntoPiecesThatTheJitStillOptimises()
    {
        var subject = new Subject(Header + string.Join(" + ", Enumerable.Range(1, 2000).Select(i => $"(a ^ {i}) * b")));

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
        long[] edges = [.. Enumerable.Range(0, bits).SelectMany(power => new[] { 1L << power, (1L << power) - 1, (1L << power) + 1, -(1L << power), -3L << power })];
        Datum[] numbers = [.. edges.Concat(edges.Select(edge => random.NextInt64() >> random.Next(64))).Select(n => Datum.Wrap(type.Kind, (ulong)n)).Distinct()];
        foreach (var divisor in numbers.Where(number => number.Bits != 0))
        {
            var builder = new IrBuilder();
            var function = ConstantDivision.Run(builder.Define(
                new IrFunction("f", default, [type], [type]), n => [builder.Binary(Op.Div, n[0], new Constant(type, divisor))]));

            Assert.False(function.Body.Contains(Op.Div));
            Assert.Equal(
                numbers.Select(n => Arithmetic.Evaluate(Op.Div, type.Kind, type.Kind, n, divisor)),
                numbers.Select(n => Winter.Interpretation.Interpreter.Run(function, [n])[0]));
        }
    }
}

using Winter.Interpretation;
using Winter.Ir;

namespace Winter.Tests.Interpretation;

public sealed class InterpreterTests
{
    private static readonly Constant One = Constant.Of(1);

    [Fact]
    public void ALoopChangesItsStateAllAtOnce()
    {
        var fibonacci =
            Define((b, _, n) => b.For(n, [Constant.Of(0), One], (_, s) => [s[1], b.Binary(Op.Add, s[0], s[1])])[0]);
        Assert.Equal(6765, Run(fibonacci, 20));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TailCallsTakeNoFrames(bool throughClosure)
    {
        var countDown = Define((b, self, n) => b.If(IsZero(b, n), () => [Constant.Of(7)], () =>
        {
            var less = b.Binary(Op.Sub, n, One);
            return throughClosure
                ? b.Add(Op.CallClosure, b.Add(Op.Closure, [less], [IrType.Object], self), [IrType.I32])
                : b.Call(self, less);
        })[0]);
        Assert.Equal(7, Run(countDown, 2 * Interpreter.MaxFrames));
    }

    [Fact]
    public void RecursionGoesAsDeepAsTheLimitAndThenFaults()
    {
        var depth = Define((b, self, n) =>
            b.If(IsZero(b, n), () => [n], () => [b.Binary(Op.Add, b.Call(self, b.Binary(Op.Sub, n, One))[0], One)])[0]);
        Assert.Equal(Interpreter.MaxFrames, Run(depth, Interpreter.MaxFrames));
        Assert.Equal(FaultKind.StackOverflow, FaultOf(depth, Interpreter.MaxFrames + 1, InterpreterLimits.None));
    }

    [Fact]
    public void RegionsMayNestThousandsDeep()
    {
        Assert.Equal(-4999, Run(Define((b, _, n) => Chain(b, n, 0)), 4999));

        static Value Chain(IrBuilder b, Value n, int i) => i == 5000
            ? n
            : b.If(b.Binary(Op.Eq, n, Constant.Of(i)), () => [Constant.Of(-i)], () => [Chain(b, n, i + 1)])[0];
    }

    [Fact]
    public void TheStepBudgetIsExact()
    {
        var stepping =
            Define((b, _, n) => b.For(n, [n], (_, s) => [.. b.Add(Op.Step, [Constant.Of(3L)], []), s[0]])[0]);
        Assert.Equal(10, Run(stepping, 10, new() { Steps = 30 }));
        Assert.Equal(FaultKind.StepLimit, FaultOf(stepping, 10, new() { Steps = 29 }));
    }

    [Fact]
    public void TheAllocationBudgetCountsContentsAndHeader()
    {
        var allocating = Define((b, _, n) => b.Load(b.New(IrType.I32, n), One, IrType.I32));
        Assert.Equal(0, Run(allocating, 10, new() { Bytes = 40 + Primitives.HeaderBytes }));
        Assert.Equal(FaultKind.AllocationLimit, FaultOf(allocating, 10, new() { Bytes = 39 + Primitives.HeaderBytes }));
    }

    [Fact]
    public void FoldingGivesUpOnALoopThatHasNoSteps()
    {
        var counting = Define((b, _, n) => b.For(n, [n], (i, _) => [i])[0]);
        Assert.False(Interpreter.TryEvaluate(counting, [new Datum(int.MaxValue)], 1000, out _));
        Assert.True(Interpreter.TryEvaluate(counting, [new Datum(10)], 1000, out var results));
        Assert.Equal([new Datum(9)], results);
    }

    [Fact]
    public void CancellationStopsALoop()
    {
        using var source = new CancellationTokenSource(TimeSpan.FromMilliseconds(10));
        var endless = Define((b, _, n) => b.Loop([], [IrType.I32], _ => [])[0]);
        Assert.Throws<OperationCanceledException>(() => Run(endless, 0, new() { Cancellation = source.Token }));
    }

    [Fact]
    public void AFailedCheckShowsItsNumbers()
    {
        var checking = Define((b, _, n) =>
        {
            b.Check(IsZero(b, n), FaultKind.IndexOutOfRange, n, One);
            return n;
        });
        Assert.Equal(
            "index -5 is out of range: the length is 1",
            Assert.Throws<WinterRuntimeException>(() => Run(checking, -5)).Reason);
    }

    private static Value IsZero(IrBuilder builder, Value n) => builder.Binary(Op.Eq, n, Constant.Of(0));

    private static IrFunction Define(Func<IrBuilder, IrFunction, Value, Value> body)
    {
        var (builder, function) = (new IrBuilder(), new IrFunction("f", default, [IrType.I32], [IrType.I32]));
        IrVerifier.Verify(builder.Define(function, parameters => [body(builder, function, parameters[0])]), "the test");
        return function;
    }

    private static long Run(IrFunction function, int argument, InterpreterLimits? limits = null) =>
        Interpreter.Run(function, [Constant.Of(argument).Datum], limits)[0].AsInt64;

    private static FaultKind FaultOf(IrFunction function, int argument, InterpreterLimits limits) =>
        Assert.Throws<WinterRuntimeException>(() => Run(function, argument, limits)).Kind;
}

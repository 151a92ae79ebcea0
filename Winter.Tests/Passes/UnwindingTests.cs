using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

public sealed class UnwindingTests
{
    private const string Header = """
        def power(int x, int n) int : n == 0 ? 1 : x * power(x, n - 1)
        def tree(int x, int n) int : n < 2 ? 100 / x : tree(x + 1, n - 1) - 3 * tree(x ^ 5, n - 2)
        def ping(int x, int n) int : n == 0 ? x : 1 + pong(x * 3, n)
        def pong(int x, int n) int : n == 1 ? 7 : x - ping(x, n - 1)
        def upTo(int i, int end) int : i >= end ? 0 : i + 2 * upTo(i + 1, end)
        def flagged(int x, int flag) int : x <= 0 ? 0 : (flag == 1 ? 2 : 3) + 5 * flagged(x - 1, flag)
        def main(int a, int b) int :

        """;

    [Theory]
    [InlineData("power(a, 8) + power(b, 3)", false)]
    [InlineData("tree(a, 12) + b", false)]
    [InlineData("ping(a + b, 5)", false)]
    [InlineData("power(a, b & 7)", true)]
    [InlineData("power(a, 500) + b", true)]
    [InlineData("upTo(0, a) + b", true)]
    [InlineData("flagged(a, 1) + b", true)]
    public void RecursionIsLeftUnlessItsDepthIsASmallConstant(string body, bool isLeft)
    {
        var subject = new Subject(Header + body);
        foreach (var target in new[] { Target.Scalar, Target.Lanes })
        {
            Assert.Equal(isLeft, Recurses(subject.Optimized(target)));
            subject.AssertSameOutcomes(target, -3, 0, 1, 6);
        }

        Assert.True(Recurses(subject.Optimized(Target.Gpu)));
    }

    [Fact]
    public void ItTakesTheSameSteps()
    {
        var subject = new Subject(Header + "tree(a, 9) + b");

        Assert.Equal(
            Subject.AfterRunning(subject.Lowered, 20, 1).StepsTaken,
            Subject.AfterRunning(subject.Optimized(Target.Scalar, Metering.Steps), 20, 1).StepsTaken);
    }

    [Fact]
    public void ATimeoutStillStopsIt()
    {
        const string Source = """
            def wide(int x, int n) int : n == 0 ? x * x : wide(wide(wide(x + 1, n - 1), n - 1) ^ x, n - 1) + 1
            def main(int x) : wide(x, 30)
            """;
        var program = WinterProgram.Compile(Source, new WinterOptions { Timeout = TimeSpan.FromMilliseconds(20) });
        var main = program.GetFunction<Func<int, int>>("main");
        var kernel = program.GetMapKernel<int, int>("main");

        Assert.Empty(kernel.Report.Fallbacks);
        Assert.Equal(FaultKind.Timeout, Assert.Throws<WinterRuntimeException>(() => main(1)).Kind);
        Assert.Equal(FaultKind.Timeout, Assert.Throws<WinterRuntimeException>(() => kernel.Run([1], new int[1])).Kind);
    }

    private static bool Recurses(IrFunction root) =>
        CallGraph.Reachable(root).Any(function => function.Summary.IsRecursive);
}

using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

/// <summary>What the passes make is in proportion to the program, and so is the work between two polls.</summary>
public sealed class GrowthTests
{
    /// <summary>A little more than what any program may grow to.</summary>
    private const int Allowance = 200_000;

    [Fact]
    public void ClosuresThatUnfoldExponentiallyAreInlinedOnlySoFar()
    {
        var subject = new Subject(
            $"""
            def same(int x) : x
            def four(function<int, int> f) : \(int x) -> f(f(f(f(x))))
            def main(int a) : a == 0 ? 7 : {Join(20, _ => "four(")} same {Join(20, _ => ")")}(a)
            """);

        Assert.InRange(Subject.Instructions(subject.Optimized()).Count(), 1, Allowance);
        Assert.Equal(7L, Subject.Outcome(subject.Optimized(), 0));
    }

    [Fact]
    public void AChainOfFunctionsThatPassABufferIsInlinedOnlySoFar()
    {
        const int Length = 600;
        var subject = new Subject(
            $"""
            def f0(varray<int> xs, int i) : i
            {Join(Length, k => $"def f{k + 1}(varray<int> xs, int i) : (f{k}(xs, i) ^ i) * {(2 * k) + 3}")}
            def main(int a, int b) : f{Length}(makeVArray(a, 1), b)
            """);

        // Inlining each function into the next would take quadratic time, and leave no call.
        Assert.InRange(Subject.Count(subject.Optimized(Target.Lanes), Op.Call), 1, Length);
        subject.AssertSameOutcomes(Target.Lanes, 5);
    }

    [Fact]
    public void TailCallsOutOfALoopShareTheRoomForTheirArguments()
    {
        var subject = new Subject(
            $"""
            def other(int a, int b) int : main(b - a, b)
            def main(int a, int b) int :
                {Join(100, k => $"if a == {k + 1} then other(a, {k}) else")} if a < 0 then b else main(a - 1, b)
            """);

        var loop = Assert.Single(TailLoops.Run(subject.Lowered).Body.Instructions, first => first.Op == Op.Loop);
        Assert.Equal(4, loop.Results.Length);
        subject.AssertSameOutcomes(Target.Scalar, -1, 0, 1, 50, 100, 107);
    }

    [Fact]
    public void AFunctionThatIndexesALocalArrayThroughoutIsStillCutUp()
    {
        var subject = new Subject(
            $"""
            def main(int a, int b) : let xs = update([0]a100, a & 63, b) in
                {Join(700, k => $"if a == {k} then xs[(a * {k}) & 63] + {k} else")} -1
            """);

        var pieces = CallGraph.Reachable(subject.Optimized(Target.Lanes));
        Assert.All(pieces, piece => Assert.InRange(piece.Body.Size, 1, 700));
        subject.AssertSameOutcomes(Target.Lanes, 1, 64, 699, 700);
    }

    [Fact]
    public void ManyCallsOfALongFunctionPollBetweenThem()
    {
        var subject = new Subject(
            $"""
            def leaf(int x) : {Join(500, k => $"(x ^ {k}) * x +")} 1
            def main(int a) : {Join(100, k => $"leaf(a + {k}) +")} 1
            """);

        Assert.InRange(Subject.Count(subject.Optimized(metering: Metering.Polling), Op.Poll), 25, 100);
    }

    private static string Join(int count, Func<int, string> item) =>
        string.Join(' ', Enumerable.Range(0, count).Select(item));
}

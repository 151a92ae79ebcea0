using Winter.Ir;

namespace Winter.Tests.Lowering;

/// <summary>What a constant holds is built while compiling, and not again where it is used.</summary>
public sealed class ConstantTests
{
    private const string Header = """
        data List = Nil | Cons(int head, List tail)
        def upTo(int n) List : loop xs = Nil for i in 0..n : Cons(i, xs)
        def head(List xs) : match xs { Cons(x, _) => x, Nil => 0 }

        """;

    [Theory]
    [InlineData("XS = upTo(1000) def main(int n) : head(XS) + n", 1000)]
    [InlineData("XS = map(upTo, 0..50) def main(int n) : head(XS[n + 9])", 9)]
    [InlineData("F = let k = head(upTo(1000)) in \\(int n) -> n + k def main(int n) : F(n)", 1000)]
    [InlineData(
        "F = let t = loop t = [0]a99 for i in 0..99 : update(t, i, 7) in \\(int n) -> t[n] def main(int n) : F(n)", 7)]
    public void UsingAConstantRunsNoLoopAndAllocatesNothing(string source, long expected)
    {
        var optimized = new Subject(Header + source).Optimized();

        Assert.Equal(0, Subject.Count(optimized, Op.Loop, Op.Box, Op.New, Op.Closure, Op.CallClosure));
        Assert.Equal(expected, Subject.Outcome(optimized, 1));
    }

    [Theory]
    [InlineData("FS = map(\\(i) -> \\(int n) -> n + i, 0..500) def main(int n) : FS[n + 9](n)", 9)]
    [InlineData("FS = loop t = [\\(int n) -> n]a99 for i in 0..99 : update(t, i, \\(int n) -> n + i) "
        + "def main(int n) : FS[n + 9](n)", 9)]
    [InlineData("data L = E | C(function<int, int> f, L rest) FS = loop l = E for i in 0..9 : C(\\(n) -> n + i, l) "
        + "def main(int n) : match FS { C(_, C(f, _)) => f(n), else => 0 }", 7)]
    public void NorAreTheClosuresInsideOneMadeAgain(string source, int expected)
    {
        var options = new WinterOptions { MaxAllocatedBytes = 1 };

        Assert.Equal(0, Subject.Count(new Subject(source).Optimized(), Op.Loop, Op.Box, Op.New, Op.Closure));
        Assert.Equal(expected, WinterProgram.Compile(source, options).GetFunction<Func<int, int>>("main")(0));
    }

    [Fact]
    public void AClosureInATableKeepsToTheLimits()
    {
        const string Source = "FS = [\\(int n) -> loop k = n while k != 1 : k + 2]a99 def main(int n) : FS[n](n)";
        var main = WinterProgram.Compile(Source, new() { MaxSteps = 1000 }).GetFunction<Func<int, int>>("main");

        Assert.Equal(1, main(1));
        Assert.Equal(FaultKind.StepLimit, Assert.Throws<WinterRuntimeException>(() => main(2)).Kind);
    }
}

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
}

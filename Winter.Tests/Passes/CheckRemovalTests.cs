using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Passes;

public sealed class CheckRemovalTests
{
    private const string Header = """
        PERM = map(\(int i) -> i * 77 % 256, 0..512)
        def clamp(int x, int low, int high) : x < low ? low : x > high ? high : x
        def filled(int n) !noinline : map(\(int i) -> i * i, 0..n & 63)
        def main(int a, int b) int :

        """;

    [Theory]
    [InlineData("PERM[PERM[PERM[a & 255] + (b & 255)] + 1]", 0)]
    [InlineData("PERM[clamp(a, 0, 511)] + PERM[mod(b, 500)] + PERM[toUInt8(a)]", 0)]
    [InlineData("PERM[a] + PERM[a / 2] + PERM[511 - a]", 1)]
    [InlineData("a / b + a % b", 1)]
    [InlineData("let v = filled(a) in loop s = 0 for i in 0..length(v) : s + v[i]", 0)]
    [InlineData("let v = filled(a) in loop s = 0 for i in 1..toInt32(length(v)) : s + v[i] * v[i - 1] / i", 0)]
    [InlineData(
        "let v = filled(a) in iterate(\\(int s, int i) -> i < length(v) ? (s + v[i], true) : (s, false), 0)", 0)]
    [InlineData("loop s = 0 for y in 0..20 : loop t = s for x in 0..y : t + PERM[y * 20 + x]", 0)]
    [InlineData("PERM[truncateToInt(min(max(toFloat(a) / toFloat(b), 0.0f), 1.0f) * 511.0f)]", 0)]
    [InlineData("PERM[abs(a) % 512]", 1)]
    [InlineData("a >= 0 && a + 1 < 512 ? PERM[a + 1] : 0", 1)]
    [InlineData("let f = toFloat(a) / toFloat(b) in f < 1.0f || f > 9.0f ? 0 : PERM[truncateToInt(f) - 1]", 1)]
    [InlineData("let v = filled(a) in loop s = 0 for i in 0..length(v) + 1 : s + v[i]", 1)]
    public void LeavesOnlyTheChecksThatCanFail(string body, int checks)
    {
        var subject = new Subject(Header + body);
        Assert.Equal(checks, subject.Optimized().Body.Descendants().Count(instruction => instruction.Op == Op.Check));
        subject.AssertSameOutcomes(Target.Scalar, 0, 1, -1, 37, 511, 512, int.MaxValue, int.MinValue);
    }

    // The loop never ends for a bad index, but the caller has no use for it.
    [Fact]
    public void NoCheckRestsOnALoopThatMayBeDropped()
    {
        var subject = new Subject(Header + """
            both(a)[0]
            def both(int x) : let last = iterate(\(int s, int i) -> (x * 3, toUInt32(x * 3) >= 512u), 0)
                              in (PERM[x * 3], last)
            """);

        Assert.Equal(FaultKind.IndexOutOfRange, Subject.Outcome(subject.Optimized(), 1000, 0));
    }

    [Fact]
    public void ADividendThatIsNeverNegativeIsDividedByShifting()
    {
        var subject = new Subject(Header + "a < 0 ? 0 : a / 8 + a % 8");
        Assert.Equal(0, Subject.Count(subject.Optimized(), Op.Div, Op.Rem));
        subject.AssertSameOutcomes(Target.Scalar, -9, 0, 9, int.MaxValue);
    }
}

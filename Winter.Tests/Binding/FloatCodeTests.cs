namespace Winter.Tests.Binding;

/// <summary>A double that float code cannot do without draws one error, which says where it comes from.</summary>
public sealed class FloatCodeTests
{
    private const string Start = "type V = vector<float, 2> def g(float x) : let r = 1.5 in x - r ";

    [Theory]
    [InlineData("def f(V p) : p «*» g(p.x)", "1.5", "`1.5f`")]
    [InlineData("def f(float x) float : «g(x)» def h(V p) : p * g(p.x)", "1.5", "`1.5f`")]
    [InlineData("def f(V p) : loop t = 0.0 for i in 0..9 : «t + g((p * t).x)»", "1.5", "`1.5f`")]
    [InlineData("def f(V p) : «max»(p, g(p.x))", "1.5", "`1.5f`")]
    [InlineData("def f(V p, bool b) : b ? p : «[g(p.x)]v2»", "1.5", "`1.5f`")]
    [InlineData("def mul(a, b) : a «*» b def f(V p) : mul(p, g(p.x))", "1.5", "`1.5f`")]
    [InlineData("def f(V p, double d) : let k = 0.1 in (p «*» (0.5 * k), d * k)", "0.1", "`0.1f`")]
    [InlineData("def root() : sqrt(2) def f(V p) : p «*» root()", "2", "`2.0f`")]
    [InlineData("double K = 0.1 def f(V p) : p «*» K def h(V p) : p / K", "K", "`toFloat(K)`")]
    [InlineData("def f(V p, int i) : p «*» pow(2.0f, i)", "i", "`toFloat(i)`")]
    public void TheErrorNamesItsCause(string marked, string cause, string fix)
    {
        var error = Bound.Marked(Start + marked);
        Assert.EndsWith($"the double comes from `{cause}`", error.Message, StringComparison.Ordinal);
        Assert.Contains(fix, error.Notes[0].Message, StringComparison.Ordinal);
        Assert.Contains("`literals float`", error.Notes[1].Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("def f(V p, double d) : let k = 2.0 in p «*» (d * k)")]
    [InlineData("def f(V p) : let double k = 2.0 in p «*» k")]
    [InlineData("def f(V p) : p «*» (toDouble(p.x) * 2.0)")]
    [InlineData("def f(V p) : let k = 2.0 in p «^» k")]
    [InlineData("def f(V p) : let k = 2.0 in (p * k, «missing»)")]
    [InlineData("def f(V p, int n) : let k = 2.0 in (p * k, p.x «+» n)")]
    [InlineData("literals float «literals double»")]
    public void NoLiteralIsBlamedForAnotherMistake(string marked) =>
        Assert.DoesNotContain("comes from", Bound.Marked(Start + marked).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("def f(float x) : let k = 0.1 in x «==» k")]
    [InlineData("K = 0.1 def f(float x) : K «!=» x")]
    public void AComparisonThatCannotHoldDrawsAWarning(string marked) =>
        Assert.Equal("W2910", Bound.Marked(marked).Code);

    [Theory]
    [InlineData("def f(float x) : let k = 0.5 in x == k")]
    [InlineData("def f(float x) : let k = 0.1 in x < k")]
    [InlineData("def f(float x) : x == 0.1")]
    [InlineData("def f(double x) : let k = 0.1 in x == k")]
    [InlineData("def f(float x) : let k = 0.1 in toDouble(x) == k")]
    public void OthersDoNot(string source) => Bound.Valid(source);
}

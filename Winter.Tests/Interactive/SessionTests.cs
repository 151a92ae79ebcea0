namespace Winter.Tests.Interactive;

public sealed class SessionTests
{
    [Theory]
    [InlineData("", true)]
    [InlineData("x < 3", true)]
    [InlineData("if a then b else c", true)]
    [InlineData("vector<int, 2> v = [1, 2]v", true)]
    [InlineData("f(1 2", true)]
    [InlineData("1 + )", true)]
    [InlineData("1 + # more to come", false)]
    [InlineData("f(1,", false)]
    [InlineData("(1 + 2", false)]
    [InlineData("[1, 2", false)]
    [InlineData("N =", false)]
    [InlineData("def f(int n)", false)]
    [InlineData("def f(int n) :\n", false)]
    [InlineData("let a = 1", false)]
    [InlineData("if a then b", false)]
    [InlineData("if a > 1", false)]
    [InlineData("match n {", false)]
    [InlineData("match n { 1 => 2,", false)]
    [InlineData("loop s = 0 for i in 0..9 :", false)]
    [InlineData("let a, b = loop a = 0, b = 1", false)]
    [InlineData("let a, b = loop a = 0,", false)]
    [InlineData("N = loop s = 0", false)]
    [InlineData("def f() : loop\n    s = 0", false)]
    [InlineData("1 + match n", false)]
    [InlineData("let a = loop b = 0 in a", true)]
    [InlineData("let a = loop s = 0 whle s < 3 : s + 1 in a", true)]
    [InlineData("loop + match(1)", true)]
    [InlineData("struct P {", false)]
    [InlineData("data D = A |", false)]
    [InlineData("namespace a {\ndef f() : 1", false)]
    [InlineData("/* a comment", false)]
    public void TextIsCompleteUnlessMoreCouldFinishIt(string text, bool isComplete) =>
        Assert.Equal(isComplete, WinterSession.IsComplete(text));

    [Theory]
    [InlineData("2", "def f() : 1", "def g() : f()", "def f() : 2", "g()")]
    [InlineData("(1, 3)", "def f(int n) : 1 def f(double x) : 2", "def f(real y) : 3", "(f(0), f(0.5))")]
    [InlineData("2", "def f<T>(T x) : 1", "def f<U>(U x) : 2", "f(0)")]
    [InlineData("(3, 2)", "A = 1 B = 2", "A = 3", "(A, B)")]
    [InlineData("P(1, 2)", "struct P { int x }", "struct P { int x, int y }", "P(1, 2)")]
    [InlineData("E::B", "enum E { A }", "enum E { B }", "E::B")]
    [InlineData("(3, 2)", "namespace n { A = 1 B = 2 }", "namespace n { A = 3 }", "(n::A, n::B)")]
    [InlineData("true", "x = 2", "x < 3")]
    public void ADefinitionReplacesOnlyWhatItClashesWith(string expected, params string[] entries) =>
        Assert.Equal(expected, After(entries[..^1]).Submit(entries[^1]).Value!.ToString());

    [Theory]
    [InlineData("def f() : \"text\"")]
    [InlineData("A = 1 A = 2")]
    [InlineData("def h( : 1")]
    public void AnEntryThatFailsChangesNothing(string entry)
    {
        var session = After("def f() : 1", "def g() : f() + 1");

        Assert.Throws<WinterCompileException>(() => session.Submit(entry));
        Assert.Equal(2, session.Submit("g()").Value!.As<int>());
    }

    [Fact]
    public void AReplyHasOnlyWhatIsNew()
    {
        var first = new WinterSession().Submit("A = true || false && true def f() : A");
        var second = first.Session.Submit("B = 1");

        Assert.Equal(["A", "f"], first.Defined);
        Assert.Equal("W1901", Assert.Single(first.Warnings).Code);
        Assert.Equal(["B"], second.Defined);
        Assert.Empty(second.Warnings);
    }

    [Fact]
    public void ARunawayExpressionCanBeCancelled()
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));

        Assert.ThrowsAny<OperationCanceledException>(
            () => After("def f(int n) int : f(n + 1)").Submit("f(0)", soon.Token));
    }

    private static WinterSession After(params string[] entries) =>
        entries.Aggregate(new WinterSession(), (session, entry) => session.Submit(entry).Session);
}

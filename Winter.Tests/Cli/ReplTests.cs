namespace Winter.Tests.Cli;

public sealed class ReplTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Theory]
    [InlineData("1 + 2\n\n# a comment\n[1f, 2f]v", "3 : int\n[1.0f, 2.0f]v : vector<float, 2>")]
    [InlineData("def f(int n) :\n  let\n    a = n\n\n  in\n    a * 2\nf(\n4)", "8 : int")]
    [InlineData("N = 1\ndef f() : N\nN = 2.5\nf()", "2.5 : double")]
    [InlineData("N = 1\nM = 2\nN = 3\n:list", "M = 2\nN = 3")]
    [InlineData("N = 1\n:reset\n:list\n2\n:quit\n3", "2 : int")]
    public void APipeGetsOnlyTheAnswers(string input, string expected) =>
        Assert.Equal(new Outcome(0, expected + "\n", ""), Type(input));

    [Fact]
    public void ItSurvivesEveryKindOfError()
    {
        var outcome = Type(
            "def f(int n) : 8 / n\nnope\nf(1 2\ndef f(int n) : nope\nf(0)\n:what\n:load absent.win\nf(2)\n1 +");

        Assert.Equal("4 : int", outcome.Result);
        Assert.Matches("(?s)W2001.*W1101.*W2001.*W9002.*the commands are.*cannot read.*W1101", outcome.Error);
    }

    [Fact]
    public void ItStartsFromFilesWhoseDefinitionsCanBeReplacedAndLoadedAgain()
    {
        string path = here.Write("a.win", "def f() : 1\ndef g() : f() + 10");

        Assert.Equal("11 : int\n12 : int\n11 : int", Type($"g()\ndef f() : 2\ng()\n:load {path}\ng()", path).Result);
    }

    [Fact]
    public void ItSurvivesAnInterrupt()
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));
        using var input = new StringReader("def f(int n) int : f(n + 1)\nf(0)\n:list");

        var outcome = here.Run(terminal => terminal with { In = input, Closing = soon.Token }, "repl");

        Assert.Equal(new Outcome(0, "def f(int n) int : f(n + 1)\n", "interrupted\n"), outcome);
    }

    private Outcome Type(string input, params string[] arguments) =>
        here.Run(terminal => terminal with { In = new StringReader(input) }, ["repl", .. arguments]);
}

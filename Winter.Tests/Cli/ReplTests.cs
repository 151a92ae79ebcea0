using Winter.Cli.Repl;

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
    [InlineData("data D = A\n    | B\nB", "B : D")]
    [InlineData("def f(int n) : n > 0\n\t? 1\n\t: 2\n  + 3\nf(0)", "5 : int")]
    [InlineData("N = 1\n -5\n    -6\nN", "-5 : int\n-6 : int\n1 : int")]
    [InlineData("    N = 1\n    -5\n    N", "-5 : int\n1 : int")]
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

    [Theory]
    [MemberData(nameof(ExampleTests.Names), MemberType = typeof(ExampleTests))]
    public void AnExampleCanBePasted(string name) =>
        Assert.Equal(new Outcome(0, "", ""), Type(File.ReadAllText(Path.Join(ExampleTests.Folder, name))));

    [Fact]
    public void AnInterruptedEntryChangesNothing()
    {
        using var closing = new CancellationTokenSource();
        using var input = new Typist("def f(int n) int : f(n + 1)\nf(0)\nN = 1\n:list", "f(0)", closing.Cancel);

        var outcome = here.Run(terminal => terminal with { In = input, Closing = closing.Token }, "repl");

        Assert.Equal(new Outcome(0, "def f(int n) int : f(n + 1)\n", "interrupted\ninterrupted\n"), outcome);
    }

    [Fact]
    public void AnInterruptDoesNotWaitForWorkThatIgnoresIt()
    {
        using var closing = new CancellationTokenSource();
        var release = new TaskCompletionSource();

        Assert.ThrowsAny<OperationCanceledException>(() => Interrupt.Allow(Ignore, closing.Token));
        release.SetResult();

        bool Ignore(CancellationToken _)
        {
            closing.Cancel();
            return release.Task.Wait(Workspace.Patience, CancellationToken.None);
        }
    }

    [Fact]
    public void APersonAtADumbTerminalGetsPrompts()
    {
        using var input = new StringReader("1 +\n2");

        var outcome = here.Run(terminal => terminal with { In = input, IsInteractive = true }, "repl");

        Assert.EndsWith("\n> | 3 : int\n> ", outcome.Out);
    }

    private Outcome Type(string input, params string[] arguments) =>
        here.Run(terminal => terminal with { In = new StringReader(input) }, ["repl", .. arguments]);

    /// <summary>Does something just as it hands over a certain line.</summary>
    private sealed class Typist(string text, string cue, Action action) : StringReader(text)
    {
        public override string? ReadLine()
        {
            string? line = base.ReadLine();
            if (line == cue)
            {
                action();
            }

            return line;
        }
    }
}

using System.Text.Json;

namespace Winter.Tests.Cli;

public sealed class CheckAndTestTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Fact]
    public void CheckIsSilentOnGoodFilesAndNeedsNoHost()
    {
        string[] files = [here.Write("a.win", "def f() : 1"), here.Write("b.win", "extern def g() int def f() : g()")];

        Assert.Equal(new Outcome(0, "", ""), here.Run(["check", .. files]));
        Assert.Equal("[]", here.Run(["check", "--format", "json", .. files]).Result);
    }

    [Fact]
    public void CheckReportsAnImportedErrorOnce()
    {
        here.Write("a.win", "import \"bad.win\"");
        here.Write("bad.win", "def f() : nope");

        var outcome = here.Run("check", here[""]);

        Assert.Equal((1, ""), (outcome.Exit, outcome.Out));
        Assert.StartsWith(
            "bad.win:1:11: error W2001", Assert.Single(outcome.Error.Split('\n'), line => line.Contains("error")));
    }

    [Fact]
    public void JsonHasEveryPartOfADiagnostic()
    {
        var outcome = here.Run("check", here.Write("a.win", "N = 1\nN = 2"), "--format", "json");

        Assert.Equal((1, ""), (outcome.Exit, outcome.Error));
        Assert.True(
            JsonElement.DeepEquals(
                JsonElement.Parse("""
                    [{
                        "severity": "error", "code": "W2005", "message": "the constant `N` is already defined",
                        "file": "a.win", "line": 2, "column": 1, "endLine": 2, "endColumn": 2,
                        "notes": [{
                            "message": "the first definition is here",
                            "file": "a.win", "line": 1, "column": 1, "endLine": 1, "endColumn": 2
                        }]
                    }]
                    """),
                JsonElement.Parse(outcome.Out)),
            outcome.Out);
    }

    [Fact]
    public void TestRunsFoldersOnEveryBackEnd()
    {
        here.Write("a.win", "# test: halve(5) => 2.5\ndef halve(double x) : x / 2");
        here.Write("inner/b.win", "# test: nope => compile error");
        here.Write("inner/notes.txt", "# test: 1 => 2");

        Assert.Equal(
            "2 tests passed (interpreter 1, scalar 1, simd 1)", here.Run("test", here[""], "--device", "cpu").Result);
    }

    [Fact]
    public void TestGoesOnAfterAFailureAndAfterABrokenFile()
    {
        here.Write("a.win", "# test: 1 => 1\n# test: 2 => 2\ndef broken() : nope");
        here.Write("b.win", "# test: 1 + 1 => 3\n# test: 1 => 1");

        var outcome = here.Run("test", here[""], "--device", "cpu");

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith("a.win:3:16: error W2001", outcome.Error);
        Assert.StartsWith("b.win:1:9: failed: 1 + 1 => 3\n    interpreter: expected 3, but got 2\n", outcome.Out);
        Assert.Contains("\n3 tests failed, 1 passed", outcome.Out);
    }

    [Fact]
    public void TestBlamesAnExpectedValueThatDoesNotCompile() => Assert.Contains(
        "the expected value does not compile:\n    a.win:1:14: error W2001",
        here.Run("test", here.Write("a.win", "# test: 1 => nope"), "--device", "cpu").Out);

    [Fact]
    public void ARunThatFindsNoTestFails()
    {
        var outcome = here.Run("test", here.Write("a.win", "def f() : 1"));

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith("no tests were found", outcome.Error);
    }
}

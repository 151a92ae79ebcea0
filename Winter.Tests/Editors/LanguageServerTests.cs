using StreamJsonRpc;
using Winter.Cli.LanguageServer;

namespace Winter.Tests.Editors;

public sealed class LanguageServerTests : IDisposable
{
    private const string Library = "# Twice a number.\ndef twice(int n) : 2 * n\n";
    private const string Main = "import \"lib.win\"\r\ndef f(int k) : twice(k) + twice(1)\r\n";

    private readonly TestEditor editor = new();

    public void Dispose() => editor.Dispose();

    [Fact]
    public async Task PositionsCountUtf16AndDiagnosticsFollowEachEdit()
    {
        await editor.OpenAsync("a.win", "def f(int count) :\r\n  (\"😀😀\", cont)");
        var error = Assert.Single(await editor.DiagnosticsAsync("a.win"));
        Assert.Equal(("W2001", Range(1, 11, 15)), ((string?)error["code"], error["range"]!.ToObject<TextRange>()));

        var action = Assert.Single(await editor.AskAsync("codeAction", "a.win", 1, 12));
        var edit = action["edit"]!["changes"]![editor.UriOf("a.win")]![0]!.ToObject<TextEdit>()!;
        await editor.EditAsync("a.win", edit.Range, edit.NewText);

        Assert.Empty(await editor.DiagnosticsAsync("a.win", found => !found.Any(each => (int)each["severity"]! == 1)));
    }

    [Fact]
    public async Task AnImportIsReadFromTheEditorBeforeTheDisk()
    {
        editor.Save("lib.win", Library);
        await editor.OpenAsync("main.win", Main);
        Assert.Empty(await editor.DiagnosticsAsync("main.win"));

        await editor.OpenAsync("lib.win", "def twice(int n) : 2 * m");

        var error = Assert.Single(await editor.DiagnosticsAsync("main.win", found => found.Count > 0));
        Assert.StartsWith("lib.win:1: `m` is not defined", (string?)error["message"], StringComparison.Ordinal);
        Assert.Equal(Range(0, 0, 16), error["range"]!.ToObject<TextRange>());
    }

    [Fact]
    public async Task HoverAndDefinitionReachIntoAnImport()
    {
        editor.Save("lib.win", Library);
        await editor.OpenAsync("main.win", Main);

        var hover = await editor.AskAsync("hover", "main.win", 1, 17);
        var definition = await editor.AskAsync("definition", "main.win", 1, 17);

        Assert.Equal("```winter\ndef twice(int n) int\n```\n\nTwice a number.", (string?)hover["contents"]!["value"]);
        Assert.Equal((editor.UriOf("lib.win"), Range(1, 4, 9)),
            ((string?)definition["uri"], definition["range"]!.ToObject<TextRange>()));
    }

    [Fact]
    public async Task ReferencesAndRenameReachFilesThatAreNotOpen()
    {
        editor.Save("main.win", Main);
        editor.Save("other.win", "def twice(int n) : n + n");
        editor.Save("lib.win", Library);
        await editor.OpenAsync("lib.win", Library);

        var references = await editor.AskAsync("references", "lib.win", 1, 5);
        var renamed = await editor.AskAsync("rename", "lib.win", 1, 5, "doubled");

        Assert.Equal(3, references.Count());
        var changes = renamed["changes"]!.ToObject<Dictionary<string, TextEdit[]>>()!;
        Assert.Equal([editor.UriOf("lib.win"), editor.UriOf("main.win")], changes.Keys.Order());
        Assert.Equal(
            [new(Range(1, 26, 31), "doubled"), new(Range(1, 15, 20), "doubled")], changes[editor.UriOf("main.win")]);
    }

    [Theory]
    [InlineData(10, "b")]
    [InlineData(10, "SIZE")]
    [InlineData(10, "let")]
    [InlineData(10, "two words")]
    [InlineData(10, "")]
    [InlineData(4, "g")]
    [InlineData(27, "magnitude")]
    public async Task ARenameThatWouldChangeTheMeaningIsRefused(int character, string name)
    {
        await editor.OpenAsync(
            "a.win", "def f(int a) : let b = 1 + abs(2) in a + b + SIZE  SIZE = 3  def g(int n) : n");

        var refusal = await Assert.ThrowsAsync<RemoteInvocationException>(
            () => editor.AskAsync("rename", "a.win", 0, character, name));

        Assert.Equal(Protocol.RequestFailed, refusal.ErrorCode);
    }

    [Fact]
    public async Task TheOtherRequestsAreAnswered()
    {
        await editor.OpenAsync("a.win", "struct P { float x }\ndef f(P p):max(p.x,  1)\n");

        Assert.Equal("x", (string?)(await editor.AskAsync("completion", "a.win", 1, 17))[0]!["label"]);
        Assert.Equal(1, (int)(await editor.AskAsync("signatureHelp", "a.win", 1, 20))["activeParameter"]!);
        Assert.Equal(
            ["P", "f"], (await editor.AskAsync("documentSymbol", "a.win")).Select(each => (string?)each["name"]));
        Assert.Equal(
            "x", (string?)Assert.Single(await editor.AskAsync("workspace/symbol", new { query = "X" }))["name"]);
        Assert.Equal("float", (string?)Assert.Single(await editor.AskAsync("inlayHint", "a.win"))["label"]);
        Assert.Equal(2, (await editor.AskAsync("documentHighlight", "a.win", 1, 8)).Count());
        Assert.Equal(Range(1, 8, 9), (await editor.AskAsync("prepareRename", "a.win", 1, 8)).ToObject<TextRange>());
        Assert.Equal(
            new TextEdit(new(new(1, 0), new(2, 0)), "def f(P p) : max(p.x, 1)\n"),
            Assert.Single(await editor.AskAsync("formatting", "a.win")).ToObject<TextEdit>());
    }

    [Fact]
    public async Task HintsShowWhatWouldBeSlowInAKernel()
    {
        editor.Save("winter-host.win", new WinterHost().WithFunction("noise", (float x) => x).Describe());
        await editor.OpenAsync("a.win", "def fast(float x) : x * x\ndef slow(float x) : noise(x) + 1");

        var hints = await editor.DiagnosticsAsync("a.win", found => found.Count > 0);

        Assert.All(
            hints, hint => Assert.Equal((4, 1), ((int)hint["severity"]!, (int)hint["range"]!["start"]!["line"]!)));
        Assert.Contains(
            hints, hint => ((string)hint["message"]!).Contains("one lane at a time", StringComparison.Ordinal));
        Assert.Contains(hints, hint => ((string)hint["message"]!).Contains("GPU", StringComparison.Ordinal));
    }

    [Fact]
    public async Task AnEditCancelsWorkThatWouldTakeLong()
    {
        await editor.OpenAsync("a.win", "SLOW = loop s = 1.5 while s > 0 : pow(s, 0.5) + sin(s)");
        var stale = editor.AskAsync("hover", "a.win");

        await editor.EditAsync("a.win", Range(0, 7, 99), "2");

        Assert.Equal(
            Protocol.ContentModified, (await Assert.ThrowsAsync<RemoteInvocationException>(() => stale)).ErrorCode);
        Assert.Contains("int SLOW = 2", (await editor.AskAsync("hover", "a.win")).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("Content-Length: 5\r\n\r\n{nope")]
    [InlineData("Content-Length: 2\r\n\r\n[]")]
    [InlineData("Content-Length: 0\r\n\r\n")]
    [InlineData("Content-Length: 2\r\n\r\nÿþ")]
    [InlineData("Content-Length: 999999999\r\n\r\n")]
    [InlineData("Content-Length: many\r\n\r\n{}")]
    [InlineData("not a header")]
    [InlineData("Content-Length: 35\r\n\r\n{\"jsonrpc\":\"2.0\",\"id\":9,\"result\":1}")]
    [InlineData("Content-Length: 61\r\n\r\n{\"jsonrpc\":\"2.0\",\"method\":\"textDocument/didOpen\",\"params\":{}}")]
    [InlineData("Content-Length: 56\r\n\r\n{\"jsonrpc\":\"2.0\",\"method\":\"$/cancelRequest\",\"params\":{}}")]
    public async Task NoInputEndsTheServer(string input)
    {
        await editor.SendRawAsync(input);
        await editor.OpenAsync("a.win", "A = 1 # \ud800");
        await editor.EditAsync("a.win", new(new(-5, -5), new(-9, 0)), " ");

        await Assert.ThrowsAsync<RemoteMethodNotFoundException>(() => editor.AskAsync("nothing", "a.win"));
        Assert.Null(await editor.AskAsync("hover", "absent.win", 7, 7));
        Assert.Single(await editor.AskAsync("documentSymbol", "a.win"));
    }

    [Fact]
    public async Task ExitAfterShutdownIsClean()
    {
        await editor.AskAsync("shutdown");
        await editor.TellAsync("exit");

        Assert.True(await editor.Served);
    }

    private static TextRange Range(int line, int start, int end) => new(new(line, start), new(line, end));
}

using Winter.Diagnostics;
using Winter.Tests.Syntax;
using Winter.Text;

namespace Winter.Tests.Diagnostics;

public sealed class RenderingTests
{
    [Fact]
    public void ADiagnosticShowsItsLineCaretsAndNotes()
    {
        string expected = """
            test.win:2:10: error W1101: expected `,` or `)`, found `sum`
               2 |   return sum
                 |          ^^^
            test.win:1:6: note: this `(` is never closed
               1 | x = f(
                 |      ^
                 = note: there is no `return`: the body of a function is one expression
            """;

        Assert.Equal(expected.ReplaceLineEndings(), Parsed.File("x = f(\n  return sum").Diagnostics.Single().Render());
    }

    [Theory]
    [InlineData("\t⟦a\tb⟧", "    a    b", "    ^^^^^^")]
    [InlineData("雪😀 ⟦雪⟧", "雪😀 雪", "     ^^")]
    [InlineData("e\u0301 ⟦a⟧", "e\u0301 a", "  ^")]
    [InlineData("\u001B[2J\u202E⟦\0⟧", "\uFFFD[2J\uFFFD\uFFFD", "     ^")]
    [InlineData("ab⟦⟧", "ab", "  ^")]
    [InlineData("a⟦bc\nd⟧", "abc", " ^^")]
    public void CaretsStayUnderTheirText(string marked, string line, string carets) =>
        Assert.Equal([$"   1 | {line}", $"     | {carets}"], Excerpt(marked));

    [Theory]
    [InlineData("a", 0, 100_000)]
    [InlineData("a", 100_000, 100_000)]
    [InlineData("a", 100_000, 0)]
    [InlineData("𝑎", 1_000, 1_000)]
    public void ALongLineIsCutAroundTheCarets(string filler, int before, int after)
    {
        string Fill(int count) => string.Concat(Enumerable.Repeat(filler, count));
        string[] lines = Excerpt($"{Fill(before)}⟦X⟧{Fill(after)}");
        string shown = lines[0].Replace(filler, "a");

        Assert.InRange(shown.Length, 120, 140);
        Assert.Equal(shown.IndexOf('X'), lines[1].IndexOf('^'));
        Assert.Equal((before > 0, after > 0), (shown.Contains("| ..."), shown[^3..] == "..."));
    }

    [Fact]
    public void AnExceptionShowsTheFirstErrorsAndKeepsEverything()
    {
        var diagnostics = Parsed.DiagnosticsOf("w = 1e999\n" + string.Concat(Enumerable.Repeat("x = )\n", 12)));
        var exception = new WinterCompileException(diagnostics);

        Assert.Equal(diagnostics, exception.Diagnostics);
        Assert.StartsWith(diagnostics[1].Render(), exception.Message);
        Assert.EndsWith($"{diagnostics[10].Render()}{Environment.NewLine}... and 2 more", exception.Message);
    }

    [Fact]
    public void QuotedSourceIsShortAndPrintable() =>
        Assert.Equal($"`\uFFFD{new string('a', 39)}...`", Quoting.Code("\a" + new string('a', 1_000)));

    private static string[] Excerpt(string marked)
    {
        var source = new SourceText("test.win", marked.Replace("⟦", "").Replace("⟧", ""));
        var span = new TextSpan(source, marked.IndexOf('⟦'), marked.IndexOf('⟧') - 1);
        return span.ToLocation().RenderExcerpt().Split(Environment.NewLine);
    }
}

using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Tests.Syntax;

public sealed class DamagedSourceTests
{
    private static readonly string[] Fragments =
    [
        .. "( ) [ ] { } < > , . .. : :: ? \\ = => -> - -1 ! \" ' /* */ # \\u{ 0x 1e ]a".Split(' '),
        .. "let in def fn if then else match loop for while with struct data enum type import namespace extern global"
            .Split(' ').Select(word => $" {word} "),
        "\n", "\r", "\0", "\uD83D", "\uDE00", "\u2212",
    ];

    [Fact]
    public void TheUndamagedSourceParses() => Assert.Empty(Parsed.File(Samples.Tour).Diagnostics);

    [Fact]
    public void TruncatedSourceDrawsOneErrorAtMost()
    {
        for (int length = 0; length < Samples.Tour.Length; length++)
        {
            Assert.True(Check(Samples.Tour[..length]) <= 1, Samples.Tour[..length]);
        }
    }

    [Fact]
    public void MutatedSourceGivesOnlyDiagnostics()
    {
        var random = new Random(1);
        for (int round = 0; round < 3_000; round++)
        {
            string text = Samples.Tour;
            for (int edits = random.Next(1, 6); edits > 0; edits--)
            {
                int at = random.Next(text.Length - 8);
                text = text.Remove(at, random.Next(8)).Insert(at, Fragments[random.Next(Fragments.Length)]);
            }

            Check(text);
        }
    }

    [Fact]
    public void AnyRunOfTokensGivesOnlyDiagnostics()
    {
        var random = new Random(2);
        for (int round = 0; round < 5_000; round++)
        {
            string text = string.Concat(random.GetItems<string>([.. Fragments, " x ", " y ", "1"], random.Next(12)));
            var bag = new DiagnosticBag();
            var expression = SyntaxParser.ParseExpression(new SourceText("test.win", text), bag);

            Assert.Equal(expression.Descendants().Any(node => node is ErrorExpression), bag.HasErrors);
            Check(text);
        }
    }

    /// <summary>
    /// Checks that no definition is dropped in silence and that each error can be shown. Counts them.
    /// </summary>
    private static int Check(string text)
    {
        var parsed = Parsed.File(text);
        var errors = parsed.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).ToList();

        Assert.True(errors.Count > 0 || !(parsed.Tree.Contains("broken") || parsed.Tree.Contains('‹')), text);
        Assert.All(errors, error => Assert.Contains("^", error.Render()));
        return errors.Count;
    }
}

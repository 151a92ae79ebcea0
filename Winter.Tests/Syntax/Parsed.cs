using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Tests.Syntax;

/// <summary>A printed tree, and what the parser had to say about its source.</summary>
internal sealed record Parsed(string Tree, IReadOnlyList<Diagnostic> Diagnostics)
{
    public static Parsed Expression(string text) =>
        With(text, (source, bag) => TreePrinter.Print(SyntaxParser.ParseExpression(source, bag)));

    public static Parsed File(string text) =>
        With(text, (source, bag) => TreePrinter.Print(SyntaxParser.ParseFile(source, bag).Definitions));

    public static Parsed Type(string text) =>
        With(text, (source, bag) => TreePrinter.Print(SyntaxParser.ParseType(source, bag)));

    /// <summary>Parses a file without printing it, which a very deep tree would not survive.</summary>
    public static IReadOnlyList<Diagnostic> DiagnosticsOf(string text, SyntaxLimits? limits = null)
    {
        var bag = new DiagnosticBag();
        SyntaxParser.ParseFile(new SourceText("test.win", text), bag, limits);
        return bag.Items;
    }

    /// <summary>Parses a file in which ⟦ and ⟧ mark where the diagnostics must be, and checks that they are.</summary>
    public static Parsed Marked(string marked)
    {
        string text = marked.Replace("⟦", "").Replace("⟧", "");
        var parsed = File(text);
        string[] lines = text.Split('\n');
        foreach (var place in parsed.Diagnostics.Select(diagnostic => diagnostic.Location).Reverse())
        {
            lines[place.EndLine - 1] = lines[place.EndLine - 1].Insert(place.EndColumn - 1, "⟧");
            lines[place.Line - 1] = lines[place.Line - 1].Insert(place.Column - 1, "⟦");
        }

        Assert.Equal(marked, string.Join('\n', lines));
        return parsed;
    }

    public void ShouldBe(string tree)
    {
        Assert.Empty(Diagnostics);
        Assert.Equal(tree, Tree);
    }

    private static Parsed With(string text, Func<SourceText, DiagnosticBag, string> parse)
    {
        var bag = new DiagnosticBag();
        return new Parsed(parse(new SourceText("test.win", text), bag), bag.Items);
    }
}

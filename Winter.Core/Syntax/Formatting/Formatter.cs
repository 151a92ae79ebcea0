using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Lays out a source. Only the space between its tokens and comments changes.</summary>
internal static class Formatter
{
    /// <summary>Gives null if the source has a syntax error.</summary>
    public static string? Format(SourceText source, DiagnosticBag diagnostics)
    {
        var file = SyntaxParser.ParseFile(source, diagnostics);
        if (diagnostics.HasErrors)
        {
            return null;
        }

        // Layout can decide where an `if` with no `then` ends. No file is worth the risk of a rule that misses this.
        string text = LayOut(file);
        return text == source.Text || ReadsAs(new SourceText(source.Name, text), file) ? text : source.Text;
    }

    public static string LayOut(FileSyntax file)
    {
        var layout = new Layout(file);
        new Style(layout).Apply(file);
        string mark = file.Source.Text.StartsWith('\uFEFF') ? "\uFEFF" : "";
        return mark + new Printer(layout, new LineBreaker(layout).Run()).Print(LineEnding(file.Source.Text));
    }

    /// <summary>Whether a source has the tokens of a file, and groups them in the same way.</summary>
    public static bool ReadsAs(SourceText source, FileSyntax file)
    {
        var diagnostics = new DiagnosticBag();
        var other = SyntaxParser.ParseFile(source, diagnostics);
        var (ours, theirs) = (new Layout(file), new Layout(other));
        return !diagnostics.HasErrors
            && ours.Tokens.Length == theirs.Tokens.Length
            && ours.Tokens.Zip(theirs.Tokens).All(pair => pair.First.Text.SequenceEqual(pair.Second.Text))
            && Shape(file, ours).SequenceEqual(Shape(other, theirs));
    }

    private static IEnumerable<(Type Kind, int First, int Last)> Shape(FileSyntax file, Layout layout) =>
        from definition in file.Definitions
        from node in definition.Descendants()
        select (node.GetType(), layout.First(node), layout.Last(node));

    /// <summary>The one that most lines have.</summary>
    private static string LineEnding(ReadOnlySpan<char> text)
    {
        int both = text.Count("\r\n");
        var (feeds, returns) = (text.Count('\n') - both, text.Count('\r') - both);
        return feeds >= Math.Max(both, returns) ? "\n" : both >= returns ? "\r\n" : "\r";
    }
}

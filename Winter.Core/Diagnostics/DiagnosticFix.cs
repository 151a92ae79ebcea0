using System.Text.RegularExpressions;
using Winter.Text;

namespace Winter;

/// <summary>An edit that would mend what a diagnostic is about.</summary>
public sealed partial class DiagnosticFix
{
    private readonly TextSpan span;

    private DiagnosticFix(string title, TextSpan span, string text) => (Title, this.span, Text) = (title, span, text);

    /// <summary>What the edit does, for a menu.</summary>
    public string Title { get; }

    /// <summary>The source to replace. It is empty where text is only added.</summary>
    public SourceLocation Location => span.ToLocation();

    /// <summary>What to put there.</summary>
    public string Text { get; }

    /// <inheritdoc cref="Title"/>
    public override string ToString() => Title;

    internal static DiagnosticFix Replace(TextSpan span, string text) => new($"Change to `{text}`", span, text);

    internal static DiagnosticFix AddImport(SourceText source, string path) => AddLine(source, $"import \"{path}\"");

    /// <summary>The line goes at the top, below any comment that stands apart from the first definition.</summary>
    internal static DiagnosticFix AddLine(SourceText source, string line)
    {
        int start = Heading().Match(source.Text).Length;
        string ending = source.Text.AsSpan(source.EndOfLine(0)).StartsWith("\r\n") ? "\r\n" : "\n";
        string gap = source.Text.AsSpan(start).StartsWith("import") ? "" : ending;
        return new($"Add `{line}`", new TextSpan(source, start, start), line + ending + gap);
    }

    [GeneratedRegex(@"\A\uFEFF?(?:(?:#[^\r\n]*\r?\n)+\r?\n|#![^\r\n]*\r?\n)?")]
    private static partial Regex Heading();
}

using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>A literal that brought a double into float code, or else a constant or an integer that did.</summary>
internal sealed record DoubleCause(TextSpan Span, bool IsLiteral, string? Constant = null)
{
    public string Text => NumberDiagnostics.Brief(Span);

    /// <summary>How to make it a float, and how to do that for a whole file.</summary>
    public DiagnosticNote[] Notes =>
    [
        new($"to {(IsLiteral ? "make it" : "use it as")} a float, write `{AsFloat(Text)}`", Span.ToLocation()),
        new("the line `literals float` makes all of a file's literals floats"),
    ];

    public DiagnosticFix[] Fixes => Span.Source is { IsLibrary: false } source
        ? [DiagnosticFix.Replace(Span, AsFloat(Span.Text.ToString())), DiagnosticFix.AddLine(source, "literals float")]
        : [];

    /// <summary>An error that also says where its double comes from. All reads of a constant are one cause.</summary>
    public Diagnostic Explain(Diagnostic error) => error.Cause is not null || error.Severity != DiagnosticSeverity.Error
        ? error
        : new(
            error.Severity,
            error.Code,
            $"{error.Message}; the double comes from `{Text}`",
            error.Location,
            [.. Notes, .. error.Notes])
        {
            Cause = Constant ?? (object)Span,
            Fixes = [.. Fixes, .. error.Fixes],
        };

    private string AsFloat(string text) =>
        IsLiteral ? $"{text}{(Span.Text.ContainsAny(".eE") ? "" : ".0")}f" : $"toFloat({text})";
}

/// <summary>The diagnostics of floats that meet doubles.</summary>
internal static class WidthDiagnostics
{
    public static void NeverEqual(this DiagnosticBag bag, TextSpan span, DoubleCause cause)
    {
        string message = $"these are never equal: `{cause.Text}` is a double here, which no float equals";
        bag.Add(
            new(DiagnosticSeverity.Warning, "W2910", message, span.ToLocation(), cause.Notes) { Fixes = cause.Fixes });
    }
}

using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>A literal that brought a double into float code, or else a constant or an integer that did.</summary>
internal sealed record DoubleCause(TextSpan Span, bool IsLiteral, string? Constant = null)
{
    public string Text => NumberDiagnostics.Brief(Span);

    /// <summary>How to make it a float, and how to do that for a whole file.</summary>
    public DiagnosticNote[] Fixes =>
    [
        new(
            IsLiteral
                ? $"to make it a float, write `{Text}{(Span.Text.ContainsAny(".eE") ? "" : ".0")}f`"
                : $"to use it as a float, write `toFloat({Text})`",
            Span.ToLocation()),
        new("the line `literals float` makes all of a file's literals floats"),
    ];

    /// <summary>An error that also says where its double comes from. All reads of a constant are one cause.</summary>
    public Diagnostic Explain(Diagnostic error) => error.Cause is not null || error.Severity != DiagnosticSeverity.Error
        ? error
        : new(
            error.Severity,
            error.Code,
            $"{error.Message}; the double comes from `{Text}`",
            error.Location,
            [.. Fixes, .. error.Notes])
        {
            Cause = Constant ?? (object)Span,
        };
}

/// <summary>The diagnostics of floats that meet doubles.</summary>
internal static class WidthDiagnostics
{
    public static void NeverEqual(this DiagnosticBag bag, TextSpan span, DoubleCause cause) => bag.Warning(
        "W2910", span, $"these are never equal: `{cause.Text}` is a double here, which no float equals", cause.Fixes);
}

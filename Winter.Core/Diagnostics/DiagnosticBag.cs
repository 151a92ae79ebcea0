using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>
/// Collects the diagnostics of one compilation. Each kind of diagnostic is an extension method in this folder, so
/// that every code and message stands in one place.
/// </summary>
internal sealed class DiagnosticBag
{
    private List<Diagnostic>? items;

    public IReadOnlyList<Diagnostic> Items => items ?? (IReadOnlyList<Diagnostic>)[];

    public bool HasErrors { get; private set; }

    public void Error(string code, TextSpan span, string message, params IReadOnlyList<DiagnosticNote> notes) =>
        Add(new Diagnostic(DiagnosticSeverity.Error, code, message, span.ToLocation(), notes));

    public void Warning(string code, TextSpan span, string message, params IReadOnlyList<DiagnosticNote> notes) =>
        Add(new Diagnostic(DiagnosticSeverity.Warning, code, message, span.ToLocation(), notes));

    /// <summary>Adds diagnostics of one source, sorted by where they start.</summary>
    public void AddInSourceOrder(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (var diagnostic in diagnostics.OrderBy(item => item.Location.Line).ThenBy(item => item.Location.Column))
        {
            Add(diagnostic);
        }
    }

    public void AmendLast(Func<Diagnostic, Diagnostic> amend) => items![^1] = amend(items[^1]);

    public void Add(Diagnostic diagnostic)
    {
        (items ??= []).Add(diagnostic);
        HasErrors |= diagnostic.Severity == DiagnosticSeverity.Error;
    }
}

using Winter.Text;

namespace Winter;

/// <summary>Whether a diagnostic stops a program from compiling.</summary>
public enum DiagnosticSeverity
{
    /// <summary>The program compiles, but may not mean what its author thinks.</summary>
    Warning,

    /// <summary>The program does not compile.</summary>
    Error,
}

/// <summary>A remark that helps with a diagnostic, such as a candidate overload or the use of a generic.</summary>
/// <param name="Message">What the note says.</param>
/// <param name="Location">The place that it speaks of, if any.</param>
public sealed record DiagnosticNote(string Message, SourceLocation? Location = null);

/// <summary>An error or a warning about Winter source.</summary>
public sealed class Diagnostic
{
    internal Diagnostic(
        DiagnosticSeverity severity,
        string code,
        string message,
        SourceLocation location,
        IReadOnlyList<DiagnosticNote> notes)
    {
        Severity = severity;
        Code = code;
        Message = message;
        Location = location;
        Notes = notes;
    }

    /// <summary>Whether this is an error or a warning.</summary>
    public DiagnosticSeverity Severity { get; }

    /// <summary>The stable code of this kind of diagnostic, such as <c>W1001</c>.</summary>
    public string Code { get; }

    /// <summary>What is wrong, in one line.</summary>
    public string Message { get; }

    /// <summary>Where it is wrong.</summary>
    public SourceLocation Location { get; }

    /// <summary>Further remarks, in reading order.</summary>
    public IReadOnlyList<DiagnosticNote> Notes { get; }

    /// <summary>Edits, any one of which may mend it, the likeliest first.</summary>
    public IReadOnlyList<DiagnosticFix> Fixes { get; internal init; } = [];

    /// <summary>The mistake that led to this error, if known. Of the errors with one cause, one is shown.</summary>
    internal object? Cause { get; init; }

    /// <summary>Gives <c>file:line:column: error CODE: message</c>.</summary>
    public override string ToString() =>
        $"{Location}: {(Severity == DiagnosticSeverity.Error ? "error" : "warning")} {Code}: {Message}";

    /// <summary>
    /// Gives the line of <see cref="ToString"/>, the source line with carets under the place, and the notes. Control
    /// characters are replaced and long lines are cut, so that it is fit for a terminal or a log.
    /// </summary>
    public string Render() => string.Join(
        Environment.NewLine, [SourceExcerpt.Printable(ToString()), Location.RenderExcerpt(), .. Notes.Select(Render)]);

    internal Diagnostic WithNotes(IEnumerable<DiagnosticNote> more) =>
        new(Severity, Code, Message, Location, [.. Notes, .. more]) { Cause = Cause, Fixes = Fixes };

    private static string Render(DiagnosticNote note) => note.Location is { } place
        ? SourceExcerpt.Printable($"{place}: note: {note.Message}") + Environment.NewLine + place.RenderExcerpt()
        : SourceExcerpt.Printable($"     = note: {note.Message}");
}

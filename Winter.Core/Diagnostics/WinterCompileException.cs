namespace Winter;

/// <summary>Thrown when Winter source does not compile. The message shows the errors with their source lines.</summary>
public sealed class WinterCompileException : Exception
{
    /// <summary>A message ends up in logs, so it stays short. <see cref="Diagnostics"/> has the rest.</summary>
    private const int MaxErrorsInMessage = 10;

    internal WinterCompileException(IEnumerable<Diagnostic> diagnostics)
    {
        Diagnostics = [.. diagnostics];
    }

    /// <summary>Every error and warning.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <inheritdoc/>
    public override string Message
    {
        get
        {
            var errors = Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).ToList();
            var shown = errors.Take(MaxErrorsInMessage).Select(error => error.Render());
            int hidden = errors.Count - MaxErrorsInMessage;
            return string.Join(Environment.NewLine, hidden > 0 ? shown.Append($"... and {hidden} more") : shown);
        }
    }
}

using StreamJsonRpc;

namespace Winter.Cli.LanguageServer;

/// <summary>
/// Sends the diagnostics of each snapshot: at once those of the document that was edited, and when the typing pauses
/// those of the others, and the hints on speed, which take far longer to find.
/// </summary>
internal sealed class DiagnosticsPublisher(JsonRpc connection, TextWriter log)
{
    /// <summary>An editor shows no more than about this many, and is slow to take in more.</summary>
    private const int MaxDiagnostics = 1000;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(250);

    /// <summary>Keeps what an old snapshot found from being sent after what a newer one did.</summary>
    private readonly Lock gate = new();

    public void Start(Snapshot snapshot, Document? edited) => _ = Task.Run(async () =>
    {
        await PublishAsync(snapshot, edited is null ? [] : [edited], withHints: false);
        await Task.Delay(Pause, snapshot.Outdated).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await PublishAsync(snapshot, snapshot.Open.Values.Where(each => each != edited), withHints: false);
        await PublishAsync(snapshot, snapshot.Open.Values.OrderBy(each => each != edited), withHints: true);
    });

    public void Clear(string uri) => Send(new { uri, diagnostics = Array.Empty<object>() }, CancellationToken.None);

    /// <summary>
    /// An error in another file is shown where this one uses or imports that, since the other may not be open.
    /// </summary>
    public static object? Describe(Diagnostic diagnostic, Document document, Snapshot snapshot)
    {
        bool isHere = diagnostic.Location.File == document.Name;
        if (!isHere && diagnostic.Severity != DiagnosticSeverity.Error)
        {
            return null;
        }

        var notes = isHere ? diagnostic.Notes : [new(diagnostic.Message, diagnostic.Location), .. diagnostic.Notes];
        var place = isHere
            ? diagnostic.Location
            : notes.LastOrDefault(note => note.Location?.File == document.Name)?.Location;
        var placed = notes.ToLookup(note => note.Location is { } other && snapshot.Find(other.File) is not null);
        string where = isHere ? "" : $"{Path.GetFileName(diagnostic.Location.File)}:{diagnostic.Location.Line}: ";
        return new
        {
            range = place is null ? ImportOf(diagnostic.Location.File, document) : document.RangeOf(place),
            severity = diagnostic.Severity == DiagnosticSeverity.Error
                ? Protocol.ErrorSeverity
                : Protocol.WarningSeverity,
            code = diagnostic.Code,
            source = "winter",
            message = string.Join('\n', [where + diagnostic.Message, .. placed[false].Select(note => note.Message)]),
            relatedInformation = placed[true].Select(note =>
            {
                var other = snapshot.Find(note.Location!.File)!;
                var location = new { uri = other.Uri, range = other.RangeOf(note.Location) };
                return new { location, message = note.Message };
            }).ToList(),
        };
    }

    /// <summary>The line that names a file, or else the first.</summary>
    private static TextRange ImportOf(string file, Document document)
    {
        int found = document.Text.IndexOf($"{Path.GetFileName(file)}\"", StringComparison.Ordinal);
        int line = document.PositionOf(Math.Max(found, 0)).Line;
        return new(new(line, 0), document.PositionOf(document.OffsetOf(new(line, int.MaxValue))));
    }

    private static IEnumerable<object> Hints(
        WinterProgram program, Document document, CancellationToken cancellation) =>
        SpeedHints.Of(program, document.Name, cancellation).Select(hint => new
        {
            range = document.RangeOf(hint.Location),
            severity = Protocol.HintSeverity,
            source = "winter",
            message = hint.Message,
        });

    private async Task PublishAsync(Snapshot snapshot, IEnumerable<Document> documents, bool withHints)
    {
        foreach (var document in documents.TakeWhile(_ => !snapshot.Outdated.IsCancellationRequested))
        {
            try
            {
                var (found, program) = await CheckAsync(snapshot, document);
                List<object> hints = withHints && program is not null
                    ? [.. Hints(program, document, snapshot.Outdated)]
                    : [];
                if (!withHints || hints.Count > 0)
                {
                    var described = found.Select(each => Describe(each, document, snapshot)).OfType<object>();
                    var diagnostics = described.Concat(hints).Take(MaxDiagnostics).ToList();
                    Send(new { uri = document.Uri, version = document.Version, diagnostics }, snapshot.Outdated);
                }
            }
            catch (Exception fault)
            {
                // A fault of the compiler's spoils one answer, and the next edit gets a fresh try.
                await log.WriteAsync(fault is OperationCanceledException ? "" : $"winter: {document.Name}: {fault}\n");
            }
        }
    }

    private static async Task<(IReadOnlyList<Diagnostic>, WinterProgram?)> CheckAsync(
        Snapshot snapshot, Document document)
    {
        try
        {
            var analysis = await snapshot.AnalyzeAsync(document);
            return (analysis.Diagnostics, analysis.Program);
        }
        catch (WinterCompileException refusal)
        {
            return (refusal.Diagnostics, null);
        }
    }

    private void Send(object parameters, CancellationToken outdated)
    {
        lock (gate)
        {
            if (!outdated.IsCancellationRequested)
            {
                _ = connection.NotifyWithParameterObjectAsync("textDocument/publishDiagnostics", parameters);
            }
        }
    }
}

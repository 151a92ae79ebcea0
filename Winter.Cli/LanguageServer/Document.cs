namespace Winter.Cli.LanguageServer;

/// <summary>One version of a source, which converts between offsets and the protocol's positions.</summary>
internal sealed class Document(string uri, WinterSource source, int? version = null)
{
    public string Uri { get; } = uri;

    public WinterSource Source { get; } = source;

    public int? Version { get; } = version;

    public string Name => Source.Name;

    public string Text => Source.Text;

    private List<int> LineStarts => field ??= FindLineStarts();

    /// <summary>A file's source is named by its path, so that imports find it. Any other is named by its URI.</summary>
    public static string NameOf(string uri) =>
        System.Uri.TryCreate(
            uri.Replace("%3A", ":", StringComparison.OrdinalIgnoreCase), UriKind.Absolute, out var parsed)
        && parsed.IsFile && !parsed.LocalPath.Contains('\0', StringComparison.Ordinal)
            ? Path.GetFullPath(parsed.LocalPath)
            : uri;

    public static Document OfFile(WinterSource source)
    {
        // The class `Uri` would take a `%` in a path for an escape.
        var parts = source.Name.Replace(Path.DirectorySeparatorChar, '/').TrimStart('/').Split('/');
        return new($"file:///{string.Join('/', parts.Select(System.Uri.EscapeDataString))}", source);
    }

    /// <summary>A position past the end of its line, or of the text, is at that end.</summary>
    public int OffsetOf(Position position)
    {
        if (position.Line >= LineStarts.Count)
        {
            return Text.Length;
        }

        int start = LineStarts[Math.Max(position.Line, 0)];
        int length = Text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and var found ? found : Text.Length - start;
        return start + Math.Clamp(position.Character, 0, length);
    }

    public Position PositionOf(int offset)
    {
        int found = LineStarts.BinarySearch(offset);
        int line = found >= 0 ? found : ~found - 1;
        return new Position(line, offset - LineStarts[line]);
    }

    public TextRange RangeOf(SourceLocation location) => new(PositionOf(location.Start), PositionOf(location.End));

    public Document With(ContentChange change, int? version)
    {
        int start = change.Range is null ? 0 : OffsetOf(change.Range.Start);
        int end = change.Range is null ? Text.Length : Math.Max(start, OffsetOf(change.Range.End));
        return new(
            Uri, new WinterSource(Name, string.Concat(Text.AsSpan(0, start), change.Text, Text.AsSpan(end))), version);
    }

    private List<int> FindLineStarts()
    {
        List<int> starts = [0];
        while (Text.AsSpan(starts[^1]).IndexOfAny('\r', '\n') is >= 0 and var length)
        {
            int end = starts[^1] + length;
            starts.Add(end + (Text.AsSpan(end).StartsWith("\r\n") ? 2 : 1));
        }

        return starts;
    }
}

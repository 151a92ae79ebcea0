using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>
/// Notices when files change. It compares what each path holds, several times a second. Unlike the system's
/// notifications, that survives a save by renaming, a link, a mounted folder and a file that does not exist yet.
/// </summary>
internal sealed class SourceWatcher
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    private readonly Dictionary<string, string?> watched = [];

    /// <summary>Call this before the file is read for use, so that no change can fall between the two.</summary>
    public void Watch(string path) => watched.TryAdd(path, TextOf(path));

    /// <summary>An <see cref="ImportResolver"/> that watches each file that is asked for.</summary>
    public WinterSource? Resolve(string path, string importer)
    {
        Watch(Path.Combine(Path.GetDirectoryName(importer) ?? "", path));
        return WinterSource.ResolveFile(path, importer);
    }

    /// <summary>Ends when a file has changed and then held still, since an editor may save in several steps.</summary>
    public async Task WaitForChangeAsync(CancellationToken cancellation)
    {
        string?[] now = [.. watched.Values];
        string?[] before;
        do
        {
            await Task.Delay(Interval, cancellation);
            (before, now) = (now, [.. watched.Keys.Select(TextOf)]);
        }
        while (now.SequenceEqual(watched.Values) || !now.SequenceEqual(before));
    }

    private static string? TextOf(string path)
    {
        try
        {
            return File.Exists(path) ? WinterSource.FromFile(path).Text : null;
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            return null;
        }
    }
}

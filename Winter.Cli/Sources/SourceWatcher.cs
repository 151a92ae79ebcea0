using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>
/// Notices when files change. It compares what each path holds, several times a second. Unlike the system's
/// notifications, that survives a save by renaming, a link, a mounted folder and a file that does not exist yet.
/// </summary>
internal sealed class SourceWatcher
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(100);

    /// <summary>The very text that was used, so that no save is missed or drawn twice. Null for no file.</summary>
    private readonly Dictionary<string, string?> used = [];

    /// <summary>Reads a file that a command line names, and watches it.</summary>
    public WinterSource Read(string path) => Record(path, () => SourceFiles.Read(path))!;

    /// <summary>An <see cref="ImportResolver"/> that watches each file that is asked for.</summary>
    public WinterSource? Resolve(string path, string importer) => Record(
        Path.Combine(Path.GetDirectoryName(importer) ?? "", path), () => WinterSource.ResolveFile(path, importer));

    /// <summary>Gives a token that is cancelled once a file has changed, or the given one is cancelled.</summary>
    public CancellationToken Start(CancellationToken cancellation)
    {
        var changed = new CancellationTokenSource();
        new Thread(Watch) { IsBackground = true }.Start();
        return changed.Token;

        // An editor may save in several steps, so the files must also hold still.
        void Watch()
        {
            string?[] now = [.. used.Values];
            bool hasSettled = false;
            while (!hasSettled && !cancellation.IsCancellationRequested)
            {
                Thread.Sleep(Interval);
                (var before, now) = (now, [.. used.Keys.Select(TextOf)]);
                hasSettled = !now.SequenceEqual(used.Values) && now.SequenceEqual(before);
            }

            changed.Cancel();
        }
    }

    private static string? TextOf(string path)
    {
        try
        {
            // On Windows, a reader that shares less would make an editor's save fail.
            using var file = File.Open(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
            using var bytes = new MemoryStream();
            file.CopyTo(bytes);
            return WinterSource.FromBytes(path, bytes.ToArray()).Text;
        }
        catch (Exception problem) when (FileProblem.Is(problem) || problem is ArgumentException)
        {
            return null;
        }
    }

    private WinterSource? Record(string path, Func<WinterSource?> read)
    {
        WinterSource? source = null;
        try
        {
            return source = read();
        }
        finally
        {
            used.TryAdd(path, source?.Text);
        }
    }
}

using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>Reads the files that a command line names.</summary>
internal static class SourceFiles
{
    public static WinterSource Read(string path) => Read(path, WinterSource.FromFile);

    public static byte[] ReadBytes(string path) => Read(path, File.ReadAllBytes);

    /// <summary>Reads each file once.</summary>
    public static List<WinterSource> ReadAll(IEnumerable<string> paths) =>
        [.. Named(paths).Select(Read).DistinctBy(source => source.Name)];

    /// <summary>Takes a folder for all the <c>.win</c> files under it.</summary>
    public static IEnumerable<string> Named(IEnumerable<string> paths) =>
        paths.SelectMany(path => Directory.Exists(path) ? Under(path) : [path]);

    private static T Read<T>(string path, Func<string, T> read)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw Unreadable(path, path.Length == 0 ? "the name is empty" : "it is a folder");
        }

        try
        {
            return read(path);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unreadable(path, FileProblem.Reason(problem));
        }
    }

    private static UsageException Unreadable(string path, string reason) => new($"cannot read `{path}`: {reason}");

    /// <summary>Hidden files are left out, and so are links to folders, since they may lead in a circle.</summary>
    private static List<string> Under(string folder)
    {
        var search = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        try
        {
            return
            [
                .. Directory.EnumerateFiles(folder, "*.win", search).Order(StringComparer.Ordinal),
                .. Directory.EnumerateDirectories(folder, "*", search)
                    .Where(inner => new DirectoryInfo(inner).LinkTarget is null)
                    .Order(StringComparer.Ordinal)
                    .SelectMany(Under),
            ];
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unreadable(folder, FileProblem.Reason(problem));
        }
    }
}

using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>Reads the files that a command line names.</summary>
internal static class SourceFiles
{
    public static WinterSource Read(string path)
    {
        if (path.Length == 0 || Directory.Exists(path))
        {
            throw Unreadable(path, path.Length == 0 ? "the name is empty" : "it is a folder");
        }

        try
        {
            return WinterSource.FromFile(path);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            throw Unreadable(path, FileProblem.Reason(problem));
        }
    }

    /// <summary>Reads each file once, and takes a folder for all the <c>.win</c> files under it.</summary>
    public static List<WinterSource> ReadAll(IEnumerable<string> paths) =>
    [
        .. paths.SelectMany(path => Directory.Exists(path) ? Under(path) : [path])
            .Select(Read)
            .DistinctBy(source => source.Name),
    ];

    private static UsageException Unreadable(string path, string reason) => new($"cannot read `{path}`: {reason}");

    /// <summary>Links to folders are not followed, since they may lead in a circle.</summary>
    private static IEnumerable<string> Under(string folder)
    {
        var search = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive };
        return Directory.EnumerateFiles(folder, "*.win", search).Order(StringComparer.Ordinal).Concat(
            Directory.EnumerateDirectories(folder, "*", search)
                .Where(inner => new DirectoryInfo(inner).LinkTarget is null)
                .Order(StringComparer.Ordinal)
                .SelectMany(Under));
    }
}

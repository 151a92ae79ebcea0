using System.Collections.Concurrent;
using System.Collections.Immutable;
using Winter.Cli.Output;
using Winter.Cli.Sources;

namespace Winter.Cli.LanguageServer;

/// <summary>
/// The open documents at one moment, with their analyses. Each change makes a new snapshot and cancels the work on the
/// old, since any document may import any other. What is not open is read from disk.
/// </summary>
internal sealed class Snapshot(
    ImmutableDictionary<string, Document> open, LanguageFlags flags, CancellationToken outdated)
{
    private readonly ConcurrentDictionary<string, Lazy<Task<WinterAnalysis>>> analyses = [];
    private readonly ConcurrentDictionary<string, Document> closed = [];

    /// <summary>The open documents, by name.</summary>
    public ImmutableDictionary<string, Document> Open { get; } = open;

    public CancellationToken Outdated { get; } = outdated;

    /// <summary>What the workspace would be after some edits.</summary>
    public Snapshot With(IEnumerable<Document> edited) =>
        new(Open.SetItems(edited.Select(each => KeyValuePair.Create(each.Name, each))), flags, Outdated);

    public Document? Find(string name)
    {
        try
        {
            return Read(name);
        }
        catch (Exception problem) when (FileProblem.Is(problem))
        {
            return null;
        }
    }

    /// <exception cref="WinterCompileException">Its line of options is wrong, or it passes a limit.</exception>
    public Task<WinterAnalysis> AnalyzeAsync(Document document) =>
        analyses.GetOrAdd(document.Name, _ => new(() => Task.Run(() => Analyze(document), Outdated))).Value;

    /// <summary>The open documents, and then the sources under some folders. What cannot be read is left out.</summary>
    public IEnumerable<Document> All(IEnumerable<string> folders)
    {
        var search = new EnumerationOptions
        {
            RecurseSubdirectories = true,
            AttributesToSkip = FileAttributes.Hidden | FileAttributes.System | FileAttributes.ReparsePoint,
        };
        var paths =
            folders.Where(Directory.Exists).SelectMany(folder => Directory.EnumerateFiles(folder, "*.win", search));
        return Open.Keys.Union(paths).Select(Find).OfType<Document>();
    }

    private Document? Read(string name) => Open.GetValueOrDefault(name)
        ?? (File.Exists(name) ? closed.GetOrAdd(name, _ => Document.OfFile(WinterSource.FromFile(name))) : null);

    private WinterAnalysis Analyze(Document document)
    {
        var options = flags.OptionsFor(document.Source) with
        {
            ImportResolver = (path, importer) => Path.IsPathRooted(importer)
                ? Read(Path.GetFullPath(path, Path.GetDirectoryName(importer)!))?.Source
                : null,
            Library = Path.IsPathRooted(document.Name) ? HostFile.For(document.Name, name => Find(name)?.Source) : null,
        };
        return WinterAnalysis.Of(document.Source, options, Outdated);
    }
}

using System.Collections.Concurrent;
using Winter.Diagnostics;
using Winter.Library;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Parses a program's sources and whatever they import, each file once.</summary>
internal sealed class SourceLoader(CompilationOptions options, DiagnosticBag diagnostics)
{
    /// <summary>The standard library means the same to every program that agrees on <c>real</c>.</summary>
    private static readonly ConcurrentDictionary<(string File, bool RealIsDouble, bool Fuses), Lazy<Compilation>>
        Standard = new();

    private readonly HashSet<string> loaded = [.. options.Parent?.SourceNames ?? []];
    private readonly List<string> underway = [];

    /// <summary>What parsing each of the <see cref="Files"/> found.</summary>
    private readonly List<DiagnosticBag> reports = [];

    /// <summary>Each file after those that it imports.</summary>
    public List<FileSyntax> Files { get; } = [];

    public List<Module> StandardModules { get; } = [];

    /// <summary>What the files, the parent and the host define among the contextual words.</summary>
    public OwnWords OwnWords { get; private set; } =
        (options.Parent?.Module.OwnWords ?? OwnWords.None) | (options.Host?.Module.OwnWords ?? OwnWords.None);

    public bool AnImportFailed { get; private set; }

    public static Module StandardModule(string file, CompilationOptions options)
    {
        // A program and its library must agree on the standard types, and so share one compilation of them.
        bool fuses = (options.Parent?.Lineage.Last().Options ?? options).FuseMultiplyAdd;
        var library = Standard.GetOrAdd(
            (file, options.RealIsDouble, fuses),
            key => new(() => Compilation.CreateStandard(key.File, key.RealIsDouble, key.Fuses)));
        return library.Value.Module;
    }

    public void Load(IReadOnlyList<SourceText> sources)
    {
        loaded.UnionWith(sources.Select(source => source.Name));
        foreach (var source in sources)
        {
            Load(source);
        }

        // A file is read again if a later one turns out to have a type called `use`, say.
        for (int i = 0; i < Files.Count; i++)
        {
            if (Files[i].OwnWords != OwnWords)
            {
                Files[i] = SyntaxParser.ParseFile(Files[i].Source, reports[i] = new(), options.Syntax, OwnWords);
            }

            diagnostics.AddInSourceOrder(reports[i].Items);
        }
    }

    private void Load(SourceText source)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(source, Load);
            return;
        }

        var report = new DiagnosticBag();
        var file = SyntaxParser.ParseFile(source, report, options.Syntax, OwnWords);
        OwnWords |= file.OwnWords;
        underway.Add(source.Name);
        LoadImports(file.Definitions, source);
        underway.RemoveAt(underway.Count - 1);
        Files.Add(file);
        reports.Add(report);
    }

    private void LoadImports(IEnumerable<DefinitionSyntax> definitions, SourceText importer)
    {
        foreach (var definition in definitions)
        {
            if (definition is NamespaceDefinition inner)
            {
                LoadImports(inner.Definitions, importer);
            }
            else if (definition is ImportDefinition import)
            {
                AnImportFailed |= !Import(import, importer);
            }

            AnImportFailed |= definition is BrokenDefinition { IsImport: true };
        }
    }

    private bool Import(ImportDefinition import, SourceText importer)
    {
        if (LibraryFiles.FindStandard(import.Path) is { } file)
        {
            StandardModules.AddRange(StandardModule(file, options).Visible.Where(module => module is not CoreLibrary));
            return true;
        }

        // A resolver may make up names without end, which no check for cycles would catch.
        if (underway.Count >= options.Syntax.MaxNestingDepth)
        {
            diagnostics.ImportsTooDeep(import.PathSpan, options.Syntax.MaxNestingDepth);
            return false;
        }

        if (Resolve(import, importer) is not { } source)
        {
            return false;
        }

        if (underway.IndexOf(source.Name) is >= 0 and var start)
        {
            diagnostics.ImportCycle(import.PathSpan, [.. underway[start..], source.Name]);
        }
        else if (loaded.Add(source.Name))
        {
            Load(source);
        }

        return true;
    }

    private SourceText? Resolve(ImportDefinition import, SourceText importer)
    {
        string reason;
        CompileBudget.Spend(work: 0, bytesWanted: 0, import.PathSpan);
        try
        {
            using var hostCode = CompileBudget.Enter(null);
            if (options.Resolver?.Invoke(import.Path, importer) is { } source)
            {
                return source;
            }

            reason = import.Path.StartsWith(LibraryFiles.StandardPrefix, StringComparison.Ordinal)
                ? $"the standard library has {string.Join(", ", LibraryFiles.StandardPaths)}"
                : LibraryFiles.FindStandard(LibraryFiles.StandardPrefix + import.Path) is not null
                    ? $"it was not found, but the standard library has \"{LibraryFiles.StandardPrefix}{import.Path}\""
                : options.Resolver is null ? "this host allows imports of the standard library only"
                    : "it was not found";
        }
        catch (Exception failure)
            when (failure is IOException or UnauthorizedAccessException or ArgumentException or NotSupportedException)
        {
            reason = failure.Message;
        }

        diagnostics.CannotImport(import.PathSpan, import.Path, reason);
        return null;
    }
}

using Winter.Text;

namespace Winter.Library;

/// <summary>
/// The Winter sources embedded in the compiler. Those of the core library are found by the names that they define, so
/// that a program pays to parse only the files that it uses. A definition there must start in the first column.
/// </summary>
internal static class LibraryFiles
{
    public const string StandardPrefix = "std/";

    private const string CorePrefix = "core/";
    private const string Extension = ".win";

    private static readonly string[] Resources = typeof(LibraryFiles).Assembly.GetManifestResourceNames();
    private static readonly Dictionary<string, List<SourceText>> CoreFilesByName = Index(CorePrefix);

    private static readonly Lazy<Dictionary<string, List<SourceText>>> StandardFilesByName =
        new(() => Index(StandardPrefix));

    /// <summary>Every name that the core library defines, private ones too.</summary>
    public static IEnumerable<string> CoreNames => CoreFilesByName.Keys;

    /// <summary>The paths by which the files of the standard library are imported.</summary>
    public static IEnumerable<string> StandardPaths => Resources
        .Where(resource => resource.StartsWith(StandardPrefix, StringComparison.Ordinal))
        .Select(resource => resource[..^Extension.Length])
        .Order(StringComparer.Ordinal);

    public static IReadOnlyList<SourceText> CoreFilesDefining(string name) =>
        CoreFilesByName.GetValueOrDefault(name) ?? (IReadOnlyList<SourceText>)[];

    /// <summary>The name of the standard file that an import's path means, with or without its extension.</summary>
    public static string? FindStandard(string path) => path.StartsWith(StandardPrefix, StringComparison.Ordinal)
        ? Array.Find(Resources, resource => resource == path || resource == path + Extension)
        : null;

    /// <summary>
    /// The paths of the standard files that define a public name. GLSL's comes last, since it builds on the others.
    /// This reads them all.
    /// </summary>
    public static IEnumerable<string> StandardFilesDefining(string name) =>
        (name.StartsWith('_') ? [] : StandardFilesByName.Value.GetValueOrDefault(name) ?? [])
        .Select(source => source.Name[..^Extension.Length])
        .OrderBy(path => path == $"{StandardPrefix}glsl");

    public static string? StandardFileDefining(string name) => StandardFilesDefining(name).FirstOrDefault();

    public static bool StandardDefines(string file, string name) =>
        StandardFilesByName.Value.GetValueOrDefault(name)?.Exists(source => source.Name == file) == true;

    public static SourceText Read(string resource)
    {
        using var reader = new StreamReader(typeof(LibraryFiles).Assembly.GetManifestResourceStream(resource)!);
        return new SourceText(resource, reader.ReadToEnd()) { IsLibrary = true };
    }

    private static Dictionary<string, List<SourceText>> Index(string prefix)
    {
        var index = new Dictionary<string, List<SourceText>>();
        foreach (string resource in Resources)
        {
            if (!resource.StartsWith(prefix, StringComparison.Ordinal))
            {
                continue;
            }

            var source = Read(resource);
            foreach (var line in source.Text.AsSpan().EnumerateLines())
            {
                foreach (string name in DefinedNames(line))
                {
                    if (!index.TryAdd(name, [source]) && index[name][^1] != source)
                    {
                        index[name].Add(source);
                    }
                }
            }
        }

        return index;
    }

    /// <summary>A data type stands on one line, and defines its cases too.</summary>
    private static string[] DefinedNames(ReadOnlySpan<char> line) => line.StartsWith("data ")
        ? Array.ConvertAll(line["data ".Length..].ToString().Split('=', '|'), part => part.Split('<', '(')[0].Trim())
        : DefinedName(line) is { } name ? [name] : [];

    /// <summary>The last word before the first bracket or equals sign, as in <c>def f(</c> or <c>int N =</c>.</summary>
    private static string? DefinedName(ReadOnlySpan<char> line)
    {
        int end = line.StartsWith("def ") || line.StartsWith("struct ")
            ? line.IndexOfAny('(', '<', '{')
            : line.IndexOf('=');
        if (end <= 0 || !(char.IsAsciiLetter(line[0]) || line[0] == '_'))
        {
            return null;
        }

        var head = line[..end].TrimEnd();
        return head[(head.LastIndexOf(' ') + 1)..].ToString();
    }
}

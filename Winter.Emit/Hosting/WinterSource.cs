using Winter.Text;

namespace Winter;

/// <summary>
/// Gives the source that an <c>import</c> asks for, or null if there is none. Sources that have one name are one file,
/// and are loaded once. An <see cref="IOException"/> becomes an error at the import.
/// </summary>
/// <param name="path">The path, as the import has it.</param>
/// <param name="importer">The name of the source that has the import.</param>
public delegate WinterSource? ImportResolver(string path, string importer);

/// <summary>Winter source, with the name that diagnostics call it by.</summary>
public sealed class WinterSource
{
    /// <summary>Names some text.</summary>
    public WinterSource(string name, string text)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(text);
        Source = new SourceText(name, text);
    }

    /// <summary>The name.</summary>
    public string Name => Source.Name;

    /// <summary>The text.</summary>
    public string Text => Source.Text;

    internal SourceText Source { get; }

    /// <summary>Decodes UTF-8, UTF-16 or Windows-1252, whichever the bytes are.</summary>
    public static WinterSource FromBytes(string name, ReadOnlySpan<byte> bytes) =>
        new(name, SourceDecoder.Decode(bytes));

    /// <summary>
    /// Reads a file, in any encoding that <see cref="FromBytes"/> knows. Its name is its path, simplified.
    /// </summary>
    public static WinterSource FromFile(string path)
    {
        string name = Path.IsPathRooted(path) ? Path.GetFullPath(path) : Path.GetRelativePath(".", path);
        return FromBytes(name, File.ReadAllBytes(path));
    }

    /// <summary>
    /// An <see cref="ImportResolver"/> for source that is trusted: it reads any file, relative to the importer.
    /// </summary>
    public static WinterSource? ResolveFile(string path, string importer) =>
        Path.Combine(Path.GetDirectoryName(importer) ?? "", path) is var file && File.Exists(file)
            ? FromFile(file)
            : null;

    /// <summary>
    /// Makes a resolver that finds only the files under a folder. A path is relative to the importer if that is such a
    /// file, and otherwise to the folder. Links under the folder are followed.
    /// </summary>
    public static ImportResolver ResolveUnder(string folder)
    {
        string root = Path.GetFullPath(folder + Path.DirectorySeparatorChar);
        return (path, importer) =>
        {
            string start = IsUnderRoot(importer) ? Path.GetDirectoryName(importer) ?? "" : root;
            return Path.Combine(start, path) is var file && IsUnderRoot(file) ? FromFile(file) : null;
        };

        bool IsUnderRoot(string file) =>
            File.Exists(file) && Path.GetFullPath(file).StartsWith(root, StringComparison.Ordinal);
    }

    /// <inheritdoc cref="Name"/>
    public override string ToString() => Name;
}

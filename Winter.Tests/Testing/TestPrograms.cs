namespace Winter.Tests.Testing;

/// <summary>The files under Programs, and the blocks of Winter in the manual.</summary>
internal static class TestPrograms
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Programs");

    public static WinterOptions Options { get; } = new() { ImportResolver = WinterSource.ResolveFile };

    /// <summary>Each by a short name: a path under Programs, or a page and a line.</summary>
    public static Dictionary<string, WinterSource> Sources { get; } = new([.. Files(), .. Blocks()]);

    public static Dictionary<string, IReadOnlyList<WinterTest>> Tests { get; } =
        Sources.ToDictionary(entry => entry.Key, entry => WinterTest.FindAll(entry.Value, Options));

    private static IEnumerable<KeyValuePair<string, WinterSource>> Files() =>
        from path in Directory.EnumerateFiles(Folder, "*.win", SearchOption.AllDirectories).Order()
        select KeyValuePair.Create(Path.GetRelativePath(Folder, path).Replace('\\', '/'), WinterSource.FromFile(path));

    // The blank lines make a location in the block a location in the page.
    private static IEnumerable<KeyValuePair<string, WinterSource>> Blocks() =>
        from block in Manual.Snippets("winter")
        select KeyValuePair.Create(
            $"{block.Page}:{block.Line}", new WinterSource(block.Page, new string('\n', block.Line - 1) + block.Text));
}

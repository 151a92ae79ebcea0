using System.Text.RegularExpressions;

namespace Winter.Tests.Testing;

/// <summary>A fenced block of a Markdown page, and the line of the page on which its text starts.</summary>
internal sealed record Snippet(string Page, int Line, string Text);

/// <summary>The README and the pages under docs, which the build copies beside the tests.</summary>
internal static partial class Manual
{
    public static IEnumerable<Snippet> Snippets(string language) =>
        from path in Directory.EnumerateFiles(AppContext.BaseDirectory, "*.md", SearchOption.AllDirectories).Order()
        let page = File.ReadAllText(path)
        from block in Fence().Matches(page)
        where block.Groups["language"].Value == language
        let text = block.Groups["text"]
        select new Snippet(Path.GetFileName(path), page.AsSpan(0, text.Index).Count('\n') + 1, text.Value);

    [GeneratedRegex(
        @"^ *```(?<language>\S*)[^\n]*\n(?<text>.*?)^ *```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();
}

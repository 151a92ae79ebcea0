using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>Puts a piece of the user's source into a message.</summary>
internal static class Quoting
{
    private const int MaxLength = 40;

    /// <summary>
    /// Gives the text in backquotes, cut short if it is long, with nothing in it that is not printable.
    /// </summary>
    public static string Code(ReadOnlySpan<char> text) =>
        $"`{SourceExcerpt.Printable(text.Length > MaxLength ? $"{text[..MaxLength]}..." : text.ToString())}`";
}

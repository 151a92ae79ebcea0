using System.Globalization;
using System.Text;

namespace Winter.Text;

/// <summary>Draws a line of source with carets under part of it, safely for any terminal or log.</summary>
internal static class SourceExcerpt
{
    /// <summary>Generated source can be one enormous line, so only this many characters of a line are shown.</summary>
    private const int MaxShown = 120;

    private const int ShownBeforeCaret = 40;
    private const string Ellipsis = "...";
    private const string Tab = "    ";

    public static string Draw(SourceLocation location)
    {
        int skipped = Math.Max(0, location.Column - 1 - MaxShown - 1);
        Rune[] line = [.. CharactersFrom(location.LineText, skipped).Take(2 * (MaxShown + 1))];
        int start = Math.Min(location.Column - 1 - skipped, line.Length);
        int end = location.EndLine == location.Line ? location.EndColumn - 1 - skipped : line.Length;
        int first = Math.Max(0, Math.Min(start - ShownBeforeCaret, line.Length - MaxShown));
        int last = Math.Min(line.Length, first + MaxShown);

        var text = new StringBuilder(first > 0 ? Ellipsis : "");
        int indent = text.Length;
        int carets = 0;
        for (int i = first; i < last; i++)
        {
            text.Append(Show(line[i]));
            indent += i < start ? Width(line[i]) : 0;
            carets += i >= start && i < end ? Width(line[i]) : 0;
        }

        text.Append(last < line.Length ? Ellipsis : "");
        string number = location.Line.ToString(CultureInfo.InvariantCulture).PadLeft(4);
        string underline = new string(' ', indent) + new string('^', Math.Max(carets, 1));
        return $"{number} | {text}{Environment.NewLine}{new string(' ', number.Length)} | {underline}";
    }

    /// <summary>Replaces whatever could move the cursor, recolour or reorder the text that is printed.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(Show));

    /// <summary>Jumps straight to the place when every character is one UTF-16 unit.</summary>
    private static IEnumerable<Rune> CharactersFrom(string line, int skipped) =>
        line.AsSpan().ContainsAnyInRange('\uD800', '\uDFFF')
            ? line.EnumerateRunes().Skip(skipped)
            : line.Skip(skipped).Select(unit => new Rune(unit));

    private static string Show(Rune rune) => rune.Value switch
    {
        '\t' => Tab,
        _ when IsInvisible(rune) => Rune.ReplacementChar.ToString(),
        _ => rune.ToString(),
    };

    public static bool IsInvisible(Rune rune) => Rune.GetUnicodeCategory(rune) is UnicodeCategory.Control
        or UnicodeCategory.Format or UnicodeCategory.LineSeparator or UnicodeCategory.ParagraphSeparator;

    /// <summary>The cells that a terminal gives a character: two for East Asian scripts and emoji.</summary>
    public static int Width(Rune rune) => rune.Value switch
    {
        '\t' => Tab.Length,
        _ when Rune.GetUnicodeCategory(rune) is UnicodeCategory.NonSpacingMark or UnicodeCategory.EnclosingMark => 0,
        (>= 0x1100 and <= 0x115F) or (>= 0x2E80 and <= 0xA4CF) or (>= 0xAC00 and <= 0xD7A3) => 2,
        (>= 0xF900 and <= 0xFAFF) or (>= 0xFE30 and <= 0xFE6F) or (>= 0xFF00 and <= 0xFF60) => 2,
        (>= 0x1F300 and <= 0x1FAFF) or (>= 0x20000 and <= 0x3FFFD) => 2,
        _ => 1,
    };
}

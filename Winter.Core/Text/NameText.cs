using System.Globalization;
using System.Text;

namespace Winter.Text;

/// <summary>What a name is made of: letters of any script and <c>_</c>, and later also digits and marks.</summary>
internal static class NameText
{
    /// <summary>The length of the name with which some text starts, or zero.</summary>
    public static int LengthOfName(ReadOnlySpan<char> text) =>
        First(text) is var first && (IsLetter(first) || first.Value == '_') ? LengthOfWord(text) : 0;

    /// <summary>The same, whatever part of a name comes first.</summary>
    public static int LengthOfWord(ReadOnlySpan<char> text)
    {
        int length = 0;
        while (length < text.Length)
        {
            if (char.IsAsciiLetterOrDigit(text[length]) || text[length] == '_')
            {
                length++;
            }
            else if (!char.IsAscii(text[length]) && First(text[length..]) is var rune && IsPart(rune))
            {
                length += rune.Utf16SequenceLength;
            }
            else
            {
                break;
            }
        }

        return length;
    }

    public static bool IsCapitalised(ReadOnlySpan<char> name) =>
        Rune.GetUnicodeCategory(First(name)) is UnicodeCategory.UppercaseLetter or UnicodeCategory.TitlecaseLetter;

    /// <summary>Whether a name starts with a letter of a script that has no capitals.</summary>
    public static bool IsCaseless(ReadOnlySpan<char> name) =>
        Rune.GetUnicodeCategory(First(name)) == UnicodeCategory.OtherLetter;

    /// <summary>Letters and marks that draw nothing, with which two names could look alike and differ.</summary>
    public static bool IsBlank(Rune rune) => rune.Value
        is 0x034F or 0x115F or 0x1160 or 0x17B4 or 0x17B5 or (>= 0x180B and <= 0x180F) or 0x3164 or 0xFFA0
        or (>= 0xFE00 and <= 0xFE0F) or (>= 0xE0100 and <= 0xE01EF);

    /// <summary>A full-width copy of an ASCII character comes from an input method that was left on.</summary>
    private static bool IsRefused(Rune rune) => IsBlank(rune) || rune.Value is >= 0xFF01 and <= 0xFF5E;

    private static bool IsLetter(Rune rune) =>
        (Rune.IsLetter(rune) || Rune.GetUnicodeCategory(rune) == UnicodeCategory.LetterNumber) && !IsRefused(rune);

    private static bool IsPart(Rune rune) => IsLetter(rune) || (!IsRefused(rune) && Rune.GetUnicodeCategory(rune)
        is UnicodeCategory.DecimalDigitNumber or UnicodeCategory.NonSpacingMark
        or UnicodeCategory.SpacingCombiningMark);

    private static Rune First(ReadOnlySpan<char> text)
    {
        Rune.DecodeFromUtf16(text, out var rune, out _);
        return rune;
    }
}

using System.Globalization;
using System.Numerics;
using System.Text;

namespace Winter.Library;

/// <summary>
/// What <c>std/text</c> leaves to .NET: the tables of Unicode, and decimal digits of binary fractions.
/// </summary>
internal static class NativeText
{
    /// <summary>Room for any float or double as .NET writes it, and for nearly all that are read.</summary>
    private const int NumberLength = 64;

    public static int ToUpper(int codePoint) => Rune.ToUpperInvariant(new Rune(codePoint)).Value;

    public static int ToLower(int codePoint) => Rune.ToLowerInvariant(new Rune(codePoint)).Value;

    public static bool IsLetter(int codePoint) => Rune.IsLetter(new Rune(codePoint));

    public static bool IsSpace(int codePoint) => Rune.IsWhiteSpace(new Rune(codePoint));

    /// <summary>The fewest digits that read back as a finite magnitude, and the power of ten of the last.</summary>
    public static (ulong Digits, int Power) Shortest<T>(T number)
        where T : IBinaryFloatingPointIeee754<T>
    {
        Span<char> text = stackalloc char[NumberLength];
        number.TryFormat(text, out int length, "R", CultureInfo.InvariantCulture);
        text = text[..length];
        int mark = text.IndexOf('E');
        int power = mark < 0 ? 0 : int.Parse(text[(mark + 1)..], CultureInfo.InvariantCulture);
        var (digits, isFraction) = (0UL, false);
        foreach (char c in mark < 0 ? text : text[..mark])
        {
            if (char.IsAsciiDigit(c))
            {
                digits = (digits * 10) + (ulong)(c - '0');
                power -= isFraction ? 1 : 0;
            }

            isFraction |= c == '.';
        }

        for (; digits > 0 && digits % 10 == 0; digits /= 10)
        {
            power++;
        }

        return (digits, power);
    }

    /// <summary>The nearest number to some text, or NaN if it spells none.</summary>
    public static T Parse<T>(int length, int[]? codePoints)
        where T : IBinaryFloatingPointIeee754<T>
    {
        var text = length <= NumberLength ? stackalloc byte[length] : new byte[length];
        for (int i = 0; i < length; i++)
        {
            // .NET would pass over a NUL at the end.
            text[i] = codePoints![i] is > ' ' and <= '~' ? (byte)codePoints[i] : (byte)'?';
        }

        return T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : T.NaN;
    }
}

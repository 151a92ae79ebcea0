using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace Winter.Text;

/// <summary>Turns the bytes of a source file into text, whichever way an editor saved them.</summary>
internal static class SourceDecoder
{
    private const int Windows1252 = 1252;

    private static Encoding Legacy => CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!;

    /// <summary>
    /// Follows a byte-order mark. Without one, zero bytes mean UTF-16, and what is not valid UTF-8 is Windows-1252.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, .. var rest] => Encoding.UTF8.GetString(rest),
        [0xFF, 0xFE, 0, 0, .. var rest] => Encoding.UTF32.GetString(rest),
        [0, 0, 0xFE, 0xFF, .. var rest] => new UTF32Encoding(bigEndian: true, byteOrderMark: false).GetString(rest),
        [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
        [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
        _ when UnmarkedUtf16(bytes) is { } utf16 => utf16.GetString(bytes),
        _ => Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : DecodeLegacy(bytes),
    };

    /// <summary>
    /// Saves text in the way in which some bytes were saved. Gives null if no one encoding gives those bytes back.
    /// </summary>
    public static byte[]? EncodeLike(ReadOnlySpan<byte> original, string text)
    {
        string old = Decode(original);
        Encoding[] encodings =
        [
            Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, Encoding.UTF32,
            new UTF32Encoding(bigEndian: true, byteOrderMark: true), Legacy,
        ];
        foreach (var encoding in encodings)
        {
            var mark = original.StartsWith(encoding.Preamble) ? encoding.Preamble : [];
            if (original[mark.Length..].SequenceEqual(encoding.GetBytes(old)))
            {
                byte[] bytes = [.. mark, .. encoding.GetBytes(text)];
                return Decode(bytes) == text ? bytes : null;
            }
        }

        return null;
    }

    /// <summary>
    /// Windows-1252 is seldom valid UTF-8 by chance. So where most of the text beyond ASCII is valid, this is UTF-8
    /// into which a few legacy bytes were pasted, and they must not garble every other string in the file.
    /// </summary>
    private static string DecodeLegacy(ReadOnlySpan<byte> bytes)
    {
        string legacy = Legacy.GetString(bytes);
        var mixed = new StringBuilder(bytes.Length);
        int votesForUtf8 = 0;
        for (int i = 0, length; i < bytes.Length; i += length)
        {
            if (Rune.DecodeFromUtf8(bytes[i..], out var rune, out length) == OperationStatus.Done)
            {
                mixed.Append(rune.ToString());
                votesForUtf8 += rune.IsAscii ? 0 : 1;
            }
            else
            {
                mixed.Append(legacy, i, length);
                votesForUtf8--;
            }
        }

        return votesForUtf8 >= 0 ? mixed.ToString() : legacy;
    }

    /// <summary>
    /// Code is ASCII, so in UTF-16 the high byte of many characters is zero, even among long comments in another
    /// script. A stray zero in an eight-bit file falls short of that.
    /// </summary>
    private static Encoding? UnmarkedUtf16(ReadOnlySpan<byte> bytes)
    {
        const int CharactersPerZero = 16;
        if (!bytes.Contains((byte)0))
        {
            return null;
        }

        int zerosFirst = 0;
        int zerosSecond = 0;
        for (int i = 0; i + 1 < bytes.Length; i += 2)
        {
            zerosFirst += bytes[i] == 0 && bytes[i + 1] != 0 ? 1 : 0;
            zerosSecond += bytes[i] != 0 && bytes[i + 1] == 0 ? 1 : 0;
        }

        if (Math.Max(zerosFirst, zerosSecond) < bytes.Length / 2.0 / CharactersPerZero)
        {
            return null;
        }

        return zerosSecond > zerosFirst ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }
}

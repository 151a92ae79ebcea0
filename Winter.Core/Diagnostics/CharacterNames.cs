using System.Text;
using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>Names the characters that word processors, web pages and other languages leave in code.</summary>
internal static class CharacterNames
{
    private const string DoubleQuote = "write a straight quote, `\"`";
    private const string SingleQuote = "write a straight quote, `'`";
    private const string Hyphen = "write `-`";

    /// <summary>What a character is called and what to do about it, where either is known.</summary>
    public static (string? Name, string? Remedy) Describe(Rune rune) => rune.Value switch
    {
        '\u201C' => ("left curly double quote", DoubleQuote),
        '\u201D' => ("right curly double quote", DoubleQuote),
        '\u201E' => ("low curly double quote", DoubleQuote),
        '\u00AB' or '\u00BB' => ("angle quote", DoubleQuote),
        '\u2033' => ("double prime", DoubleQuote),
        '\u2018' => ("left curly single quote", SingleQuote),
        '\u2019' => ("right curly single quote", SingleQuote),
        '\u201A' => ("low curly single quote", SingleQuote),
        '\u2032' => ("prime", SingleQuote),
        '\u00B4' => ("acute accent", SingleQuote),
        '`' => ("backquote", "a string is written in `\"`, and a char in `'`"),
        '\u2212' => ("Unicode minus sign", Hyphen),
        '\u2010' or '\u2011' => ("Unicode hyphen", Hyphen),
        '\u2012' => ("figure dash", Hyphen),
        '\u2013' => ("en dash", Hyphen),
        '\u2014' => ("em dash", Hyphen),
        '\u00D7' => ("multiplication sign", "write `*`"),
        '\u00B7' or '\u22C5' => ("middle dot", "write `*`"),
        '\u00F7' => ("division sign", "write `/`"),
        '\u2264' => ("less-than-or-equal sign", "write `<=`"),
        '\u2265' => ("greater-than-or-equal sign", "write `>=`"),
        '\u2260' => ("not-equal sign", "write `!=`"),
        '\u2192' => ("arrow", "write `->`"),
        '\u21D2' => ("double arrow", "write `=>`"),
        '\u2026' => ("ellipsis", "a range is written with two dots"),
        '\u00AD' => ("soft hyphen", "delete it"),
        '\u200B' => ("zero-width space", "delete it"),
        '\u200C' or '\u200D' or '\u2060' => ("zero-width joining mark", "delete it"),
        '\u200E' or '\u200F' or (>= '\u202A' and <= '\u202E') or (>= '\u2066' and <= '\u2069') =>
            ("text direction mark", "delete it"),
        '\uFFFD' => ("replacement character", "the text was damaged by a wrong encoding; save it as UTF-8"),
        >= '\uFF01' and <= '\uFF5E' => ("full-width character", $"write `{(char)(rune.Value - '\uFF01' + '!')}`"),
        ';' => ("semicolon", "nothing ends a binding or a definition, and commas separate fields"),
        _ when Rune.IsControl(rune) => ("control character", null),
        _ when NameText.IsBlank(rune) => ("invisible character", "delete it"),
        _ when Rune.IsDigit(rune) => ("digit", "a number is written with the digits 0 to 9"),
        _ when NameText.LengthOfWord(rune.ToString()) > 0 => ("combining mark", "a name starts with a letter or `_`"),
        '\u00B2' or '\u00B3' => ("superscript", "write a power as `x * x` or `pow(x, y)`"),
        _ => (null, null),
    };
}

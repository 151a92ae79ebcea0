using System.Text.RegularExpressions;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>Damages a source. Many edits swap like for like, so that the damage gets past the parser.</summary>
internal sealed partial class Mutator(Dice dice)
{
    private static readonly string[][] Families =
    [
        .. new[]
        {
            "+ - * / % & | ^ << >> ..",
            "< <= > >= == != && ||",
            "bool int8 uint8 int16 uint16 int uint int64 uint64 float double real char string opaque",
            "array varray vector tuple function",
            "a v va t a0 a1 a17 v0 v1 v127 v128 va0 a2000000000",
            "min max abs mod dot dot3 elem e0 e9 length inBounds update map fold sum iterate shuffle makeVArray pow",
            "toInt8 toUInt16 toInt32 toUInt32 toInt64 toUInt64 toFloat toDouble toBits truncateToInt codePoint",
            "let in def fn if then else match loop for while with struct data enum type import namespace extern _",
            "( ) [ ] { } , . : :: ? \\ = => -> ! ~ \" ' /* */ # \0 \uD83D \u2212 \u201C \r",
        }.Select(family => family.Split(' ')),
    ];

    private static readonly string[] Values =
        "0 1 -1 2 17 128 65536 2147483647 -2147483648 0u 255u8 9223372036854775807i64 0.5 1e39f 1e999 true 'x' \"\""
            .Split(' ');

    /// <summary>Lines and tokens, any of which shrinking may leave out.</summary>
    public Phrase Mutate(string text)
    {
        List<string> tokens = [.. Token.Matches(Comment.Replace(text, "")).Select(match => match.Value)];
        for (int edits = dice.Pick(1, 1, 1, 2, 2, 3, 8); edits > 0 && tokens.Count > 0; edits--)
        {
            int at = dice.Below(tokens.Count);
            var (removed, inserted) = Edit(tokens, at);
            tokens.RemoveRange(at, Math.Min(removed, tokens.Count - at));
            tokens.InsertRange(at, inserted);
        }

        var lines = string.Concat(tokens).Split('\n')
            .Select(line => Token.Matches(line).Select(match => Phrase.Optional($"{match.Value}")));
        return Phrase.Optional(
            $"{lines.Select((line, number) => Phrase.Optional($"{(number == 0 ? "" : "\n")}{line}"))}");
    }

    /// <summary>A word, a number or an operator, with the space before it.</summary>
    [GeneratedRegex(@"\s*(\d[\w.]*|\w+|[-<>=!&|.:]+|\S)")]
    private static partial Regex Token { get; }

    [GeneratedRegex(@"^\s*#.*", RegexOptions.Multiline)]
    private static partial Regex Comment { get; }

    private (int Removed, string[] Inserted) Edit(List<string> tokens, int at)
    {
        string[] Run() => [.. tokens.Skip(dice.Below(tokens.Count)).Take(dice.Between(1, 12))];
        return dice.Choose<(int, string[])>(
            (12, () => (1, [Alike(tokens[at], tokens)])),
            (2, () => (dice.Pick(1, 1, 2, 6), [])),
            (2, () => (dice.Below(2), [$" {dice.Pick(dice.Pick(Families))} "])),
            (1, () => (dice.Below(6), Run())),
            (1, () => (2, [.. tokens.Skip(at).Take(2).Reverse()])),
            (2, () => (tokens.Count, [tokens[at][..dice.Below(tokens[at].Length + 1)]])));
    }

    private string Alike(string token, List<string> tokens)
    {
        string word = token.TrimStart();
        string space = token[..^word.Length];
        if (Array.Find(Families, family => family.Contains(word)) is { } relatives && !dice.OneIn(4))
        {
            return space + dice.Pick(relatives);
        }

        // Names that start alike, such as those of a random program's locals, tend to be of one kind.
        return word.Length == 0 || dice.OneIn(char.IsDigit(word[0]) ? 2 : 6)
            ? space + dice.Pick(Values)
            : space + dice.Pick(tokens.FindAll(other => other.TrimStart().StartsWith(word[0]))).TrimStart();
    }
}

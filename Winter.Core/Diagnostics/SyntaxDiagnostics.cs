using System.Text;
using Winter.Text;
using static System.FormattableString;

namespace Winter.Diagnostics;

/// <summary>
/// The diagnostics of reading source: W10xx for text, W11xx for grammar, W12xx limits, W19xx warnings.
/// </summary>
internal static class SyntaxDiagnostics
{
    private const string Suffixes = "`a` for an array, `va` for a varray, `v` for a vector or `t` for a tuple";

    public static void UnexpectedCharacter(this DiagnosticBag bag, TextSpan span)
    {
        Rune.DecodeFromUtf16(span.Text, out var character, out int length);
        var (name, remedy) = CharacterNames.Describe(character);
        string shown = SourceExcerpt.IsInvisible(character) || NameText.IsBlank(character) ? "" : $" `{character}`";
        string problem = $"unexpected {name ?? "character"}{shown} (U+{character.Value:X4})";
        bag.Error("W1001", span.First(length), remedy is null ? problem : $"{problem}: {remedy}");
    }

    public static void UnclosedComment(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1002", span, "this comment is never closed: comments nest, so each `/*` needs its own `*/`");

    public static void UnclosedQuote(this DiagnosticBag bag, TextSpan span)
    {
        char quote = span.Text[0];
        string problem = $"this {(quote == '"' ? "string" : "char literal")} has no closing `{quote}`";
        int curly = span.Text.IndexOfAny(quote == '"' ? "\u201C\u201D" : "\u2018\u2019");
        bag.Error("W1003", span, curly < 0 ? problem : $"{problem}: the {Name(span.Text[curly])} does not close it");

        static string Name(char c) => $"{CharacterNames.Describe(new Rune(c)).Name} `{c}` (U+{(int)c:X4})";
    }

    public static void NotOneCharacter(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1004", span, "a char literal holds exactly one character; a string is written in double quotes");

    public static void UnknownEscape(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W1005",
        span,
        $@"unknown escape {Quoting.Code(span.Text)}: the escapes are \n, \r, \t, \\, \', \"" and \u{{...}}");

    public static void MalformedCodePoint(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1005", span, @"`\u` needs hexadecimal digits in braces, as in `\u{3A9}`");

    public static void NoSuchCodePoint(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W1006",
        span,
        $"{Quoting.Code(span.Text)} is not a character: code points run to 10FFFF, without D800 to DFFF");

    public static void MalformedNumber(this DiagnosticBag bag, TextSpan span, string problem) =>
        bag.Error("W1007", span, problem);

    public static void IntegerTooLarge(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1008", span, "this number is too large: it does not fit any integer type");

    public static void ExpectedSyntax(
        this DiagnosticBag bag,
        TextSpan span,
        IEnumerable<string> expectations,
        string found,
        IReadOnlyList<DiagnosticNote> notes) =>
        bag.Error("W1101", span, $"expected {string.Join(" or ", expectations)}, found {found}", notes);

    public static DiagnosticNote BracketNeverClosed(TextSpan span) =>
        new($"this {Quoting.Code(span.Text)} is never closed", span.ToLocation());

    public static void UnfinishedDefinition(this DiagnosticBag bag, TextSpan last) => bag.Error(
        "W1101", last.After(), $"expected more after {Quoting.Code(last.Text)}, found the next definition");

    public static void UnclosedNamespace(this DiagnosticBag bag, TextSpan brace) =>
        bag.Error("W1101", brace, "expected a `}` to close this namespace, found the end of the source");

    public static void ReservedWordAsName(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1102", span, $"{Quoting.Code(span.Text)} is a reserved word, and cannot be a name");

    public static void IfNeedsThen(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1103", span, "cannot tell where the condition ends and its branch starts: add `then` between them");

    public static void IfNeedsThreeArguments(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1104", span, "`if(...)` takes three arguments: a condition and two values");

    public static void MissingCollectionSuffix(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1105", span, $"this literal needs a suffix that touches its `]`: {Suffixes}");

    public static void UnknownCollectionSuffix(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1105", span, $"unknown suffix {Quoting.Code(span.Text)}: write {Suffixes}");

    public static void EmptyCollection(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1106", span, "a literal cannot be empty: it needs at least one element");

    public static void CountAfterSeveralElements(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1107", span, "a count in a suffix repeats one element, but this literal has several");

    public static void CountTooLarge(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W1107", span, "the count in this suffix is too large");

    public static void MixedEncodings(this DiagnosticBag bag, TextSpan span) => bag.Error(
        "W1108", span, "this file is in no one encoding, so rewriting it could damage its text: save it as UTF-8");

    public static void SourceTooLong(this DiagnosticBag bag, TextSpan span, int length, int limit) => bag.Error(
        "W1201",
        span,
        Invariant($"the source is too large: it has {length:N0} characters, and the limit is {limit:N0}"));

    public static void NestedTooDeeply(this DiagnosticBag bag, TextSpan span, int limit) =>
        bag.Error("W1202", span, Invariant($"this is nested too deeply: the limit on nesting depth is {limit}"));

    public static void TooManySyntaxErrors(this DiagnosticBag bag, TextSpan span, int limit) => bag.Error(
        "W1203", span, Invariant($"there are more than {limit} syntax errors; those from here on are not shown"));

    public static void PrecedenceDiffers(this DiagnosticBag bag, TextSpan span, string tighter, string looser) =>
        bag.Warning(
            "W1901",
            span,
            $"`{tighter}` has higher precedence than `{looser}` here, but the original Winter compiler reads them "
            + "from left to right: add parentheses");

    public static void FloatLiteralOutOfRange(this DiagnosticBag bag, TextSpan span, string type, bool isTooLarge)
    {
        var (size, result) = isTooLarge ? ("large", "infinity") : ("small", "zero");
        bag.Warning("W1902", span, $"this number is too {size} for a {type}, and becomes {result}");
    }
}

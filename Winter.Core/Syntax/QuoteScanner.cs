using System.Collections.Immutable;
using System.Globalization;
using System.Text;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Reads string and char literals, and interpolated strings.</summary>
internal sealed class QuoteScanner(ParseState state)
{
    private readonly string text = state.Source.Text;
    private readonly ImmutableArray<int>.Builder codePoints = ImmutableArray.CreateBuilder<int>();
    private int position;
    private Action<DiagnosticBag, TextSpan>? firstError;

    /// <summary>Once one string has run to the end of the source, so would any after it. They need not try.</summary>
    private bool stringsNeverClose;

    public Token Read(int start)
    {
        char quote = text[start];
        bool isString = quote == '"';
        position = start + 1;
        firstError = null;
        codePoints.Clear();

        bool spansLines = isString && !stringsNeverClose;
        while (position < text.Length && text[position] != quote && (spansLines || !IsLineBreak(position)))
        {
            codePoints.Add(text[position] == '\\' ? ReadEscape() : ReadCharacter());
        }

        if (position == text.Length || text[position] != quote)
        {
            stringsNeverClose |= isString;
            int end = state.Source.EndOfLine(start);
            return Lexer.Error(state, start, end, SyntaxDiagnostics.UnclosedQuote);
        }

        var whole = new TextSpan(state.Source, start, position + 1);
        if (firstError is not null)
        {
            return Lexer.Error(state, start, whole.End, firstError);
        }

        return isString
            ? new Token(state, TokenKind.String, start, whole.End, new StringLiteral(whole, codePoints.ToImmutable()))
            : Character(whole);
    }

    /// <summary>Reads <c>$"a {x} b"</c>, which stays on one line.</summary>
    public Token ReadInterpolated(int start)
    {
        position = start + 2;
        firstError = null;
        List<ExpressionSyntax> parts = [ReadUpToBrace()];
        while (Skip('{'))
        {
            int open = position - 1;
            if (Interpolation.ReadValue(state, ref position) is not { } value)
            {
                var (brace, end) = (new TextSpan(state.Source, open, open + 1), state.Source.EndOfLine(position));
                return Lexer.Error(state, start, end, (bag, _) => Interpolation.ReportUnclosed(state, bag, brace));
            }

            parts.AddRange(value, ReadUpToBrace());
        }

        if (!Skip('"'))
        {
            var quoted = new TextSpan(state.Source, start + 1, position);
            return Lexer.Error(state, start, position, (bag, _) => bag.UnclosedQuote(quoted));
        }

        var whole = new InterpolatedString(new TextSpan(state.Source, start, position), [.. parts]);
        return firstError is null
            ? new Token(state, TokenKind.InterpolatedString, start, position, whole)
            : Lexer.Error(state, start, position, firstError);
    }

    /// <summary>Reads the text before a value or the end, in which a doubled brace stands for itself.</summary>
    private StringLiteral ReadUpToBrace()
    {
        int start = position;
        codePoints.Clear();
        while (position < text.Length && !IsLineBreak(position) && text[position] is not '"' and var next
            && (next != '{' || text.AsSpan(position).StartsWith("{{")))
        {
            codePoints.Add(next == '\\' ? ReadEscape() : ReadCharacter());
            if (next is '{' or '}' && !Skip(next))
            {
                Fail(position - 1, TextDiagnostics.UnpairedBrace);
            }
        }

        return new StringLiteral(new TextSpan(state.Source, start, position), codePoints.ToImmutable());
    }

    private Token Character(TextSpan span) => codePoints.Count == 1
        ? new Token(state, TokenKind.Character, span.Start, span.End, new CharLiteral(span, codePoints[0]))
        : Lexer.Error(state, span.Start, span.End, (bag, place) => bag.NotOneCharacter(place));

    private bool IsLineBreak(int index) => text[index] is '\n' or '\r';

    /// <summary>
    /// Every kind of line break reads as a line feed, so a program means the same however it is saved.
    /// </summary>
    private int ReadCharacter()
    {
        if (text[position] == '\r')
        {
            position += text.AsSpan(position).StartsWith("\r\n") ? 2 : 1;
            return '\n';
        }

        Rune.DecodeFromUtf16(text.AsSpan(position), out var rune, out int length);
        position += length;
        return rune.Value;
    }

    private int ReadEscape()
    {
        int start = position++;
        int escaped = position == text.Length || IsLineBreak(position) ? 0 : ReadCharacter();
        return escaped switch
        {
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            '\\' or '\'' or '"' => escaped,
            'u' => ReadCodePoint(start),
            _ => Fail(start, (bag, span) => bag.UnknownEscape(span)),
        };
    }

    private int ReadCodePoint(int start)
    {
        bool opens = Skip('{');
        int first = position;
        while (position < text.Length && char.IsAsciiHexDigit(text[position]))
        {
            position++;
        }

        var digits = text.AsSpan(first..position);
        if (!opens || !Skip('}') || digits.IsEmpty)
        {
            return Fail(start, (bag, span) => bag.MalformedCodePoint(span));
        }

        return int.TryParse(digits, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out int value)
            && Rune.IsValid(value)
            ? value
            : Fail(start, (bag, span) => bag.NoSuchCodePoint(span));
    }

    private bool Skip(char expected)
    {
        bool found = position < text.Length && text[position] == expected;
        position += found ? 1 : 0;
        return found;
    }

    private int Fail(int start, Action<DiagnosticBag, TextSpan> report)
    {
        var span = new TextSpan(state.Source, start, position);
        firstError ??= (bag, _) => report(bag, span);
        return Rune.ReplacementChar.Value;
    }
}

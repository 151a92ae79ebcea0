using System.Buffers;
using System.Text;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// Cuts source into linked tokens. Bad text becomes an error token, which is reported only if the grammar reaches
/// it, so one slip such as a pair of curly quotes draws one error.
/// </summary>
internal sealed class Lexer
{
    private const char ByteOrderMark = '\uFEFF';

    private static readonly SearchValues<char> QuoteEnds = SearchValues.Create("\u201C\u201D\u2018\u2019\n\r");

    private readonly ParseState state;
    private readonly string text;
    private int position;
    private bool atLineStart = true;
    private QuoteScanner? quotes;

    /// <summary>
    /// Within an interpolated string, how many braces are open. The closing of the last ends the tokens.
    /// </summary>
    private int? openBraces;

    private Lexer(ParseState state)
    {
        this.state = state;
        text = state.Source.Text;
    }

    /// <summary>Gives the first token, with brackets paired and contextual keywords told from names.</summary>
    public static Token Tokenize(ParseState state) => Tokenize(state, new Lexer(state));

    /// <summary>The same for a value in an interpolated string, which ends at its brace or with its line.</summary>
    public static Token TokenizeToBrace(ParseState state, int start) =>
        Tokenize(state, new Lexer(state) { position = start, atLineStart = false, openBraces = 1 });

    private static Token Tokenize(ParseState state, Lexer lexer)
    {
        var first = lexer.Read();
        bool hasMatchOrLoop = false;
        for (var token = first; token.Kind != TokenKind.End; token = token.Next)
        {
            token.Next = lexer.Read();
            hasMatchOrLoop |= token.Kind is TokenKind.Match or TokenKind.Loop;
            if (token.Kind == TokenKind.Struct && token.Next.IsName)
            {
                state.DeclareStruct(token.Next.Kind);
            }
        }

        state.OwnWords |= OwnWord.DefinedFrom(first);
        Brackets.Pair(first);
        if (hasMatchOrLoop)
        {
            ContextualKeywords.Mark(first);
        }

        return first;
    }

    public static Token Error(ParseState state, int start, int end, Action<DiagnosticBag, TextSpan> report) =>
        new(state, TokenKind.Error, start, end, report);

    private Token Read()
    {
        int previousEnd = position;
        var token = SkipSpace() ?? (IsPastBraces() ? new Token(state, TokenKind.End, position, position) : ReadToken());
        openBraces += token.Kind == TokenKind.OpenBrace ? 1 : token.Kind == TokenKind.CloseBrace ? -1 : 0;
        token.FollowsSpace = token.Start > previousEnd;
        token.StartsLine = atLineStart;
        atLineStart = false;
        position = token.End;
        return token;
    }

    private bool IsPastBraces() => openBraces is { } open && (Peek(0) is '\n' or '\r' || (open == 1 && Peek(0) == '}'));

    private char Peek(int ahead) => position + ahead < text.Length ? text[position + ahead] : '\0';

    /// <summary>Passes white space and comments. Gives an error token for a comment that never ends.</summary>
    private Token? SkipSpace()
    {
        while (position < text.Length && !IsPastBraces())
        {
            char c = text[position];
            if (char.IsWhiteSpace(c) || c == ByteOrderMark)
            {
                atLineStart |= c is '\n' or '\r';
                position++;
            }
            else if (c == '#' || (c == '/' && Peek(1) == '/'))
            {
                int start = position;
                position = state.Source.EndOfLine(position);
                state.Comments.Add(new TextSpan(state.Source, start, position));
            }
            else if (c == '/' && Peek(1) == '*')
            {
                int start = position;
                if (!SkipBlockComment())
                {
                    return Error(state, start, text.Length, (bag, span) => bag.UnclosedComment(span.First(2)));
                }

                state.Comments.Add(new TextSpan(state.Source, start, position));
            }
            else
            {
                break;
            }
        }

        return null;
    }

    private bool SkipBlockComment()
    {
        int depth = 0;
        do
        {
            int change = (text[position], Peek(1)) switch
            {
                ('/', '*') => 1,
                ('*', '/') => -1,
                _ => 0,
            };
            atLineStart |= text[position] is '\n' or '\r';
            depth += change;
            position += change == 0 ? 1 : 2;
        }
        while (depth > 0 && position < text.Length);
        return depth == 0;
    }

    private Token ReadToken()
    {
        if (position == text.Length)
        {
            return new Token(state, TokenKind.End, position, position);
        }

        char c = text[position];
        if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(1))))
        {
            return new NumberScanner(state, position).Read();
        }

        if (c is '"' or '\'')
        {
            return (quotes ??= new QuoteScanner(state)).Read(position);
        }

        if (c == '$' && Peek(1) == '"')
        {
            return (quotes ??= new QuoteScanner(state)).ReadInterpolated(position);
        }

        return NameText.LengthOfName(text.AsSpan(position)) is > 0 and var length ? ReadWord(length) : ReadSymbol();
    }

    private Token ReadWord(int length)
    {
        var kind = KindOfWord(text.AsSpan(position, length));
        var literal = kind is TokenKind.True or TokenKind.False
            ? new BoolLiteral(new TextSpan(state.Source, position, position + length), kind == TokenKind.True)
            : null;
        return new Token(state, kind, position, position + length, literal);
    }

    private static TokenKind KindOfWord(ReadOnlySpan<char> word) => word switch
    {
        "true" => TokenKind.True,
        "false" => TokenKind.False,
        "let" => TokenKind.Let,
        "in" => TokenKind.In,
        "def" => TokenKind.Def,
        "fn" => TokenKind.Fn,
        "if" => TokenKind.If,
        "then" => TokenKind.Then,
        "else" => TokenKind.Else,
        "match" => TokenKind.Match,
        "loop" => TokenKind.Loop,
        "for" => TokenKind.For,
        "while" => TokenKind.While,
        "with" => TokenKind.With,
        "struct" => TokenKind.Struct,
        "data" => TokenKind.Data,
        "enum" => TokenKind.Enum,
        "type" => TokenKind.Type,
        "import" => TokenKind.Import,
        "namespace" => TokenKind.Namespace,
        "extern" => TokenKind.Extern,
        "constant" or "global" or "__constant" or "__global" => TokenKind.AddressSpace,
        _ => TokenKind.Name,
    };

    private Token ReadSymbol()
    {
        if (KindOfPair(text[position], Peek(1)) is var pair and not TokenKind.Error)
        {
            return new Token(state, pair, position, position + 2);
        }

        return KindOfSymbol(text[position]) is var single and not TokenKind.Error
            ? new Token(state, single, position, position + 1)
            : ReadStrayCharacter();
    }

    private Token ReadStrayCharacter()
    {
        Rune.DecodeFromUtf16(text.AsSpan(position), out _, out int length);

        // Text in curly quotes is one mistake, however many words it has.
        int end = text[position] is '\u201C' or '\u2018'
            && text.AsSpan(position + 1).IndexOfAny(QuoteEnds) is >= 0 and var distance
            && text[position + 1 + distance] == text[position] + 1
            ? position + distance + 2
            : position + length;
        return Error(state, position, end, SyntaxDiagnostics.UnexpectedCharacter);
    }

    private static TokenKind KindOfPair(char first, char second) => (first, second) switch
    {
        ('.', '.') => TokenKind.DotDot,
        (':', ':') => TokenKind.ColonColon,
        ('-', '>') => TokenKind.Arrow,
        ('=', '>') => TokenKind.FatArrow,
        ('=', '=') => TokenKind.EqualEqual,
        ('!', '=') => TokenKind.BangEqual,
        ('<', '=') => TokenKind.LessEqual,
        ('<', '<') => TokenKind.LessLess,
        ('&', '&') => TokenKind.AmpersandAmpersand,
        ('|', '|') => TokenKind.BarBar,
        _ => TokenKind.Error,
    };

    private static TokenKind KindOfSymbol(char symbol) => symbol switch
    {
        '(' => TokenKind.OpenParen,
        ')' => TokenKind.CloseParen,
        '[' => TokenKind.OpenBracket,
        ']' => TokenKind.CloseBracket,
        '{' => TokenKind.OpenBrace,
        '}' => TokenKind.CloseBrace,
        ',' => TokenKind.Comma,
        '.' => TokenKind.Dot,
        ':' => TokenKind.Colon,
        '?' => TokenKind.Question,
        '\\' => TokenKind.Backslash,
        '=' => TokenKind.Assign,
        '+' => TokenKind.Plus,
        '-' => TokenKind.Minus,
        '*' => TokenKind.Star,
        '/' => TokenKind.Slash,
        '%' => TokenKind.Percent,
        '!' => TokenKind.Bang,
        '~' => TokenKind.Tilde,
        '@' => TokenKind.At,
        '&' => TokenKind.Ampersand,
        '|' => TokenKind.Bar,
        '^' => TokenKind.Caret,
        '<' => TokenKind.Less,
        '>' => TokenKind.Greater,
        _ => TokenKind.Error,
    };
}

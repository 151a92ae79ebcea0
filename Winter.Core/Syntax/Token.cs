using Sprache;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// A token, which is also Sprache's input from that token on, and the result of reading it. Sprache's own input
/// allocates a dictionary for every character that it passes; this one advances for nothing.
/// </summary>
internal sealed class Token : IInput, IResult<Token>
{
    /// <summary>A literal's node, a bracket's partner or an error's report. One field keeps tokens small.</summary>
    private object? payload;

    public Token(ParseState state, TokenKind kind, int start, int end, object? payload = null)
    {
        State = state;
        Kind = kind;
        Start = start;
        End = end;
        Next = this;
        this.payload = payload;
    }

    public ParseState State { get; }

    public TokenKind Kind { get; }

    public int Start { get; }

    public int End { get; }

    /// <summary>The token after this one. The end of the source follows itself.</summary>
    public Token Next { get; set; }

    public bool StartsLine { get; set; }

    /// <summary>Whether white space or a comment comes just before.</summary>
    public bool FollowsSpace { get; set; }

    /// <summary>Set on a <c>match</c> or <c>loop</c> that is not a name.</summary>
    public bool IsKeyword { get; set; }

    /// <summary>Set on the <c>{</c> before the arms of a <c>match</c>.</summary>
    public bool OpensArms { get; set; }

    /// <summary>Set on an opening bracket that has a comma directly within it.</summary>
    public bool HoldsComma { get; set; }

    /// <summary>Set on the first token of a branch that has no <c>then</c>, to keep it out of the condition.</summary>
    public bool StartsBranch { get; set; }

    /// <summary>Set on a token that recovery made up, and on one before which it skipped some.</summary>
    public bool IsRepair { get; set; }

    /// <summary>Whether recovery made this token up. It has no text, and stands just after the one before.</summary>
    public bool IsMissing => Start == End && Kind != TokenKind.End;

    /// <summary>The end of the source.</summary>
    public Token Last
    {
        get
        {
            var token = this;
            while (token.Kind != TokenKind.End)
            {
                token = token.Next;
            }

            return token;
        }
    }

    /// <summary>For an opening bracket, the one that closes it, if any does.</summary>
    public Token? Closer
    {
        get => payload as Token;
        set => payload = value;
    }

    public ExpressionSyntax Literal => (ExpressionSyntax)payload!;

    public TextSpan Span => new(State.Source, Start, End);

    public ReadOnlySpan<char> Text => State.Source.Text.AsSpan(Start, End - Start);

    public bool IsName => Kind >= TokenKind.Name;

    public bool IsReserved => Kind is >= TokenKind.Let and <= TokenKind.Fn;

    public bool IsLiteral => Kind is >= TokenKind.Number and <= TokenKind.False;

    public bool IsOpener => Kind is TokenKind.OpenParen or TokenKind.OpenBracket or TokenKind.OpenBrace;

    public bool IsCloser => Kind is TokenKind.CloseParen or TokenKind.CloseBracket or TokenKind.CloseBrace;

    /// <summary>Whether this is the sign of a literal such as <c>-1</c>, should an operand start here.</summary>
    public bool IsSign => Kind is TokenKind.Minus or TokenKind.Plus && Touches(TokenKind.Number);

    /// <summary>Whether this starts C's <c>++</c>, which must not pass for two signs. <c>n++1</c> is a sum.</summary>
    public bool IsIncrement => Kind == TokenKind.Plus && Touches(TokenKind.Plus);

    /// <summary>A lone <c>+</c> does not count, since after a word that may be a name it continues a sum.</summary>
    public bool StartsExpression => IsName || IsLiteral || IsSign || Kind is TokenKind.OpenParen
        or TokenKind.OpenBracket or TokenKind.Backslash or TokenKind.Let or TokenKind.Minus or TokenKind.Bang
        or TokenKind.Tilde or TokenKind.At;

    /// <summary>Whether a variable that starts here has a type before its name.</summary>
    public bool StartsTypedName => IsName && (Next.IsName || Next.Kind is TokenKind.Less or TokenKind.ColonColon
        || (StartsTypeQuery && Next.NextOutside.IsName));

    /// <summary>Whether this is <c>typeof(</c> or <c>baseof(</c>.</summary>
    public bool StartsTypeQuery => Next.Kind == TokenKind.OpenParen && Text is "typeof" or "baseof";

    public bool StartsBinding => StartsTypedName || (IsName && Next.Kind is TokenKind.Assign or TokenKind.Comma);

    /// <summary>The next token that is not inside the brackets that this one opens.</summary>
    public Token NextOutside => (Closer ?? this).Next;

    string IInput.Source => State.Source.Text;

    char IInput.Current => State.Source.Text[Start];

    bool IInput.AtEnd => Kind == TokenKind.End;

    int IInput.Position => Start;

    int IInput.Line => State.Source.PositionOf(Start).Line;

    int IInput.Column => State.Source.PositionOf(Start).Column;

    IDictionary<object, object> IInput.Memos => State.Memos;

    Token IResult<Token>.Value => this;

    bool IResult<Token>.WasSuccessful => true;

    string IResult<Token>.Message => "";

    IEnumerable<string> IResult<Token>.Expectations => [];

    IInput IResult<Token>.Remainder => Next;

    /// <summary>For an error token, says what is wrong.</summary>
    public void Report(DiagnosticBag diagnostics) => ((Action<DiagnosticBag, TextSpan>)payload!)(diagnostics, Span);

    public bool Touches(TokenKind next) => Next.Kind == next && !Next.FollowsSpace;

    public Identifier ToIdentifier() => new(Span, IsMissing ? Identifier.Missing : State.NameOf(Text));

    /// <summary>This token and those after it, up to but without another.</summary>
    public IEnumerable<Token> UpTo(Token end)
    {
        for (var token = this; token != end && token.Kind != TokenKind.End; token = token.Next)
        {
            yield return token;
        }
    }

    /// <summary>A copy with only what the lexer and recovery know of it.</summary>
    public Token CopyFor(ParseState state) => new(state, Kind, Start, End, IsOpener ? null : payload)
    {
        StartsLine = StartsLine,
        FollowsSpace = FollowsSpace,
        IsRepair = IsRepair,
    };

    /// <summary>The span from this token to the end of <paramref name="last"/>.</summary>
    public TextSpan Through(SyntaxNode last) => Span.Through(last.Span);

    IInput IInput.Advance() => Next;

    bool IEquatable<IInput>.Equals(IInput? other) => ReferenceEquals(this, other);
}

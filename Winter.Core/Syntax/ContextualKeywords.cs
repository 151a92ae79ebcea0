namespace Winter.Syntax;

/// <summary>
/// Tells the keywords <c>match</c> and <c>loop</c> from names. What follows them cannot: <c>match(x)</c> may be a
/// call, and <c>let a = loop b = 0</c> two bindings. So each is claimed by what completes it, which no classic
/// program holds: a brace of arms, or a <c>for</c> or <c>while</c> after an operand.
/// </summary>
internal sealed class ContextualKeywords
{
    private readonly Stack<Token> brackets = new();
    private readonly Stack<Token> loops = new();
    private readonly Stack<Token> matches = new();

    /// <summary>Each <c>match</c> that reads as well as a name, such as the one in <c>match(x)</c>.</summary>
    private readonly Stack<Token> doubtfulMatches = new();

    private readonly HashSet<TokenKind> usedAsNames = [];

    /// <summary>Whether this definition has a <c>let</c> or an <c>if</c>, where one name may follow another.</summary>
    private bool allowsJuxtaposition;

    public static void Mark(Token first)
    {
        var keywords = new ContextualKeywords();
        Token? previous = null;
        Token? beforePrevious = null;
        for (var token = first; token.Kind != TokenKind.End; token = token.Next)
        {
            keywords.Visit(token, previous, beforePrevious);
            (beforePrevious, previous) = (previous, token);
        }
    }

    private void Visit(Token token, Token? previous, Token? beforePrevious)
    {
        switch (token.Kind)
        {
            case TokenKind.Match or TokenKind.Loop:
                Consider(token, previous);
                break;
            case TokenKind.OpenBrace when token.OpensArms || !IsAccountedFor(previous, beforePrevious):
                token.OpensArms = Claim(matches) || Claim(doubtfulMatches);
                break;
            case TokenKind.For or TokenKind.While when previous is not null && StartsLoopClause(token, previous):
                Claim(loops);
                break;
            case TokenKind.Let or TokenKind.If:
                allowsJuxtaposition = true;
                break;
            case TokenKind.Def:
                allowsJuxtaposition = false;
                ForgetAfter(-1);
                break;
        }

        if (token.Closer is not null)
        {
            brackets.Push(token);
        }
        else if (brackets.TryPeek(out var opener) && opener.Closer == token)
        {
            ForgetAfter(brackets.Pop().Start);
        }
    }

    private void Consider(Token word, Token? previous)
    {
        var next = word.Next;
        bool mayBeKeyword = previous?.Kind is not (TokenKind.Dot or TokenKind.ColonColon or TokenKind.Def)
            && (word.Kind == TokenKind.Loop ? StartsLoopState(next) : StartsSubject(next));
        if (!mayBeKeyword)
        {
            usedAsNames.Add(word.Kind);
        }
        else if (next.IsOpener || next.Kind is TokenKind.Minus or TokenKind.Plus)
        {
            doubtfulMatches.Push(word);
        }
        else
        {
            (word.Kind == TokenKind.Loop ? loops : matches).Push(word);

            // Where a name makes no sense, an unfinished construct is the better thing to complain of.
            word.IsKeyword = !allowsJuxtaposition && !next.StartsLine && !usedAsNames.Contains(word.Kind)
                && previous?.Kind is null or TokenKind.Colon;
        }
    }

    private static bool StartsSubject(Token token) => StartsOperand(token) && !EndsExpression(token)
        && !(token.IsName && token.Next.Kind is TokenKind.Assign or TokenKind.Comma);

    private static bool StartsOperand(Token token) => token.StartsExpression || token.Kind == TokenKind.Plus;

    private static bool StartsLoopState(Token token) =>
        token.StartsBinding && (token.Next.Kind == TokenKind.Assign || !EndsExpression(token));

    private static bool EndsExpression(Token word) => word.Kind is TokenKind.Then or TokenKind.Else
        || (word.Kind is TokenKind.For or TokenKind.While && word.Next.IsName);

    private static bool StartsLoopClause(Token word, Token previous)
    {
        bool followsOperand = previous.IsLiteral || previous.IsCloser
            || (previous.IsName && previous.Kind is not (TokenKind.If or TokenKind.Then or TokenKind.Else));
        return followsOperand && word.Next.Kind is not (TokenKind.Then or TokenKind.Else)
            && (word.Kind == TokenKind.For ? word.Next.IsName : StartsOperand(word.Next));
    }

    /// <summary>Whether a brace after these tokens belongs to a definition or a <c>with</c>.</summary>
    private static bool IsAccountedFor(Token? previous, Token? beforePrevious) =>
        previous?.Kind is TokenKind.With or TokenKind.Greater
        || beforePrevious?.Kind is TokenKind.Struct or TokenKind.Enum or TokenKind.Namespace;

    /// <summary>Makes the latest candidate within the current brackets a keyword.</summary>
    private bool Claim(Stack<Token> candidates)
    {
        int floor = brackets.TryPeek(out var opener) ? opener.Start : -1;
        if (!candidates.TryPeek(out var word) || word.Start < floor)
        {
            return false;
        }

        candidates.Pop().IsKeyword = true;
        return true;
    }

    private void ForgetAfter(int offset)
    {
        foreach (var candidates in (ReadOnlySpan<Stack<Token>>)[loops, matches, doubtfulMatches])
        {
            while (candidates.TryPeek(out var word) && word.Start > offset)
            {
                candidates.Pop();
            }
        }
    }
}

using Sprache;
using Winter.Diagnostics;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>
/// The forms of <c>if</c>: with <c>then</c>, without it, <c>if let</c> and <c>if(c, a, b)</c>. Telling them apart is
/// the one place where text is read again. Each <c>if</c> within that text is remembered, so the time stays linear.
/// </summary>
internal static class IfGrammar
{
    public static readonly Parser<ExpressionSyntax> If = new Parser<ExpressionSyntax>(ReadIf).Memoized();

    private static readonly Parser<Token> Else = Symbol(TokenKind.Else, "`else`");

    private static readonly Parser<ExpressionSyntax> Condition = ReadCondition;

    private static readonly Parser<Token?> Then = Terminals.Keyword.When(token => token.Kind == TokenKind.Then);

    private static readonly Parser<IfClause> Clause =
        from keyword in Terminals.Keyword
        from condition in Condition
        from then in Then
        from value in Expression
        from @else in Else
        select new IfClause(keyword.Span, condition, value);

    private static readonly Parser<ExpressionSyntax> Subject = input => ReadLongest((Token)input, null);

    private static readonly Parser<Token> ThenOfLet = Symbol(TokenKind.Then, "`then`");

    private static readonly Parser<IfClause> LetClause =
        from keyword in Terminals.Keyword
        from @let in Terminals.Keyword
        from pattern in MatchGrammar.Pattern
        from assign in Terminals.Assign
        from subject in Subject
        from then in ThenOfLet
        from value in Expression
        from @else in Else
        select new IfClause(keyword.Span, subject, value) { Patterns = (pattern, new WildcardPattern(@else.Span)) };

    /// <summary>The word is a name only if it has been declared as one, and no condition follows.</summary>
    public static bool IsKeyword(Token token) =>
        token.Kind == TokenKind.If && (token.Next.StartsExpression || !token.State.IsDeclared(TokenKind.If));

    private static IResult<ExpressionSyntax> ReadIf(IInput input)
    {
        var token = (Token)input;
        if (ReadCallForm(token) is { } call)
        {
            return call;
        }

        List<IfClause> clauses = new(1);
        do
        {
            var clause = TestsPattern(token.Next) ? LetClause(token) : Clause(token);
            if (!clause.WasSuccessful)
            {
                return clause.Failure<ExpressionSyntax>();
            }

            clauses.Add(clause.Value);
            token = clause.Rest();
        }
        while (IsKeyword(token) && !IsCallForm(token));
        return IfClause.Chain(clauses, Tail(token));
    }

    /// <summary>
    /// Whether this is the <c>let</c> of <c>if let</c>, and not the start of a condition such as
    /// <c>let n = f(x) in n &gt; 0</c>. After a plain name, only the word that follows the value can tell.
    /// </summary>
    private static bool TestsPattern(Token let)
    {
        var first = let.Next;
        if (let.Kind != TokenKind.Let || !first.IsName)
        {
            return let.Kind == TokenKind.Let && !first.IsReserved;
        }

        if (first.Next.Kind == TokenKind.Assign)
        {
            return Subject(first.Next.Next).Rest() is { Kind: TokenKind.Then, Next: { StartsExpression: true } next }
                && !(next.IsName && next.Next.Kind is TokenKind.Assign or TokenKind.Comma);
        }

        var last = first;
        while (last.Next.Kind == TokenKind.ColonColon)
        {
            last = last.Next.Next;
        }

        return last.Next.Kind is TokenKind.Assign or TokenKind.OpenParen && !first.StartsTypeQuery;
    }

    private static bool IsCallForm(Token keyword)
    {
        if (ReadCallForm(keyword) is not { } call)
        {
            return false;
        }

        keyword.State.Memos[keyword] = call;
        return true;
    }

    /// <summary>Reads <c>if(c, a, b)</c>, or gives null if the bracket only starts a condition.</summary>
    private static IResult<ExpressionSyntax>? ReadCallForm(Token keyword)
    {
        if (keyword.Next is not { Kind: TokenKind.OpenParen, HoldsComma: true } open)
        {
            return null;
        }

        var arguments = OperandGrammar.Arguments(open);
        if (!arguments.WasSuccessful)
        {
            return arguments.Failure<ExpressionSyntax>();
        }

        var (span, rest) = (keyword.Span.Through(arguments.Value.Span), arguments.Rest());
        bool usesTuple =
            rest.Kind is TokenKind.EqualEqual or TokenKind.BangEqual or TokenKind.Dot or TokenKind.OpenBracket;
        return arguments.Value.Items switch
        {
            [var condition, var then, var @else] when !(usesTuple && HasOwnThen(rest)) =>
                Success(new IfExpression(span, condition, then, @else), rest),
            { Length: > 1 } when !usesTuple =>
                open.Reject<ExpressionSyntax>(span, SyntaxDiagnostics.IfNeedsThreeArguments),
            _ => null,
        };
    }

    /// <summary>
    /// Whether a <c>then</c> follows that no other <c>if</c> can own, as in <c>if (x, y, z) == p then</c>.
    /// </summary>
    private static bool HasOwnThen(Token token)
    {
        while (!token.IsCloser && !token.IsReserved
            && token.Kind is not (TokenKind.If or TokenKind.Then or TokenKind.Else or TokenKind.Comma or TokenKind.End))
        {
            token = token.NextOutside;
        }

        return token.Kind == TokenKind.Then
            && token.State.OpenConditions == 0 && !token.State.IsDeclared(TokenKind.Then);
    }

    /// <summary>
    /// A condition is as long as it can be. If that leaves nothing before <c>else</c>, it has swallowed its branch
    /// as a call or a subtraction, and is read again up to where the branch starts.
    /// </summary>
    private static IResult<ExpressionSyntax> ReadCondition(IInput input)
    {
        var first = (Token)input;
        List<Token> branchStarts = [];
        var condition = ReadLongest(first, branchStarts);
        if (!condition.WasSuccessful)
        {
            return condition;
        }

        var rest = condition.Rest();
        if (rest.Kind != TokenKind.Else)
        {
            return rest.StartsExpression ? condition : rest.Expected<ExpressionSyntax>("`then`");
        }

        var atLineStart = branchStarts.FindAll(token => token.StartsLine);
        if ((atLineStart.Count > 0 ? atLineStart : branchStarts) is not [var branch])
        {
            return rest.Reject<ExpressionSyntax>(condition.Value.Span, SyntaxDiagnostics.IfNeedsThen);
        }

        branch.StartsBranch = true;
        ForgetIfsAcross(first, branch);
        return ReadLongest(first, null);
    }

    /// <summary>An <c>if</c> within the condition may have been the one to swallow the branch.</summary>
    private static void ForgetIfsAcross(Token token, Token branch)
    {
        var memos = token.State.Memos;
        while (token.Start < branch.Start)
        {
            if (memos.GetValueOrDefault(token) is IResult<ExpressionSyntax> known && known.Rest().Start <= branch.Start)
            {
                token = known.Rest();
            }
            else
            {
                memos.Remove(token);
                token = token.NextOutside;
            }
        }
    }

    private static IResult<ExpressionSyntax> ReadLongest(Token first, List<Token>? branchStarts)
    {
        var state = first.State;
        var outer = state.BranchStarts;
        state.BranchStarts = branchStarts;
        state.OpenConditions++;
        var condition = Tail(first);
        state.OpenConditions--;
        state.BranchStarts = outer;
        return condition;
    }
}

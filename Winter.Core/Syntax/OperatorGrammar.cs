using Sprache;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>
/// Operands joined by binary operators, <c>..</c> and <c>?:</c>. These are loops over a table of precedence, because
/// Sprache's <c>ChainOperator</c> takes a stack frame for each operand and a parser for each level.
/// </summary>
internal static class OperatorGrammar
{
    /// <summary>An expression that ends what is around it, so that a condition around that may end within it.</summary>
    public static readonly Parser<ExpressionSyntax> Tail = Conditional(withinAngles: false).Nested();

    public static readonly Parser<ExpressionSyntax> Expression = Enclosed(Tail);

    /// <summary>The size in a type, which ends at the first <c>&gt;</c> outside brackets.</summary>
    public static readonly Parser<ExpressionSyntax> Size = Enclosed(Conditional(withinAngles: true).Nested());

    private static readonly Parser<Token> Colon = Combinators.Symbol(TokenKind.Colon, "`:` and the other value");

    private static readonly Parser<ExpressionSyntax> Choice =
        from question in Terminals.Keyword
        from value in Expression
        from colon in Colon
        select value;

    private static Parser<ExpressionSyntax> Enclosed(Parser<ExpressionSyntax> parser) => input =>
    {
        var state = ((Token)input).State;
        var outer = state.BranchStarts;
        state.BranchStarts = null;
        var result = parser(input);
        state.BranchStarts = outer;
        return result;
    };

    private static Parser<ExpressionSyntax> Conditional(bool withinAngles) => input =>
    {
        var last = Range((Token)input, withinAngles);
        List<IfClause>? clauses = null;
        while (last.WasSuccessful && last.Rest().Kind == TokenKind.Question)
        {
            var choice = Choice(last.Remainder);
            if (!choice.WasSuccessful)
            {
                return choice;
            }

            (clauses ??= new(1)).Add(new IfClause(last.Value.Span, last.Value, choice.Value));
            last = Range(choice.Rest(), withinAngles);
        }

        last = clauses is null ? last : IfClause.Chain(clauses, last);
        return ((Token)input).State.Guesses?.Mark((Token)input, last) ?? last;
    };

    private static IResult<ExpressionSyntax> Range(Token input, bool withinAngles)
    {
        var start = Binary(input, 0, withinAngles);
        if (!start.WasSuccessful || start.Rest().Kind != TokenKind.DotDot)
        {
            return start;
        }

        var end = Binary(start.Rest().Next, 0, withinAngles);
        return end.WasSuccessful ? Success(new RangeExpression(start.Value, end.Value), end.Remainder) : end;
    }

    /// <summary>Reads the operators that bind more tightly than a level. It recurses once a level at most.</summary>
    private static IResult<ExpressionSyntax> Binary(Token input, int level, bool withinAngles)
    {
        var first = OperandGrammar.Unary(input);
        if (!first.WasSuccessful)
        {
            return first;
        }

        var (left, rest) = (first.Value, first.Rest());
        while (OperatorAt(rest) is { } op && op.Precedence() > level
            && !(withinAngles && rest.Kind == TokenKind.Greater))
        {
            if (rest.IsSign && rest.FollowsSpace)
            {
                rest.State.BranchStarts?.Add(rest);
            }

            var last = op is BinaryOperator.ShiftRight or BinaryOperator.GreaterOrEqual ? rest.Next : rest;
            var right = Binary(last.Next, op.Precedence(), withinAngles);
            if (!right.WasSuccessful)
            {
                return right;
            }

            var operation = new BinaryExpression(left, op, rest.Span.Through(last.Span), right.Value);
            rest.State.NoteGrouping(rest, operation);
            (left, rest) = (operation, right.Rest());
        }

        return rest == first.Remainder ? first : Success(left, rest);
    }

    private static BinaryOperator? OperatorAt(Token token) => token.Kind switch
    {
        _ when token.StartsBranch => null,
        TokenKind.Star => BinaryOperator.Multiply,
        TokenKind.Slash => BinaryOperator.Divide,
        TokenKind.Percent => BinaryOperator.Remainder,
        TokenKind.Plus when token.IsIncrement && !token.Next.IsSign => null,
        TokenKind.Plus => BinaryOperator.Add,
        TokenKind.Minus => BinaryOperator.Subtract,
        TokenKind.LessLess => BinaryOperator.ShiftLeft,
        TokenKind.Less => BinaryOperator.Less,
        TokenKind.LessEqual => BinaryOperator.LessOrEqual,
        TokenKind.Greater when token.Touches(TokenKind.Greater) => BinaryOperator.ShiftRight,
        TokenKind.Greater when token.Touches(TokenKind.Assign) => BinaryOperator.GreaterOrEqual,
        TokenKind.Greater => BinaryOperator.Greater,
        TokenKind.EqualEqual => BinaryOperator.Equal,
        TokenKind.BangEqual => BinaryOperator.NotEqual,
        TokenKind.Ampersand => BinaryOperator.BitwiseAnd,
        TokenKind.Caret => BinaryOperator.BitwiseXor,
        TokenKind.Bar => BinaryOperator.BitwiseOr,
        TokenKind.AmpersandAmpersand => BinaryOperator.And,
        TokenKind.BarBar => BinaryOperator.Or,
        _ => null,
    };
}

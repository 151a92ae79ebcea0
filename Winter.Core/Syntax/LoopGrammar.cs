using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Terminals;
using static Winter.Syntax.TypeGrammar;

namespace Winter.Syntax;

/// <summary><c>loop ... for</c> and <c>loop ... while</c>.</summary>
internal static class LoopGrammar
{
    private static readonly Parser<Token> In = Symbol(TokenKind.In, "`in`");
    private static readonly Parser<Token> Colon = Symbol(TokenKind.Colon, "`:` and the body of the loop");

    private static readonly Parser<Listed<LoopVariable>> State = (
        from variable in Local
        from assign in Assign
        from initial in Expression
        select new LoopVariable(variable, initial)).SeparatedBy(TokenKind.Comma);

    private static readonly Parser<Clause> While =
        from keyword in Symbol(TokenKind.While, "`while`")
        from condition in Expression
        select new Clause(null, condition);

    private static readonly Parser<Token?> Reverse = Keyword.When(IsReverse);

    private static readonly Parser<Clause?> Limit = While.When(token => token.Kind == TokenKind.While);

    private static readonly Parser<Clause> For =
        from keyword in Symbol(TokenKind.For, "`for`")
        from item in Local
        from @in in In
        from reverse in Reverse
        from sequence in Expression
        from limit in Limit
        select new Clause(item, sequence, reverse is not null, limit?.Control);

    private static readonly Parser<Clause> ForOrWhile = For.XOr(While);

    public static readonly Parser<ExpressionSyntax> Loop =
        from keyword in Keyword
        from state in State
        from clause in ForOrWhile
        from colon in Colon
        from body in Expression
        select clause.Item is null
            ? new WhileLoop(keyword.Through(body), state.Items, clause.Control, body)
            : (ExpressionSyntax)new ForLoop(keyword.Through(body), state.Items, clause.Item, clause.Control, body)
            {
                IsReversed = clause.IsReversed,
                Condition = clause.Limit,
            };

    /// <summary>
    /// Whether this is <c>reverse</c> before something that cannot follow a name. Before a <c>(</c> or a <c>-</c> it is
    /// read as a name, and the binder decides.
    /// </summary>
    private static bool IsReverse(Token token) => token.Text is "reverse" && token.Next.Kind switch
    {
        TokenKind.OpenParen or TokenKind.Minus or TokenKind.Plus or TokenKind.While or TokenKind.With => false,
        TokenKind.OpenBracket => CollectionGrammar.IsLiteral(token.Next),
        _ => token.Next.StartsExpression,
    };

    /// <summary>An item and its sequence, or else a condition.</summary>
    private sealed record Clause(
        VariableSyntax? Item, ExpressionSyntax Control, bool IsReversed = false, ExpressionSyntax? Limit = null);
}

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
        from variable in Variable
        from assign in Assign
        from initial in Expression
        select new LoopVariable(variable, initial)).SeparatedBy(TokenKind.Comma);

    private static readonly Parser<Clause> For =
        from keyword in Symbol(TokenKind.For, "`for`")
        from item in Variable
        from @in in In
        from sequence in Expression
        select new Clause(item, sequence);

    private static readonly Parser<Clause> While =
        from keyword in Symbol(TokenKind.While, "`while`")
        from condition in Expression
        select new Clause(null, condition);

    private static readonly Parser<Clause> ForOrWhile = For.XOr(While);

    public static readonly Parser<ExpressionSyntax> Loop =
        from keyword in Keyword
        from state in State
        from clause in ForOrWhile
        from colon in Colon
        from body in Expression
        select clause.Item is null
            ? new WhileLoop(keyword.Through(body), state.Items, clause.Control, body)
            : (ExpressionSyntax)new ForLoop(keyword.Through(body), state.Items, clause.Item, clause.Control, body);

    /// <summary>An item and its sequence, or else a condition.</summary>
    private sealed record Clause(VariableSyntax? Item, ExpressionSyntax Control);
}

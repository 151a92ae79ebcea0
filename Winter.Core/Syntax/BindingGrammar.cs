using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Terminals;
using static Winter.Syntax.TypeGrammar;

namespace Winter.Syntax;

/// <summary>The expressions that give values to names: <c>let</c>, lambdas and <c>with</c>.</summary>
internal static class BindingGrammar
{
    private static readonly Parser<Token> In = Symbol(TokenKind.In, "another binding or `in`");

    private static readonly Parser<Token> Arrow = Symbol(TokenKind.Arrow, "`->`").XOr(Symbol(TokenKind.Colon, "`:`"));

    private static readonly Parser<Listed<VariableSyntax>> Variables = Local.SeparatedBy(TokenKind.Comma);

    private static readonly Parser<BindingSyntax> NewValue =
        from variables in Variables
        from assign in Assign
        from value in Expression
        select new BindingSyntax(variables.Items, value);

    private static readonly Parser<BindingSyntax> OnlyUse =
        from keyword in Keyword
        from name in NameUse
        select new BindingSyntax([new(keyword.Through(name), null, name.Name.Last) { IsUsed = true }], name);

    private static readonly Parser<BindingSyntax> Binding =
        input => IsOnlyUse((Token)input) ? OnlyUse(input) : NewValue(input);

    /// <summary>Bindings need nothing between them, because a name never continues an expression.</summary>
    private static readonly Parser<Listed<BindingSyntax>> Bindings =
        Binding.While(token => token.StartsBinding || (token.IsReserved && token.Next.Kind == TokenKind.Assign));

    public static readonly Parser<ExpressionSyntax> Let =
        from keyword in Keyword
        from bindings in Bindings
        from @in in In
        from body in Tail
        select new LetExpression(keyword.Through(body), bindings.Items, body);

    public static readonly Parser<ExpressionSyntax> Lambda =
        from backslash in Keyword
        from parameters in Parameters
        from attributes in Attributes
        from returnType in OptionalType
        from arrow in Arrow
        from body in Expression
        select new LambdaExpression(backslash.Through(body), parameters.Items, returnType, body)
        {
            Attributes = attributes.ToAttributes(),
        };

    private static readonly Parser<FieldUpdate> Update =
        from name in Name
        from assign in Assign
        from value in Expression
        select new FieldUpdate(name.ToIdentifier(), value);

    public static readonly Parser<Listed<FieldUpdate>> Updates = Update.Within(TokenKind.OpenBrace, "`{`");

    /// <summary>
    /// Whether this is <c>use v</c> with no value. In <c>use a b = 1</c>, <c>a</c> is the type of <c>b</c>, unless
    /// <c>b</c> starts a line.
    /// </summary>
    private static bool IsOnlyUse(Token token) => IsUse(token) && token.Next.Next is var after
        && (after.Kind == TokenKind.In
            || (after.IsName && (after.StartsLine || after.Next.Kind is not (TokenKind.Assign or TokenKind.Comma))));
}

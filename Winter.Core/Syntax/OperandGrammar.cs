using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Results;
using static Winter.Syntax.Terminals;

namespace Winter.Syntax;

/// <summary>An operand: a primary expression, with its unary operators, calls, indices and members.</summary>
internal static class OperandGrammar
{
    public static readonly Parser<Listed<ExpressionSyntax>> Arguments =
        Expression.Within(TokenKind.OpenParen, "`(`", mayBeEmpty: true);

    public static readonly Parser<ExpressionSyntax> Unary =
        input => IsUnaryOperator((Token)input) ? Prefixed!(input) : Raised(input);

    private static readonly Parser<ExpressionSyntax> NestedUnary = Unary.Nested();

    private static readonly Parser<ExpressionSyntax> Prefixed =
        from symbol in Keyword
        from operand in IsUnaryOperator(symbol.Next) ? NestedUnary : Unary
        select new UnaryExpression(symbol.Through(operand), UnaryOperatorOf(symbol), operand);

    private static readonly Parser<ExpressionSyntax> Parenthesized =
        from list in Expression.Within(TokenKind.OpenParen, "`(`")
        select list.Items is [var inner]
            ? new ParenthesizedExpression(list.Span, inner)
            : (ExpressionSyntax)new CollectionExpression(list.Span, CollectionKind.Tuple, list.Items);

    private static readonly Parser<ExpressionSyntax> Primary = Choose("an expression", PrimaryAt);

    private static readonly Parser<Token> CloseBracket = Symbol(TokenKind.CloseBracket, "`]`");

    private static readonly Parser<Listed<ExpressionSyntax>> Index =
        from open in Keyword
        from index in Expression
        from close in CloseBracket
        select new Listed<ExpressionSyntax>(open, [index], close);

    private static Parser<ExpressionSyntax>? PrimaryAt(Token token) => token switch
    {
        { Kind: TokenKind.Name } => NameUse,
        { IsLiteral: true } or { IsSign: true } => Literal,
        { Kind: TokenKind.OpenParen } => Parenthesized,
        { Kind: TokenKind.OpenBracket } => CollectionGrammar.Collection,
        { Kind: TokenKind.Let } => BindingGrammar.Let,
        { Kind: TokenKind.Backslash } => BindingGrammar.Lambda,
        { Kind: TokenKind.If } when IfGrammar.IsKeyword(token) => IfGrammar.If,
        { Kind: TokenKind.Match, IsKeyword: true } => MatchGrammar.Match,
        { Kind: TokenKind.Loop, IsKeyword: true } => LoopGrammar.Loop,
        { Kind: TokenKind.Then or TokenKind.Else } when IsStrayKeyword(token) => null,
        { IsName: true } => NameUse,
        _ => null,
    };

    /// <summary>In a formula, <c>^</c> binds more tightly than a sign before it, and groups to the right.</summary>
    private static IResult<ExpressionSyntax> Raised(IInput input)
    {
        var result = Postfixed(input);
        return result.WasSuccessful && result.Rest() is var caret && IsPower(caret)
            ? Extend(
                result.Value,
                NestedUnary(caret.Next),
                (x, exponent) => new BinaryExpression(x, BinaryOperator.BitwiseXor, caret.Span, exponent))
            : result;
    }

    private static bool IsPower(Token token) => token.Kind == TokenKind.Caret && token.State.Source.IsFormula;

    private static IResult<ExpressionSyntax> Postfixed(IInput input)
    {
        var result = Primary(input);
        while (result.WasSuccessful && Postfix(result.Value, result.Rest()) is { } longer)
        {
            result = longer;
        }

        return result;
    }

    private static IResult<ExpressionSyntax>? Postfix(ExpressionSyntax target, Token token) => token.Kind switch
    {
        TokenKind.OpenParen when !token.StartsBranch => Call(target, token),
        TokenKind.OpenBracket when !CollectionGrammar.IsLiteral(token) => Extend(
            target, Index(token), (x, index) => new IndexExpression(x.Span.Through(index.Span), x, index.Items[0])),
        TokenKind.Dot => Extend(target, NameUse(token.Next), (x, member) => new MemberExpression(x, member.Name)),
        TokenKind.With when token.Next is { Kind: TokenKind.OpenBrace, OpensArms: false } => Extend(
            target,
            BindingGrammar.Updates(token.Next),
            (x, updates) => new WithExpression(x.Span.Through(updates.Span), x, updates.Items)),
        _ => null,
    };

    private static IResult<ExpressionSyntax> Call(ExpressionSyntax callee, Token open)
    {
        if (open.StartsLine)
        {
            open.State.BranchStarts?.Add(open);
        }

        return Extend(
            callee, Arguments(open), (f, list) => new CallExpression(f.Span.Through(list.Span), f, list.Items));
    }

    private static IResult<ExpressionSyntax> Extend<T>(
        ExpressionSyntax target, IResult<T> postfix, Func<ExpressionSyntax, T, ExpressionSyntax> apply)
        where T : class => postfix.WasSuccessful
            ? Success(apply(target, postfix.Value), postfix.Remainder)
            : postfix.Failure<ExpressionSyntax>();

    /// <summary>The sign of a number is part of the literal, so <c>-2.0.abs</c> is 2.</summary>
    private static bool IsUnaryOperator(Token token) => (!token.IsSign || IsPower(token.Next.Next))
        && !token.IsIncrement
        && token.Kind is TokenKind.Minus or TokenKind.Plus or TokenKind.Bang or TokenKind.Tilde or TokenKind.At;

    private static UnaryOperator UnaryOperatorOf(Token symbol) => symbol.Kind switch
    {
        TokenKind.Minus => UnaryOperator.Negate,
        TokenKind.Bang => UnaryOperator.Not,
        TokenKind.Plus => UnaryOperator.Plus,
        TokenKind.At => UnaryOperator.Convert,
        _ => UnaryOperator.Complement,
    };

    /// <summary>
    /// <c>then</c> and <c>else</c> are valid names, but far more often a sign that an operand is missing.
    /// </summary>
    private static bool IsStrayKeyword(Token word) => !word.State.IsDeclared(word.Kind) && word.Next.StartsExpression;
}

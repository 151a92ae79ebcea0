using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.OperatorGrammar;
using static Winter.Syntax.Terminals;

namespace Winter.Syntax;

/// <summary><c>match</c> and its patterns.</summary>
internal static class MatchGrammar
{
    private static readonly Parser<Token> FatArrow = Symbol(TokenKind.FatArrow, "`=>`");

    private static readonly Parser<Token> TupleSuffix =
        Choose("`t` just after the `]`", token => token is { Text: "t", FollowsSpace: false } ? Keyword : null);

    public static readonly Parser<PatternSyntax> Pattern = Choose("a pattern", token => token switch
    {
        { Kind: TokenKind.Else } or { Text: "_" } => Wildcard,
        { IsName: true } => Named,
        { Kind: TokenKind.InterpolatedString } => null,
        { IsLiteral: true } or { IsSign: true } => Constant,
        { Kind: TokenKind.OpenParen } => Parenthesized,
        { Kind: TokenKind.OpenBracket } => Bracketed,
        _ => null,
    }).Nested();

    private static readonly Parser<PatternSyntax> Wildcard =
        from word in Keyword
        select new WildcardPattern(word.Span);

    private static readonly Parser<PatternSyntax> Constant =
        from literal in Literal
        select new LiteralPattern(literal);

    private static readonly Parser<Listed<PatternSyntax>?> Fields =
        Pattern.Within(TokenKind.OpenParen, "`(`", mayBeEmpty: true).When(token => token.Kind == TokenKind.OpenParen);

    private static readonly Parser<PatternSyntax> Named =
        from path in NameUse
        from fields in Fields
        select fields is null
            ? new NamePattern(path.Name)
            : (PatternSyntax)new ConstructorPattern(path.Span.Through(fields.Span), path.Name, fields.Items);

    private static readonly Parser<PatternSyntax> Parenthesized =
        from list in Pattern.Within(TokenKind.OpenParen, "`(`")
        select list.Items is [var inner] ? inner : new TuplePattern(list.Span, list.Items);

    private static readonly Parser<PatternSyntax> Bracketed =
        from list in Pattern.Within(TokenKind.OpenBracket, "`[`")
        from suffix in TupleSuffix
        select new TuplePattern(list.Span.Through(suffix.Span), list.Items);

    private static readonly Parser<Listed<MatchArm>> Arms = (
        from pattern in Pattern
        from arrow in FatArrow
        from body in Expression
        select new MatchArm(pattern, body)).Within(TokenKind.OpenBrace, "`{` and the arms of the `match`");

    public static readonly Parser<ExpressionSyntax> Match =
        from keyword in Keyword
        from subject in Expression
        from arms in Arms
        select new MatchExpression(keyword.Span.Through(arms.Span), subject, arms.Items);
}

using System.Collections.Immutable;
using Sprache;
using Winter.Diagnostics;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.Results;

namespace Winter.Syntax;

/// <summary>The smallest parsers: names, literals, and the symbols that several parts of the grammar share.</summary>
internal static class Terminals
{
    /// <summary>The token for which a parser was chosen, and which so needs no second look.</summary>
    public static readonly Parser<Token> Keyword = input => (Token)input;

    public static readonly Parser<Token> Assign = Symbol(TokenKind.Assign, "`=`");

    /// <summary>A name where something is given it.</summary>
    public static readonly Parser<Token> Name = input =>
    {
        var token = (Token)input;
        if (!token.IsName)
        {
            return NotAName<Token>(token);
        }

        token.State.Declare(token.Kind);
        return token;
    };

    /// <summary>A name where it is used, with any namespaces before it.</summary>
    public static readonly Parser<NameExpression> NameUse = input =>
    {
        var token = (Token)input;
        ImmutableArray<Identifier>.Builder? qualifiers = null;
        for (; token.IsName && token.Next.Kind == TokenKind.ColonColon; token = token.Next.Next)
        {
            (qualifiers ??= ImmutableArray.CreateBuilder<Identifier>(1)).Add(token.ToIdentifier());
        }

        return token.IsName
            ? Success(new NameExpression(new(qualifiers?.DrainToImmutable() ?? [], token.ToIdentifier())), token.Next)
            : NotAName<NameExpression>(token);
    };

    /// <summary>A literal of one token, or a number and the sign that touches it.</summary>
    public static readonly Parser<ExpressionSyntax> Literal = input =>
    {
        var token = (Token)input;
        return token.IsLiteral ? Success(token.Literal, token.Next) : Success(Signed(token), token.Next.Next);
    };

    private static readonly Parser<Token> AttributeName = Choose(
        "`noinline` or `opencl_noinline`", token => token.Text is "noinline" or "opencl_noinline" ? Keyword : null);

    /// <summary>What may follow the parameters of a function or a lambda, such as <c>!noinline</c>.</summary>
    public static readonly Parser<Listed<Token>> Attributes = (
        from bang in Keyword
        from name in AttributeName
        select name).While(token => token.Kind == TokenKind.Bang);

    public static FunctionAttributes ToAttributes(this Listed<Token> names) => names.Items.Aggregate(
        FunctionAttributes.None,
        (all, name) =>
            all | (name.Text is "noinline" ? FunctionAttributes.NoInline : FunctionAttributes.OpenClNoInline));

    private static ExpressionSyntax Signed(Token sign)
    {
        var number = sign.Next.Literal;
        var span = sign.Through(number);
        return (sign.Kind, number) switch
        {
            (TokenKind.Minus, IntegerLiteral whole) => whole with { Span = span, Value = -whole.Value },
            (TokenKind.Minus, FloatLiteral real) => new FloatLiteral(span, -real.AsDouble, -real.AsFloat, real.Suffix),
            _ => number with { Span = span },
        };
    }

    /// <summary>
    /// A <c>def</c> that starts a line is more likely the next definition than an attempt at a name, and so for an
    /// <c>in</c> that has a word after it.
    /// </summary>
    private static IResult<T> NotAName<T>(Token token) =>
        token.IsReserved && !token.StartsLine && !(token.Kind == TokenKind.In && token.Next.IsName)
            ? token.Reject<T>(token.Span, SyntaxDiagnostics.ReservedWordAsName)
            : token.Expected<T>("a name");
}

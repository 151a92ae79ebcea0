using System.Collections.Immutable;
using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.Terminals;

namespace Winter.Syntax;

/// <summary>Types, and the variables that they may precede.</summary>
internal static class TypeGrammar
{
    private static readonly Parser<Token> OpenAngle = Symbol(TokenKind.Less, "`<`");
    private static readonly Parser<Token> CloseAngle = Symbol(TokenKind.Greater, "`>`");
    private static readonly Parser<Token> CloseParen = Symbol(TokenKind.CloseParen, "`)`");
    private static readonly Parser<Token> CommaBeforeSize = Symbol(TokenKind.Comma, "`,` and the number of elements");

    private static readonly Parser<TypeSyntax> Bare = Choose("a type", token => token switch
    {
        { IsName: false } => null,
        { Next.Kind: TokenKind.Less, Text: "array" or "vector" } => Sized,
        { StartsTypeQuery: true } => token.Text is "typeof" ? TypeOf : BaseOf,
        _ => Named,
    }).Nested();

    /// <summary>A type, after any words such as <c>global</c>, which mean nothing here.</summary>
    public static readonly Parser<TypeSyntax> Type = input => Bare(SkipAddressSpaces(input, next => next.IsName));

    /// <summary>A type before a name. In <c>global x</c>, the first word is itself the type.</summary>
    public static readonly Parser<TypeSyntax> TypeOfName =
        input => Bare(SkipAddressSpaces(input, next => next.StartsTypedName));

    public static readonly Parser<TypeSyntax?> OptionalType = Type.When(token => token.IsName);

    private static readonly Parser<TypeSyntax> Size =
        from size in OperatorGrammar.Size
        select new SizeSyntax(size);

    private static readonly Parser<TypeSyntax> Argument = input => StartsSize((Token)input) ? Size(input) : Type(input);

    private static readonly Parser<Listed<TypeSyntax>?> Arguments =
        Argument.Within(TokenKind.Less, "`<`").When(token => token.Kind == TokenKind.Less);

    private static readonly Parser<TypeSyntax> Named =
        from path in NameUse
        from arguments in Arguments
        select new NamedTypeSyntax(path.Span.Through(arguments?.Span ?? path.Span), path.Name, arguments?.Items ?? []);

    private static readonly Parser<TypeSyntax> Sized =
        from name in Keyword
        from open in OpenAngle
        from element in Type
        from comma in CommaBeforeSize
        from size in OperatorGrammar.Size
        from close in CloseAngle
        select new SizedTypeSyntax(name.Span.Through(close.Span), KindOf(name), element, size);

    private static readonly Parser<TypeSyntax> TypeOf =
        from keyword in Keyword
        from open in Keyword
        from value in OperatorGrammar.Expression
        from close in CloseParen
        select new TypeOfSyntax(keyword.Span.Through(close.Span), value);

    private static readonly Parser<TypeSyntax> BaseOf =
        from keyword in Keyword
        from open in Keyword
        from type in Type
        from close in CloseParen
        select new BaseOfSyntax(keyword.Span.Through(close.Span), type);

    public static readonly Parser<VariableSyntax> Variable =
        from type in TypeOfName.When(token => token.StartsTypedName || IsTypeOfReservedWord(token))
        from name in Name
        select new VariableSyntax(type?.Span.Through(name.Span) ?? name.Span, type, name.ToIdentifier());

    private static readonly Parser<VariableSyntax> Used =
        from keyword in Keyword
        from variable in Variable
        select variable with { Span = keyword.Through(variable), IsUsed = true };

    /// <summary>A variable inside a function, which may have <c>use</c> before it.</summary>
    public static readonly Parser<VariableSyntax> Local = input => IsUse((Token)input) ? Used(input) : Variable(input);

    public static readonly Parser<Listed<VariableSyntax>> Parameters =
        Local.Within(TokenKind.OpenParen, "`(` and the parameters", mayBeEmpty: true);

    public static readonly Parser<Listed<GenericParameter>?> TypeParameters = (
        from @class in NameUse.When(token => token.StartsTypedName)
        from name in Name
        select Declared(@class?.Name, name)).Within(TokenKind.Less, "`<`").When(token => token.Kind == TokenKind.Less);

    public static ImmutableArray<Identifier> ToIdentifiers(this Listed<GenericParameter>? parameters) =>
        parameters is null ? [] : ImmutableArray.CreateRange(parameters.Items, parameter => parameter.Name);

    public static ImmutableArray<QualifiedName?> Classes(this Listed<GenericParameter>? parameters) =>
        parameters is null ? [] : ImmutableArray.CreateRange(parameters.Items, parameter => parameter.Class);

    /// <summary>In <c>use v</c> the first word is a type, if the source defines one of that name.</summary>
    public static bool IsUse(Token token) => token is { Text: "use", Next.IsName: true }
        && (token.Next.StartsTypedName || !token.State.OwnWords.HasFlag(OwnWords.UseType));

    private static GenericParameter Declared(QualifiedName? @class, Token name)
    {
        name.State.OwnWords |= OwnWord.OfType(name.Text);
        return new GenericParameter(@class, name.ToIdentifier());
    }

    /// <summary>A name alone may be a type or a constant, which is for the binder to say.</summary>
    private static bool StartsSize(Token token)
    {
        if (token.StartsTypeQuery)
        {
            return token.State.OwnWords.HasFlag(OwnWord.OfFunction(token.Text));
        }

        while (token.IsName && token.Next.Kind == TokenKind.ColonColon)
        {
            token = token.Next.Next;
        }

        return token.IsName
            ? token.Next.Kind is (>= TokenKind.Plus and <= TokenKind.Percent) or TokenKind.LessLess or TokenKind.Dot
                or TokenKind.OpenParen or TokenKind.OpenBracket
            : token.Kind is TokenKind.Number or TokenKind.Minus or TokenKind.OpenParen;
    }

    private static CollectionKind KindOf(Token name) =>
        name.Text is "array" ? CollectionKind.Array : CollectionKind.Vector;

    /// <summary>Reading on in <c>(int fn)</c> leads to the error that says why the word will not do.</summary>
    private static bool IsTypeOfReservedWord(Token token) => token.IsName && token.Next.IsReserved
        && token.Next.Next.Kind is TokenKind.Comma or TokenKind.CloseParen or TokenKind.Assign;

    private static Token SkipAddressSpaces(IInput input, Func<Token, bool> startsType)
    {
        var token = (Token)input;
        while (token.Kind == TokenKind.AddressSpace && startsType(token.Next))
        {
            token = token.Next;
        }

        return token;
    }

    internal sealed record GenericParameter(QualifiedName? Class, Identifier Name);
}

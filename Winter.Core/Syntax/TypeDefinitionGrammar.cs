using Sprache;
using static Winter.Syntax.Combinators;
using static Winter.Syntax.Terminals;
using static Winter.Syntax.TypeGrammar;

namespace Winter.Syntax;

/// <summary>The definitions of types: <c>struct</c>, <c>data</c>, <c>enum</c>, <c>type</c> and <c>class</c>.</summary>
internal static class TypeDefinitionGrammar
{
    private static readonly Parser<Token> FieldName = Name.Named("the name of the field after its type");

    private static readonly Parser<FieldSyntax> Field =
        from type in TypeOfName
        from name in FieldName
        select new FieldSyntax(type, name.ToIdentifier());

    private static readonly Parser<Listed<FieldSyntax>> Fields =
        Field.Within(TokenKind.OpenBrace, "`{` and the fields", mayBeEmpty: true);

    public static readonly Parser<DefinitionSyntax> Struct =
        from keyword in Keyword
        from name in Name
        from typeParameters in TypeParameters
        from fields in Fields
        select new StructDefinition(
            keyword.Span.Through(fields.Span), name.ToIdentifier(), typeParameters.ToIdentifiers(), fields.Items)
        {
            Classes = typeParameters.Classes(),
        };

    private static readonly Parser<Listed<FieldSyntax>?> CaseFields =
        Field.Within(TokenKind.OpenParen, "`(`", mayBeEmpty: true).When(token => token.Kind == TokenKind.OpenParen);

    private static readonly Parser<Listed<CaseSyntax>> Cases = (
        from name in Name
        from fields in CaseFields
        select new CaseSyntax(name.Span.Through(fields?.Span ?? name.Span), name.ToIdentifier(), fields?.Items ?? []))
        .SeparatedBy(TokenKind.Bar);

    /// <summary>Cases on lines of their own may each start with a bar.</summary>
    private static readonly Parser<IOption<Token>> LeadingBar = Symbol(TokenKind.Bar, "`|`").Optional();

    public static readonly Parser<DefinitionSyntax> Data =
        from keyword in Keyword
        from name in Name
        from typeParameters in TypeParameters
        from assign in Assign
        from bar in LeadingBar
        from cases in Cases
        select new DataDefinition(
            keyword.Through(cases.Items[^1]), name.ToIdentifier(), typeParameters.ToIdentifiers(), cases.Items)
        {
            Classes = typeParameters.Classes(),
        };

    private static readonly Parser<ExpressionSyntax?> MemberValue = (
        from assign in Assign
        from value in OperatorGrammar.Expression
        select value).When(token => token.Kind == TokenKind.Assign);

    private static readonly Parser<Listed<EnumMemberSyntax>> Members = (
        from name in Name
        from value in MemberValue
        select new EnumMemberSyntax(name.Span.Through(value?.Span ?? name.Span), name.ToIdentifier(), value))
        .Within(TokenKind.OpenBrace, "`{` and the members");

    private static readonly Parser<TypeSyntax?> EnumBase = (
        from colon in Keyword
        from type in TypeGrammar.Type
        select type).When(token => token.Kind == TokenKind.Colon);

    public static readonly Parser<DefinitionSyntax> Enum =
        from keyword in Keyword
        from name in Name
        from type in EnumBase
        from members in Members
        select new EnumDefinition(keyword.Span.Through(members.Span), name.ToIdentifier(), type, members.Items);

    public static readonly Parser<DefinitionSyntax> Alias =
        from keyword in Keyword
        from name in Name
        from typeParameters in TypeParameters
        from assign in Assign
        from type in TypeGrammar.Type
        select new AliasDefinition(keyword.Through(type), name.ToIdentifier(), typeParameters.ToIdentifiers(), type)
        {
            Classes = typeParameters.Classes(),
        };

    private static readonly Parser<Listed<TypeSyntax>> ClassMembers = TypeGrammar.Type.SeparatedBy(TokenKind.Bar);

    public static readonly Parser<DefinitionSyntax> Class =
        from keyword in Keyword
        from name in Name
        from assign in Assign
        from bar in LeadingBar
        from members in ClassMembers
        select new ClassDefinition(keyword.Through(members.Items[^1]), name.ToIdentifier(), members.Items);
}

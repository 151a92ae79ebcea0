using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

internal abstract record DefinitionSyntax(TextSpan Span) : SyntaxNode(Span)
{
    /// <summary>For each generic parameter, the class that stands before it, as in <c>&lt;Real T&gt;</c>.</summary>
    public ImmutableArray<QualifiedName?> Classes { get; init; } = [];

    /// <summary>Whether it is a type with a mistake in it, which may have more members than are listed.</summary>
    public bool IsPartial { get; init; }
}

/// <summary>
/// Stands for a definition that could not be repaired, or follows one that was. It lists the words that the text may
/// have defined (its own name first, then any fields or cases), so that uses of them draw no further errors.
/// </summary>
internal sealed record BrokenDefinition(TextSpan Span, ImmutableArray<Identifier> Names) : DefinitionSyntax(Span)
{
    /// <summary>Whether it is an import, which may have defined any name.</summary>
    public bool IsImport { get; init; }
}

/// <summary>A <c>def</c>. An <c>extern def</c> has no body, and always has a return type.</summary>
internal sealed record FunctionDefinition(
    TextSpan Span,
    Identifier Name,
    ImmutableArray<Identifier> TypeParameters,
    ImmutableArray<VariableSyntax> Parameters,
    FunctionAttributes Attributes,
    TypeSyntax? ReturnType,
    ExpressionSyntax? Body) : DefinitionSyntax(Span);

[Flags]
internal enum FunctionAttributes
{
    None = 0,
    NoInline = 1,
    OpenClNoInline = 2,
}

internal sealed record ConstantDefinition(TextSpan Span, TypeSyntax? Type, Identifier Name, ExpressionSyntax Value)
    : DefinitionSyntax(Span);

internal sealed record StructDefinition(
    TextSpan Span, Identifier Name, ImmutableArray<Identifier> TypeParameters, ImmutableArray<FieldSyntax> Fields)
    : DefinitionSyntax(Span);

internal sealed record FieldSyntax(TypeSyntax Type, Identifier Name) : SyntaxNode(Type.Span.Through(Name.Span));

/// <summary><c>data Option&lt;T&gt; = Some(T value) | None</c>.</summary>
internal sealed record DataDefinition(
    TextSpan Span, Identifier Name, ImmutableArray<Identifier> TypeParameters, ImmutableArray<CaseSyntax> Cases)
    : DefinitionSyntax(Span);

internal sealed record CaseSyntax(TextSpan Span, Identifier Name, ImmutableArray<FieldSyntax> Fields)
    : SyntaxNode(Span);

internal sealed record EnumDefinition(
    TextSpan Span, Identifier Name, TypeSyntax? Base, ImmutableArray<EnumMemberSyntax> Members)
    : DefinitionSyntax(Span);

/// <summary>A member of an enum. Without a value, it is one more than the member before.</summary>
internal sealed record EnumMemberSyntax(TextSpan Span, Identifier Name, ExpressionSyntax? Value) : SyntaxNode(Span);

/// <summary><c>type vec3 = vector&lt;float, 3&gt;</c>.</summary>
internal sealed record AliasDefinition(
    TextSpan Span, Identifier Name, ImmutableArray<Identifier> TypeParameters, TypeSyntax Type)
    : DefinitionSyntax(Span);

/// <summary><c>class Real = float | double</c>. A member is a type or another class.</summary>
internal sealed record ClassDefinition(TextSpan Span, Identifier Name, ImmutableArray<TypeSyntax> Members)
    : DefinitionSyntax(Span);

/// <summary><c>literals float</c> or <c>literals double</c>: the type of the file's unsuffixed literals.</summary>
internal sealed record LiteralsDefinition(TextSpan Span, bool AreDouble) : DefinitionSyntax(Span);

internal sealed record ImportDefinition(TextSpan Span, string Path, TextSpan PathSpan) : DefinitionSyntax(Span);

internal sealed record NamespaceDefinition(TextSpan Span, Identifier Name, ImmutableArray<DefinitionSyntax> Definitions)
    : DefinitionSyntax(Span);

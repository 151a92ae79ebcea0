using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>A type as written. Qualifiers such as <c>global</c> mean nothing, and are dropped.</summary>
internal abstract record TypeSyntax(TextSpan Span) : SyntaxNode(Span);

/// <summary>
/// Any type but an array or a vector: <c>int</c>, <c>shapes::Ray</c>, <c>tuple&lt;int, bool&gt;</c>,
/// <c>function&lt;int, int&gt;</c>, <c>varray&lt;T&gt;</c> or <c>Pair&lt;A, B&gt;</c>.
/// </summary>
internal sealed record NamedTypeSyntax(TextSpan Span, QualifiedName Name, ImmutableArray<TypeSyntax> Arguments)
    : TypeSyntax(Span);

/// <summary><c>array&lt;T, size&gt;</c> or <c>vector&lt;T, size&gt;</c>.</summary>
internal sealed record SizedTypeSyntax(TextSpan Span, CollectionKind Kind, TypeSyntax Element, ExpressionSyntax Size)
    : TypeSyntax(Span);

/// <summary>A type argument that can only be a length, such as the last in <c>Matrix&lt;float, N + 1&gt;</c>.</summary>
internal sealed record SizeSyntax(ExpressionSyntax Value) : TypeSyntax(Value.Span);

/// <summary><c>typeof(value)</c>. The value is never evaluated.</summary>
internal sealed record TypeOfSyntax(TextSpan Span, ExpressionSyntax Value) : TypeSyntax(Span);

/// <summary><c>baseof(type)</c>: the type of a collection's elements, or of an enum's values.</summary>
internal sealed record BaseOfSyntax(TextSpan Span, TypeSyntax Type) : TypeSyntax(Span);

internal enum CollectionKind
{
    Array,
    VArray,
    Vector,
    Tuple,
}

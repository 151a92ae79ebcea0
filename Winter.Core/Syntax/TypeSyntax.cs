using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>A type as written. Qualifiers such as <c>global</c> mean nothing, and are dropped.</summary>
internal abstract record TypeSyntax(TextSpan Span) : SyntaxNode(Span);

/// <summary>
/// A type that has no size in it: <c>int</c>, <c>shapes::Ray</c>, <c>tuple&lt;int, bool&gt;</c>,
/// <c>function&lt;int, int&gt;</c>, <c>varray&lt;T&gt;</c> or <c>Pair&lt;A, B&gt;</c>.
/// </summary>
internal sealed record NamedTypeSyntax(TextSpan Span, QualifiedName Name, ImmutableArray<TypeSyntax> Arguments)
    : TypeSyntax(Span);

/// <summary><c>array&lt;T, size&gt;</c> or <c>vector&lt;T, size&gt;</c>.</summary>
internal sealed record SizedTypeSyntax(TextSpan Span, CollectionKind Kind, TypeSyntax Element, ExpressionSyntax Size)
    : TypeSyntax(Span);

internal enum CollectionKind
{
    Array,
    VArray,
    Vector,
    Tuple,
}

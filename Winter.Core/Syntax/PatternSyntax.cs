using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

internal abstract record PatternSyntax(TextSpan Span) : SyntaxNode(Span);

/// <summary><c>_</c> or <c>else</c>.</summary>
internal sealed record WildcardPattern(TextSpan Span) : PatternSyntax(Span);

/// <summary>A bool, number, char or string literal.</summary>
internal sealed record LiteralPattern(ExpressionSyntax Literal) : PatternSyntax(Literal.Span);

/// <summary>A case with no fields, an enum's member, or else a new variable.</summary>
internal sealed record NamePattern(QualifiedName Name) : PatternSyntax(Name.Span);

/// <summary><c>Cons(x, rest)</c>: a case or a struct, with a pattern for each field.</summary>
internal sealed record ConstructorPattern(TextSpan Span, QualifiedName Name, ImmutableArray<PatternSyntax> Fields)
    : PatternSyntax(Span);

/// <summary><c>(a, b)</c> or <c>[a]t</c>.</summary>
internal sealed record TuplePattern(TextSpan Span, ImmutableArray<PatternSyntax> Elements) : PatternSyntax(Span);

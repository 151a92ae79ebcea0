using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>
/// A piece of parsed source. A long chain is a deep tree, so nodes are told apart by reference: a record's own
/// equality would walk the whole of it.
/// </summary>
internal abstract record SyntaxNode(TextSpan Span)
{
    public sealed override string ToString() => Span.Source?.Text[Span.Start..Span.End] ?? GetType().Name;
}

/// <summary>One name, where it was written.</summary>
internal readonly record struct Identifier(TextSpan Span, string Text)
{
    /// <summary>The text of a name that recovery made up. Its span is empty.</summary>
    public const string Missing = "<missing>";

    public bool IsMissing => Text == Missing;

    public override string ToString() => Text;
}

/// <summary>
/// A name and the namespaces or type before it, outermost first: <c>area</c> or <c>geometry::area</c>.
/// </summary>
internal readonly record struct QualifiedName(ImmutableArray<Identifier> Qualifiers, Identifier Last)
{
    public bool IsQualified => !Qualifiers.IsEmpty;

    public TextSpan Span => IsQualified ? Qualifiers[0].Span.Through(Last.Span) : Last.Span;

    public override string ToString() => string.Join("::", Qualifiers.Add(Last));
}

/// <summary>A parameter or a variable. Its type is null where it is left to be inferred.</summary>
internal sealed record VariableSyntax(TextSpan Span, TypeSyntax? Type, Identifier Name) : SyntaxNode(Span)
{
    /// <summary>Whether <c>use</c> stands before it, so that its fields can be read by their names alone.</summary>
    public bool IsUsed { get; init; }
}

/// <summary>The definitions of one source, in the order written.</summary>
internal sealed record FileSyntax(SourceText Source, ImmutableArray<DefinitionSyntax> Definitions, Comments Comments)
{
    /// <summary>The words that it was read with: those that it defines, and those known from elsewhere.</summary>
    public OwnWords OwnWords { get; init; }
}

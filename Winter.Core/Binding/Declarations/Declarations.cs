using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// How far binding has got with something that is bound on demand. Meeting it underway means a cycle.
/// </summary>
internal enum Progress
{
    NotStarted,
    Underway,
    Done,
}

/// <summary>A struct, a data type, an enum, an alias or a class. It is the origin of the types it declares.</summary>
internal sealed class TypeDeclaration(Place place, string name, TextSpan span, DefinitionSyntax? syntax)
{
    public Place Place { get; } = place;

    public string Name { get; } = name;

    public TextSpan Span { get; } = span;

    /// <summary>Null for a type of the host's.</summary>
    public DefinitionSyntax? Syntax { get; } = syntax;

    public IReadOnlyList<Identifier> TypeParameters { get; } = syntax switch
    {
        StructDefinition definition => definition.TypeParameters,
        DataDefinition definition => definition.TypeParameters,
        AliasDefinition definition => definition.TypeParameters,
        _ => [],
    };

    public Progress Progress { get; set; }

    public Constraints? Constraints { get; set; }

    /// <summary>
    /// The declared type. That of a generic declaration is open, with its own parameters as arguments.
    /// </summary>
    public TypeSymbol? Type { get; set; }

    /// <summary>If it is a set of flags of the host's, the named values of its integer type.</summary>
    public IReadOnlyList<EnumMember> Flags { get; init; } = [];
}

internal sealed class ConstantDeclaration(Place place, string name, TextSpan span, ConstantDefinition? syntax)
{
    public Place Place { get; } = place;

    public string Name { get; } = name;

    public TextSpan Span { get; } = span;

    /// <summary>Null for a constant of the host's.</summary>
    public ConstantDefinition? Syntax { get; } = syntax;

    /// <summary>The expression that the host puts in place of the written one.</summary>
    public ExpressionSyntax? Override { get; set; }

    public Progress Progress { get; set; }

    /// <summary>The value as it is written, which the symbol no longer has once it is computed.</summary>
    public BoundExpression? Value { get; set; }

    public ConstantSymbol? Symbol { get; set; }
}

using Winter.Semantics;

namespace Winter.Binding;

/// <summary>What the host gives a formula, besides what its options give any program.</summary>
/// <param name="Parameters">The variables.</param>
/// <param name="Declarations">The types of the variables, and the getters of those that are objects.</param>
/// <param name="Objects">The types of the host's objects, which have a name but no constructor.</param>
internal sealed record FormulaInputs(
    IReadOnlyList<LocalSymbol> Parameters, HostDeclarations Declarations, IReadOnlyList<StructType> Objects)
{
    public static FormulaInputs None { get; } = new([], new(), []);

    /// <summary>Set if the members of the only parameter are the variables. A struct's are its fields.</summary>
    public IReadOnlyList<FunctionSymbol>? Getters { get; init; }
}

namespace Winter.Ir;

/// <summary>One row of the table of primitives.</summary>
/// <param name="Arity">The number of operands, or -1 if it varies.</param>
/// <param name="Domain">The types that the operands may have.</param>
/// <param name="Cost">Roughly, the time in simple machine instructions.</param>
/// <param name="Effects">The effects that it has whatever its operands are.</param>
/// <param name="Commutes">Whether the two operands may change places.</param>
internal readonly record struct Primitive(
    int Arity, Domain Domain, int Cost = 1, Effects Effects = Effects.None, bool Commutes = false);

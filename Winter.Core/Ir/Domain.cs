namespace Winter.Ir;

/// <summary>The types that a primitive's operands may have.</summary>
[Flags]
internal enum Domain
{
    /// <summary>The primitive has typing rules of its own.</summary>
    Special = 0,
    Bool = 1,
    Integer = 2,
    Float = 4,
    Vector = 8,
    Number = Integer | Float,
}

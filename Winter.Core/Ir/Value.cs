namespace Winter.Ir;

/// <summary>An operand: a constant, or a variable that is assigned once.</summary>
internal abstract class Value(IrType type)
{
    public IrType Type { get; } = type;

    /// <summary>The instruction that computes this value. Constants and region parameters have none.</summary>
    public Instruction? Definition { get; set; }
}

namespace Winter.Ir;

/// <summary>An instruction's result, or a parameter of a function or a loop.</summary>
internal sealed class Variable(IrType type, int id) : Value(type)
{
    /// <summary>Numbers the variables of one function from zero, so that an array can map them.</summary>
    public int Id { get; } = id;
}

namespace Winter.Passes;

/// <summary>
/// The detail of a <see cref="Ir.Op.New"/> or a <see cref="Ir.Op.Copy"/> that makes a column of a fixed-size array.
/// Any buffer that it meets at a branch or a loop has the same length, and each element is stored before it is read.
/// </summary>
internal sealed class FixedColumn
{
    private FixedColumn()
    {
    }

    public static FixedColumn Mark { get; } = new();
}

namespace Winter.Ir;

/// <summary>
/// The detail of a <see cref="Op.New"/>, a <see cref="Op.Copy"/> or a <see cref="Op.Map"/> that makes a column of a
/// fixed-size array. Any buffer that it meets at a branch or a loop has the same length, and each element is stored
/// before it is read.
/// </summary>
internal sealed class FixedColumn : IDetail
{
    private FixedColumn()
    {
    }

    public static FixedColumn Mark { get; } = new();
}

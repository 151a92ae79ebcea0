namespace Winter.Passes;

/// <summary>
/// A term is at most <c>Other + Offset</c>, with no wrapping; or, if it <c>Differs</c>, is anything but that.
/// </summary>
internal sealed class Relation(Term other, Int128 offset, bool differs, Relation? next)
{
    public Term Other { get; } = other;

    public Int128 Offset { get; } = offset;

    public bool Differs { get; } = differs;

    public Relation? Next { get; } = next;
}

using Winter.Ir;

namespace Winter.Marshalling;

/// <summary>Where one leaf of a value lies in memory.</summary>
/// <param name="Offset">In bytes. For the column of a large array, it is that of the first number.</param>
/// <param name="Type">The scalar that is stored there. That of an enum may have another width than its leaf.</param>
internal sealed record Place(int Offset, IrType Type)
{
    /// <summary>For a column, the arrays that it runs through, from the outermost inwards.</summary>
    public Axis[] Axes { get; init; } = [];

    public EnumMarshaller? Enum { get; init; }

    public bool IsColumn => Axes.Length > 0;

    /// <summary>How many numbers the leaf has.</summary>
    public int Count => Axes.Aggregate(1, (count, axis) => count * axis.Length);

    /// <summary>The offset of each of them.</summary>
    public IEnumerable<int> Offsets => Axes.Aggregate(
        Enumerable.Repeat(Offset, 1),
        (starts, axis) => from start in starts
                          from index in Enumerable.Range(0, axis.Length)
                          select start + (index * axis.Stride));

    public Place Moved(int bytes) => this with { Offset = Offset + bytes };
}

/// <summary>An array of so many elements, each <paramref name="Stride"/> bytes after the last.</summary>
internal readonly record struct Axis(int Length, int Stride);

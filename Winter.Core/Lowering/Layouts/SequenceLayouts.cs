using Winter.Ir;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>An array, a varray, a vector or a string.</summary>
internal abstract class SequenceLayout(TypeLayout element, int length, Leaf[] leaves, IrType[]? registerParts = null)
    : TypeLayout(leaves, registerParts)
{
    public TypeLayout Element { get; } = element;

    /// <summary>The number of elements, or zero if it varies and is the first leaf.</summary>
    public int Length { get; } = length;

    public bool IsFixed => Length > 0;
}

/// <summary>A vector or a small array: its elements one after another.</summary>
internal sealed class FlatLayout : SequenceLayout
{
    // An index that is not constant costs a select for each leaf, so beyond these sizes memory is quicker.
    private const int MaxArrayLength = 16;
    private const int MaxArrayLeaves = 32;

    private FlatLayout(TypeLayout element, int length, IrType[] registerParts)
        : base(element, length, Repeat(element.Leaves, length), registerParts)
    {
    }

    public static FlatLayout OfVector(TypeLayout element, int length)
    {
        var scalar = element.LeafTypes[0];
        int perRegister = scalar.ElementBytes < sizeof(int) ? 1 : IrType.MaxVectorBytes / scalar.ElementBytes;
        List<IrType> parts = [];
        for (int left = length; left > 0; left -= perRegister)
        {
            int count = Math.Min(left, perRegister);
            parts.Add(count == 1 ? scalar : IrType.VectorOf(scalar, count));
        }

        return new FlatLayout(element, length, [.. parts]);
    }

    /// <summary>Gives null for an array that is better kept in columns.</summary>
    public static FlatLayout? OfSmallArray(TypeLayout element, int length) =>
        length <= MaxArrayLength && length * element.Leaves.Length <= MaxArrayLeaves
        && !Array.Exists(element.Leaves, leaf => leaf.Length > 0)
            ? new FlatLayout(element, length, Repeat(element.Parts(VectorLayout.Registers), length))
            : null;

    private static T[] Repeat<T>(T[] items, int count) => [.. Enumerable.Repeat(items, count).SelectMany(copy => copy)];
}

/// <summary>The buffer that holds one leaf of every element of a sequence.</summary>
/// <param name="Element">That leaf of one element.</param>
/// <param name="IsNested">Whether the leaf is itself a column, whose elements lie in a run in this one.</param>
internal readonly record struct Column(Leaf Element, bool IsNested)
{
    public IrType Type => IsNested ? Element.Type : IrType.BufferOf(Element.Type);

    /// <summary>How many of the buffer's elements one element of the sequence takes.</summary>
    public int Stride => IsNested ? Element.Length : 1;
}

/// <summary>
/// A large array: one immutable buffer for each leaf of its element. A varray or a string is an I32 length, from 0 to
/// <see cref="Primitives.MaxLength"/>, and then such buffers, which may be longer than that, or null when it is zero.
/// </summary>
internal sealed class ColumnLayout : SequenceLayout
{
    /// <summary>
    /// An array of arrays that would have longer columns holds its rows by reference, as a varray does.
    /// </summary>
    private const int MaxNestedColumn = 1 << 24;

    private ColumnLayout(TypeLayout element, int length, Column[] columns, Leaf[] header)
        : base(element, length, [.. header, .. columns.Select(column => new Leaf(column.Type, length * column.Stride))])
    {
        Columns = columns;
        FirstColumn = header.Length;
    }

    /// <summary>A string is a varray of code points.</summary>
    public static ColumnLayout String { get; } = OfVArray(AtomLayout.Of(PrimitiveKind.Char));

    public Column[] Columns { get; }

    /// <summary>Where the columns start among the leaves.</summary>
    public int FirstColumn { get; }

    public static ColumnLayout OfArray(TypeLayout element, int length) => new(
        element,
        length,
        Array.ConvertAll(
            element.Leaves, leaf => new Column(leaf, (long)leaf.Length * length is > 0 and <= MaxNestedColumn)),
        []);

    public static ColumnLayout OfVArray(TypeLayout element) =>
        new(element, 0, Array.ConvertAll(element.Leaves, leaf => new Column(leaf, false)), [new Leaf(IrType.I32)]);

    public static Array NewBuffer(IrType type, int length) => Array.CreateInstance(type.ElementClrType, length);

    /// <summary>Puts one element's leaf into a column that is being built at compile time or by the host.</summary>
    public static void Write(Column column, Array buffer, int index, Datum leaf)
    {
        if (column.IsNested)
        {
            Array.Copy((Array)leaf.Reference!, 0, buffer, index * column.Stride, column.Stride);
        }
        else
        {
            leaf.Write(column.Type.Kind, buffer, index);
        }
    }
}

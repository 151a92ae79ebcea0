using Winter.Interpretation;
using Winter.Ir;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>
/// Takes values apart, one level at a time, from the leaves that running code uses. Any NaN that it takes out of a
/// value becomes .NET's own.
/// </summary>
/// <param name="unbox">Gives the leaves in a box, from their types. Each back end has boxes of its own.</param>
internal sealed class ValueCodec(Func<IrType[], object, Datum[]> unbox)
{
    public static ValueCodec Interpreted { get; } = new((_, box) => ((InterpretedBox)box).Contents);

    /// <summary>The index of a data value's case.</summary>
    public static int CaseOf(ReadOnlySpan<Datum> leaves) => (int)leaves[0].Bits;

    /// <summary>The number of elements in an array, a varray, a vector or a string.</summary>
    public static int LengthOf(TypeSymbol type, ReadOnlySpan<Datum> leaves) =>
        TypeLayout.Of(type) is SequenceLayout { IsFixed: true } layout ? layout.Length : (int)leaves[0].Bits;

    public static Datum Canonical(IrType type, Datum datum) => type switch
    {
        { Form: Form.Scalar, Kind: Kind.F32 } when float.IsNaN(datum.AsSingle) => Datum.Of(float.NaN),
        { Form: Form.Scalar, Kind: Kind.F64 } when double.IsNaN(datum.AsDouble) => Datum.Of(double.NaN),
        _ => datum,
    };

    /// <summary>
    /// The leaves of each member of a struct, tuple or range, each field of a data value, or each element.
    /// </summary>
    public Datum[][] TakeApart(TypeSymbol type, Datum[] leaves) => TypeLayout.Of(type) switch
    {
        RecordLayout { IsBoxed: true } record =>
            Members(record.Contents, unbox(record.Contents.LeafTypes, leaves[0].Reference!)),
        RecordLayout record => Members(record, leaves),
        DataLayout data => Members(data.Cases[CaseOf(leaves)], Payload(data, leaves)),
        SequenceLayout sequence =>
            [.. Enumerable.Range(0, LengthOf(type, leaves)).Select(i => Element(sequence, leaves, i))],
        _ => throw new ArgumentException($"A value of type '{type}' has no members.", nameof(type)),
    };

    /// <summary>The leaves of one element of a sequence.</summary>
    public static Datum[] Element(SequenceLayout layout, Datum[] leaves, int index)
    {
        var element = new Datum[layout.Element.Leaves.Length];
        for (int i = 0; i < element.Length; i++)
        {
            element[i] = Canonical(layout.Element.LeafTypes[i], layout is ColumnLayout { FirstColumn: var first } stored
                ? Read(stored.Columns[i], (Array)leaves[first + i].Reference!, index)
                : leaves[(index * element.Length) + i]);
        }

        return element;
    }

    private static Datum[][] Members(RecordLayout record, Datum[] leaves)
    {
        Datum[] canonical = [.. record.LeafTypes.Zip(leaves, Canonical)];
        return [.. record.Members.Select((_, i) => canonical[record.PlaceOf(i, VectorLayout.Split)])];
    }

    private static Datum Read(Column column, Array buffer, int index)
    {
        if (!column.IsNested)
        {
            return Datum.Read(column.Type.Kind, buffer, index);
        }

        var row = ColumnLayout.NewBuffer(column.Type, column.Stride);
        Array.Copy(buffer, index * column.Stride, row, 0, column.Stride);
        return Datum.OfReference(row);
    }

    private Datum[] Payload(DataLayout data, Datum[] leaves) => data.IsBoxed
        ? leaves[1].Reference is { } box ? unbox(data.Cases[CaseOf(leaves)].LeafTypes, box) : []
        : Array.ConvertAll(data.PositionsOf(CaseOf(leaves)), position => leaves[position]);
}

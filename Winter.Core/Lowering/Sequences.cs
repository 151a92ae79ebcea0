using Winter.Ir;

namespace Winter.Lowering;

/// <summary>Builds the code that makes arrays, varrays, vectors and strings.</summary>
internal static class Sequences
{
    /// <summary>
    /// More copies of a constant than this are filled in when the code runs, rather than kept in a table.
    /// </summary>
    private const int MaxRepeatedTable = 4096;

    /// <summary>A sequence of the given elements. Those that are constant come from a table.</summary>
    public static Value[] MakeSequence(this PartBuilder builder, SequenceLayout layout, Value[][] elements)
    {
        if (layout is not ColumnLayout stored)
        {
            return builder.MakeFlat(layout, elements);
        }

        var leaves = Array.ConvertAll(elements, builder.ToLeaves);
        Value[] columns =
        [
            .. stored.Columns.Select((column, i) =>
                MakeColumn(builder, column, Array.ConvertAll(leaves, element => element[i]), layout.IsFixed)),
        ];
        return layout.IsFixed ? columns : [Constant.Of(elements.Length), .. columns];
    }

    public static Value[] MakeFlat(this PartBuilder builder, SequenceLayout layout, Value[][] elements) =>
        builder.ToParts(layout, PartBuilder.Join(elements));

    public static Value[] MakeString(IReadOnlyList<int> codePoints) =>
    [
        Constant.Of(codePoints.Count),
        new Constant(ColumnLayout.String.Columns[0].Type, Datum.OfReference(codePoints.ToArray())),
    ];

    /// <summary>A fresh sequence of an I32 length. Every element must be put before any is read.</summary>
    public static Value[] Allocate(this PartBuilder builder, SequenceLayout layout, Value length) => layout switch
    {
        ColumnLayout { IsFixed: true } => Array.ConvertAll(
            layout.Leaves, leaf => builder.Add(Op.New, [Constant.Of(leaf.Length)], [leaf.Type], FixedColumn.Mark)[0]),
        ColumnLayout stored => [length, .. stored.Columns.Select(column => builder.New(column.Type.Element, length))],
        _ => builder.ToParts(layout, Array.ConvertAll<IrType, Value>(layout.LeafTypes, Constant.Zero)),
    };

    /// <summary>An array or a vector of copies of one element.</summary>
    public static Value[] Repeat(this PartBuilder builder, SequenceLayout layout, Value[] element)
    {
        if (layout is FlatLayout)
        {
            return builder.MakeFlat(layout, [.. Enumerable.Repeat(element, layout.Length)]);
        }

        builder.Count(layout.Length);
        var leaves = builder.ToLeaves(element);
        return Array.TrueForAll(leaves, leaf => leaf is Constant) && layout.Length <= MaxRepeatedTable
            && Array.TrueForAll(layout.Leaves, column => column.Length <= MaxRepeatedTable)
            ? builder.MakeSequence(layout, [.. Enumerable.Repeat(leaves, layout.Length)])
            : Fill(builder, layout, Constant.Of(layout.Length), leaves);
    }

    /// <summary>A varray of copies of one element. The count may be of any integer type.</summary>
    public static Value[] MakeVArray(this PartBuilder builder, SequenceLayout layout, Value[] element, Value count) =>
        Fill(builder, layout, builder.CheckSize(count), builder.ToLeaves(element));

    /// <summary>Checks that an integer of any type can be the length of a varray, and gives it as an I32.</summary>
    public static Value CheckSize(this PartBuilder builder, Value size)
    {
        var unsigned = size.Type.ElementBytes == sizeof(long) ? IrType.U64 : IrType.U32;
        var fits =
            builder.Binary(Op.Le, builder.Convert(size, unsigned), Constant.Integer(unsigned, Primitives.MaxLength));
        builder.Check(fits, FaultKind.InvalidSize, size);
        return builder.Convert(size, IrType.I32);
    }

    public static Value[] Concatenate(this PartBuilder builder, IReadOnlyList<Sequence> pieces)
    {
        List<Value> starts = [Constant.Of(0)];
        foreach (var piece in pieces)
        {
            starts.Add(starts.Count == 1
                ? piece.Length()
                : builder.CheckSize(builder.Binary(Op.Add, starts[^1], piece.Length())));
        }

        var joined = builder.Allocate(pieces[0].Layout, starts[^1]);
        foreach (var (piece, start) in pieces.Zip(starts))
        {
            for (int i = 1; i < joined.Length; i++)
            {
                Value[] operands = [joined[i], start, piece.Parts[i], starts[0], piece.Length()];
                joined[i] = builder.Add(Op.Blit, operands, [joined[i].Type])[0];
            }
        }

        return joined;
    }

    public static Value PutInColumn(this PartBuilder builder, Column column, Value buffer, Value index, Value leaf)
    {
        if (!column.IsNested)
        {
            return builder.Store(buffer, index, leaf);
        }

        var stride = Constant.Of(column.Stride);
        return builder.Add(
            Op.Blit, [buffer, builder.Binary(Op.Mul, index, stride), leaf, Constant.Of(0), stride], [column.Type])[0];
    }

    /// <summary>A column with those of the leaves that are constant, and zeros for the others.</summary>
    public static Constant Table(Column column, Value[] leaves)
    {
        var table = ColumnLayout.NewBuffer(column.Type, leaves.Length * column.Stride);
        for (int i = 0; i < leaves.Length; i++)
        {
            if (leaves[i] is Constant constant)
            {
                ColumnLayout.Write(column, table, i, constant.Datum);
            }
        }

        return new Constant(column.Type, Datum.OfReference(table));
    }

    private static Value MakeColumn(PartBuilder builder, Column column, Value[] leaves, bool isFixed)
    {
        int constants = leaves.Count(leaf => leaf is Constant);
        if (constants == leaves.Length)
        {
            return Table(column, leaves);
        }

        bool startsAsTable = constants > leaves.Length / 2;
        var (length, mark) = (Constant.Of(leaves.Length * column.Stride), isFixed ? FixedColumn.Mark : null);
        var buffer = startsAsTable
            ? builder.Add(Op.Copy, [Table(column, leaves), length], [column.Type], mark)[0]
            : builder.Add(Op.New, [length], [column.Type], mark)[0];
        for (int i = 0; i < leaves.Length; i++)
        {
            if (!startsAsTable || leaves[i] is not Constant)
            {
                buffer = builder.PutInColumn(column, buffer, Constant.Of(i), leaves[i]);
            }
        }

        return buffer;
    }

    private static Value[] Fill(PartBuilder builder, SequenceLayout layout, Value length, Value[] leaves) =>
        builder.Tabulate(layout, length, _ =>
        {
            // The steps of a fixed length were counted beforehand, as they are when it becomes a table.
            if (!layout.IsFixed)
            {
                builder.Count();
            }

            return leaves;
        });

    /// <summary>A sequence of an I32 length, whose elements are computed from their indices.</summary>
    public static Value[] Tabulate(
        this PartBuilder builder, SequenceLayout layout, Value length, Func<Value, Value[]> element) =>
        builder.Tabulate(layout, (Constant.Of(0), length), length, element);

    /// <summary>A sequence with an element for each integer of a range. Its length is an I32.</summary>
    public static Value[] Tabulate(
        this PartBuilder builder,
        SequenceLayout layout,
        (Value Start, Value End) range,
        Value length,
        Func<Value, Value[]> element)
    {
        var (start, end) = range;
        Value[] header = layout.IsFixed ? [] : [length];
        if (layout is ColumnLayout stored && !Array.Exists(stored.Columns, column => column.IsNested))
        {
            var mark = layout.IsFixed ? FixedColumn.Mark : null;
            return [.. header, .. builder.Map(start, end, length, mark, item => builder.ToLeaves(element(item)))];
        }

        // An element of a map is one scalar in each buffer, so a loop fills flattened arrays and those of rows.
        var empty = builder.Allocate(layout, length)[header.Length..];
        var filled = builder.Loop([start, .. empty], IrBuilder.TypesOf(empty), state =>
        {
            var (item, sequence) = (state[0], new Sequence(builder, layout, [.. header, .. state[1..]]));
            builder.ExitUnless(builder.Binary(Op.Lt, item, end), state[1..]);
            var index = builder.Convert(item, IrType.I32);
            if (start is not Constant { Datum.Bits: 0 })
            {
                index = builder.Binary(Op.Sub, index, builder.Convert(start, IrType.I32));
            }

            var next = sequence.Put(index, element(item))[header.Length..];
            return [builder.Binary(Op.Add, item, Constant.Integer(item.Type, 1)), .. next];
        });
        return [.. header, .. filled];
    }
}

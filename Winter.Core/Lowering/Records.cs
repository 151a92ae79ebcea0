using Winter.Ir;

namespace Winter.Lowering;

/// <summary>Builds the code that makes and reads structs, tuples, ranges and data values.</summary>
internal static class Records
{
    public static Value[] MakeRecord(this PartBuilder builder, RecordLayout layout, Value[] members) =>
        layout.IsBoxed ? builder.Add(Op.Box, builder.ToLeaves(members), layout.LeafTypes) : members;

    public static Value[] Member(this PartBuilder builder, RecordLayout layout, Value[] parts, int index)
    {
        if (!layout.IsBoxed)
        {
            return parts[layout.PlaceOf(index, builder.Vectors)];
        }

        var contents = builder.Unbox(parts[0], layout.Contents.LeafTypes);
        return builder.ToParts(layout.Members[index], contents[layout.PlaceOf(index, VectorLayout.Split)]);
    }

    /// <summary>
    /// The parts of every member of a record, or of every field of a data value that is of the given case.
    /// </summary>
    public static Value[][] Members(this PartBuilder builder, TypeLayout layout, Value[] parts, int dataCase = 0)
    {
        var (record, contents) = layout switch
        {
            DataLayout data => (data.Cases[dataCase], Payload(builder, data, parts, dataCase)),
            RecordLayout { IsBoxed: true, Contents: var unboxed } =>
                (unboxed, builder.Unbox(parts[0], unboxed.LeafTypes)),
            _ => ((RecordLayout)layout, parts),
        };
        contents = builder.ToParts(record, contents);
        return [.. record.Members.Select((_, i) => builder.Member(record, contents, i))];
    }

    public static Value[] MakeData(this PartBuilder builder, DataLayout layout, int dataCase, Value[] fields)
    {
        var payload = builder.ToLeaves(fields);
        Value[] leaves = [.. layout.LeafTypes.Zip(layout.Blank, (type, blank) => new Constant(type, blank))];
        leaves[0] = Constant.Of(dataCase);
        if (!layout.IsBoxed)
        {
            foreach (var (position, leaf) in layout.PositionsOf(dataCase).Zip(payload))
            {
                leaves[position] = leaf;
            }
        }
        else if (payload.Length > 0)
        {
            leaves[1] = builder.Add(Op.Box, payload, [IrType.Object])[0];
        }

        return leaves;
    }

    public static Value IsCase(this PartBuilder builder, Value[] data, int dataCase) =>
        builder.Binary(Op.Eq, data[0], Constant.Of(dataCase));

    private static Value[] Payload(PartBuilder builder, DataLayout layout, Value[] leaves, int dataCase) =>
        (layout.IsBoxed, layout.Cases[dataCase].LeafTypes) switch
        {
            (_, []) => [],
            (true, var types) => builder.Unbox(leaves[1], types),
            _ => Array.ConvertAll(layout.PositionsOf(dataCase), position => leaves[position]),
        };
}

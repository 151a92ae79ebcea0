using Winter.Ir;

namespace Winter.Lowering;

/// <summary>An array, a varray, a vector or a string in the code being built, and the operations on it.</summary>
internal readonly struct Sequence(PartBuilder builder, SequenceLayout layout, Value[] parts)
{
    /// <summary>A choice among more constants than this is a load from a table.</summary>
    private const int MaxConstantsToSelect = 4;

    public SequenceLayout Layout => layout;

    public Value[] Parts => parts;

    /// <summary>The number of elements, as an I32. The mask changes nothing, but tells the passes its range.</summary>
    public Value Length() =>
        layout.IsFixed
            ? Constant.Of(layout.Length)
            : builder.Binary(Op.And, parts[0], Constant.Of(Primitives.MaxLength));

    /// <summary>Tests an index of any integer type. A negative one is huge when it is read as unsigned.</summary>
    public Value InBounds(Value index)
    {
        var unsigned = index.Type.ElementBytes == sizeof(long) ? IrType.U64 : IrType.U32;
        return builder.Binary(Op.Lt, builder.Convert(index, unsigned), builder.Convert(Length(), unsigned));
    }

    /// <summary>Checks an index of any integer type, and gives it as an I32.</summary>
    public Value Check(Value index)
    {
        builder.Check(InBounds(index), FaultKind.IndexOutOfRange, index, Length());
        return builder.Convert(index, IrType.I32);
    }

    /// <summary>Checks that there is an element, and gives the parts.</summary>
    public Value[] NonEmpty()
    {
        builder.Check(InBounds(Constant.Of(0)), FaultKind.EmptyCollection);
        return parts;
    }

    public Value[] Element(Value index)
    {
        if (layout is ColumnLayout stored)
        {
            var leaves = new Value[stored.Columns.Length];
            for (int i = 0; i < leaves.Length; i++)
            {
                leaves[i] = Load(stored.Columns[i], parts[stored.FirstColumn + i], index);
            }

            return builder.ToParts(layout.Element, leaves);
        }

        // A constant index may be out of range, since its check faults only when it is reached.
        if (index is Constant constant)
        {
            return FlatElement((int)Math.Min(constant.Datum.Bits, (ulong)layout.Length - 1));
        }

        var elements = FlatElements();
        var bits = new Value?[int.Log2(layout.Length) + 1];
        var self = this;
        return [.. elements[0].Select((_, part) => self.Choose(Array.ConvertAll(elements, e => e[part]), index, bits))];
    }

    /// <summary>A sequence like this that nothing else refers to, so that <see cref="Put"/> may change it.</summary>
    public Sequence Copy()
    {
        Value[] copy = [.. parts];
        if (layout is ColumnLayout { FirstColumn: var first })
        {
            for (int i = first; i < copy.Length; i++)
            {
                var length = layout.IsFixed ? Constant.Of(layout.Leaves[i].Length) : parts[0];
                copy[i] = builder.Add(
                    Op.Copy, [parts[i], length], [parts[i].Type], layout.IsFixed ? FixedColumn.Mark : null)[0];
            }
        }

        return new Sequence(builder, layout, copy);
    }

    /// <summary>Replaces an element of a sequence that is fresh, and gives the new parts.</summary>
    public Value[] Put(Value index, Value[] element)
    {
        if (layout is not ColumnLayout stored)
        {
            return PutFlat(index, element);
        }

        Value[] changed = [.. parts];
        var leaves = builder.ToLeaves(element);
        for (int i = 0; i < leaves.Length; i++)
        {
            int part = stored.FirstColumn + i;
            changed[part] = builder.PutInColumn(stored.Columns[i], parts[part], index, leaves[i]);
        }

        return changed;
    }

    private Value Load(Column column, Value buffer, Value index)
    {
        if (!column.IsNested)
        {
            return builder.Load(buffer, index, column.Element.Type);
        }

        var stride = Constant.Of(column.Stride);
        var start = builder.Binary(Op.Mul, index, stride);
        var row = builder.Add(Op.New, [stride], [column.Type], FixedColumn.Mark)[0];
        return builder.Add(Op.Blit, [row, Constant.Of(0), buffer, start, stride], [column.Type])[0];
    }

    private Value[] FlatElement(int index)
    {
        int size = layout.Element.Parts(builder.Vectors).Length;
        if (size * layout.Length == parts.Length)
        {
            return parts[(index * size)..((index + 1) * size)];
        }

        var register = parts[index / parts[0].Type.Count];
        return [register.Type.IsVector ? builder.Extract(register, index % parts[0].Type.Count) : register];
    }

    private Value[][] FlatElements() => [.. Enumerable.Range(0, layout.Length).Select(FlatElement)];

    private Value[] PutFlat(Value index, Value[] element)
    {
        var elements = FlatElements();
        for (int i = 0; i < elements.Length; i++)
        {
            var isHere = builder.Binary(Op.Eq, index, Constant.Of(i));
            for (int part = 0; part < element.Length; part++)
            {
                elements[i][part] = builder.Select(isHere, element[part], elements[i][part]);
            }
        }

        return builder.MakeFlat(layout, elements);
    }

    private Value Choose(Value[] choices, Value index, Value?[] bits)
    {
        var type = choices[0].Type;
        if (choices.Length <= MaxConstantsToSelect || !Array.TrueForAll(choices, choice => choice is Constant))
        {
            return SelectByBits(choices, index, bits);
        }

        var column = new Column(new Leaf(type), IsNested: false);
        return builder.Load(Sequences.Table(column, choices), index, type);
    }

    // Halving by the bits of the index needs fewer comparisons, one after another, than trying each position would.
    private Value SelectByBits(ReadOnlySpan<Value> choices, Value index, Value?[] bits)
    {
        if (choices.Length == 1)
        {
            return choices[0];
        }

        int bit = int.Log2(choices.Length - 1);
        var isSet =
            bits[bit] ??= builder.Binary(Op.Ne, builder.Binary(Op.And, index, Constant.Of(1 << bit)), Constant.Of(0));
        var low = SelectByBits(choices[..(1 << bit)], index, bits);
        var high = SelectByBits(choices[(1 << bit)..], index, bits);
        return low.Equals(high) ? low : builder.Select(isSet, high, low);
    }
}

using Winter.Ir;
using Winter.Passes;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// Builds structural equality. Values that are nothing but numbers are compared on the spot. Any other type gets a
/// function, so that the code stays as small as the type's definition, and a recursive type can be compared at all.
/// </summary>
internal sealed class Equality(Lowerer lowerer)
{
    private readonly Dictionary<TypeLayout, IrFunction> functions = [];

    public Value Compare(PartBuilder builder, TypeLayout layout, Value[] left, Value[] right)
    {
        (left, right) = (builder.ToLeaves(left), builder.ToLeaves(right));
        if (layout == AtomLayout.Opaque)
        {
            var isNumbered = builder.Binary(Op.Ne, left[1], Constant.Of(OpaqueEquality.Unnumbered));
            return builder.If(
                builder.Binary(Op.And, builder.Binary(Op.Eq, left[1], right[1]), isNumbered),
                () => [Constant.True],
                () => builder.Add(Op.CallHost, [left[0], right[0]], [IrType.Bool], OpaqueEquality.Instance))[0];
        }

        // The leaves that a data value's case does not use are zero, so they too compare as they should.
        return layout.HasReferences
            ? builder.Call(FunctionFor(layout, builder.Span), [.. left, .. right])[0]
            : left.Zip(right, (a, b) => builder.Binary(Op.Eq, a, b))
                .DefaultIfEmpty(Constant.True)
                .Aggregate((all, next) => builder.Binary(Op.And, all, next));
    }

    private static Value ForAll(PartBuilder builder, Value length, Func<Value, Value> holdsAt) =>
        builder.Loop([Constant.Of(0)], [IrType.Bool], state =>
        {
            builder.ExitUnless(builder.Binary(Op.Lt, state[0], length), Constant.True);
            builder.Count();
            builder.ExitUnless(holdsAt(state[0]), Constant.False);
            return [builder.Binary(Op.Add, state[0], Constant.Of(1))];
        })[0];

    private static Value CompareColumn(PartBuilder builder, Value left, Value right, Value length) =>
        ForAll(builder, length, i =>
            builder.Binary(Op.Eq, builder.Load(left, i, left.Type.Element), builder.Load(right, i, left.Type.Element)));

    private IrFunction FunctionFor(TypeLayout layout, TextSpan span)
    {
        if (!functions.TryGetValue(layout, out var function))
        {
            function = functions[layout] =
                Provenance.Trusted.Mark(
                    new IrFunction("==", span, [.. layout.LeafTypes, .. layout.LeafTypes], [IrType.Bool]));
            lowerer.Defer(() =>
            {
                var builder = new PartBuilder(VectorLayout.Split) { Span = span };
                int size = layout.Leaves.Length;
                builder.Define(function, both => [CompareInside(builder, layout, both[..size], both[size..])]);
            });
        }

        return function;
    }

    private Value CompareInside(PartBuilder builder, TypeLayout layout, Value[] left, Value[] right)
    {
        builder.Count();
        return layout switch
        {
            RecordLayout record =>
                CompareAll(builder, record.Members, builder.Members(record, left), builder.Members(record, right)),
            DataLayout data => builder.All(
                [() => builder.Binary(Op.Eq, left[0], right[0]), () => CompareCases(builder, data, left, right, 0)]),
            _ => CompareSequences(
                builder, new(builder, (SequenceLayout)layout, left), new(builder, (SequenceLayout)layout, right)),
        };
    }

    // The last member is compared in tail position, so a long list takes no stack.
    private Value CompareAll(PartBuilder builder, TypeLayout[] layouts, Value[][] left, Value[][] right) =>
        builder.All(
            [.. layouts.Select((layout, i) => new Func<Value>(() => Compare(builder, layout, left[i], right[i])))]);

    private Value CompareCases(PartBuilder builder, DataLayout data, Value[] left, Value[] right, int first)
    {
        return first == data.Cases.Length - 1
            ? CompareFields()
            : builder.If(
                builder.IsCase(left, first),
                () => [CompareFields()],
                () => [CompareCases(builder, data, left, right, first + 1)])[0];

        Value CompareFields() => CompareAll(
            builder,
            data.Cases[first].Members,
            builder.Members(data, left, first),
            builder.Members(data, right, first));
    }

    private Value CompareSequences(PartBuilder builder, Sequence left, Sequence right)
    {
        var (layout, length) = (left.Layout, left.Length());
        List<Func<Value>> conditions = layout.IsFixed ? [] : [() => builder.Binary(Op.Eq, length, right.Length())];
        if (layout is ColumnLayout { IsFixed: true }
            && Array.TrueForAll(layout.LeafTypes, type => type.Kind != Kind.Object))
        {
            // Going by columns spares copying out the rows of a nested array.
            conditions.AddRange(layout.Leaves.Select<Leaf, Func<Value>>((column, i) =>
                () => CompareColumn(builder, left.Parts[i], right.Parts[i], Constant.Of(column.Length))));
        }
        else
        {
            conditions.Add(() => ForAll(
                builder, length, i => Compare(builder, layout.Element, left.Element(i), right.Element(i))));
        }

        return builder.All(conditions);
    }
}

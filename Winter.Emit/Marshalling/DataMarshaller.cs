using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;

namespace Winter.Marshalling;

/// <summary>A data type, as a hierarchy with a type for each case, or as a value that may be null.</summary>
internal sealed class DataMarshaller(DataLayout layout, Type clrType, CaseShape[] cases) : Marshaller(layout, clrType)
{
    public override bool KeepsLeaves => cases.Any(shape => shape.Payload is { KeepsLeaves: true });

    public static ArgumentException NoCase(object value) =>
        new($"The data type has no case for {ClrNames.Of(value.GetType())}.");

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var il = crossing.Il;
        var (subject, done) = (il.Save(value), il.NewLabel());
        Local[] leaves = [.. Leaves.Zip(layout.Blank, (type, blank) => Blank(il, type, blank))];

        // The class of one case may derive from that of another.
        foreach (var (tag, shape) in cases.Index().OrderByDescending(entry => DepthOf(entry.Item.Payload?.ClrType)))
        {
            il.If(shape.Matches(subject), () =>
            {
                il.Assign(leaves[0], Code.Of(tag));
                Store(il, tag, shape.Payload?.ToLeaves(crossing, shape.Unwrap(subject)) ?? [], leaves);
                il.Jump(done);
            });
        }

        var unmatched = ClrType.IsValueType ? subject.Boxed() : il.NotNull(subject).As(typeof(object));
        il.Throw(Code.Call(typeof(DataMarshaller), nameof(NoCase), unmatched));
        il.Mark(done);
        return leaves;
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        var il = crossing.Il;
        var (result, actual) = (il.Blank(ClrType), il.Keep(leaves[0]));
        foreach (var (tag, shape) in cases.Index().Where(entry => entry.Item.Payload is not null))
        {
            il.If(Code.Op(OpCodes.Ceq, typeof(bool), actual, Code.Of(tag)), () =>
            {
                var inner = layout.IsBoxed ? crossing.FromHeap : crossing;
                il.Assign(result, shape.Wrap(shape.Payload!.FromLeaves(inner, Load(il, tag, leaves))));
            });
        }

        return result;
    }

    private static int DepthOf(Type? type) => type is null ? 0 : 1 + DepthOf(type.BaseType);

    private static Local Blank(DynamicMethodWriter il, IrType type, Datum blank) =>
        blank.Reference is { } column ? il.Save(il.Embed(column, ClrTypes.Of(type))) : il.Blank(ClrTypes.Of(type));

    private void Store(IlWriter il, int tag, Code[] payload, Local[] leaves)
    {
        if (!layout.IsBoxed)
        {
            il.AssignAll(Array.ConvertAll(layout.PositionsOf(tag), position => leaves[position]), payload);
        }
        else if (payload.Length > 0)
        {
            il.Assign(leaves[1], ObjectCode.Box(il, layout.Cases[tag].LeafTypes, payload));
        }
    }

    private Code[] Load(IlWriter il, int tag, Code[] leaves) => layout.IsBoxed
        ? ObjectCode.Unbox(il, layout.Cases[tag].LeafTypes, leaves[1])
        : Array.ConvertAll(layout.PositionsOf(tag), position => leaves[position]);
}

using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Lowering;

namespace Winter.Marshalling;

/// <summary>
/// A value with a fixed list of members, as a .NET struct or class with a part for each. A value for the host is made
/// field by field, with no call of a constructor.
/// </summary>
/// <param name="layout">The layout of a struct, a tuple, a data case, a vector or a small array.</param>
/// <param name="clrType">The struct or class.</param>
/// <param name="members">For each member in Winter's order, the index of its part, and its marshaller.</param>
internal sealed class RecordMarshaller(TypeLayout layout, Type clrType, (int Part, Marshaller Marshaller)[] members)
    : Marshaller(layout, clrType)
{
    private readonly ClrPart[] parts = ClrLayout.PartsOf(clrType)!;
    private readonly RecordLayout? boxed = layout is RecordLayout { IsBoxed: true } record ? record.Contents : null;

    public override bool IsPlain =>
        ClrType.IsValueType && boxed is null && members.All(member => member.Marshaller.IsPlain);

    public override bool KeepsLeaves => members.Any(member => member.Marshaller.KeepsLeaves);

    public static T NewObject<T>() => (T)RuntimeHelpers.GetUninitializedObject(typeof(T));

    public override IEnumerable<Place> Places() => members.SelectMany(member => member.Marshaller.Places().Select(
        place => place.Moved(ClrLayout.OffsetsOf(ClrType)[member.Part])));

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var il = crossing.Il;
        var owner = ClrType.IsValueType ? il.Save(value).Address : il.NotNull(value);
        List<Code> leaves = [];
        foreach (var (part, marshaller) in members)
        {
            leaves.AddRange(marshaller.ToLeaves(crossing, parts[part].Address(owner).Read(marshaller.ClrType)));
        }

        return boxed is null ? [.. leaves] : [ObjectCode.Box(il, boxed.LeafTypes, [.. leaves])];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves)
    {
        var il = crossing.Il;
        if (boxed is not null)
        {
            (leaves, crossing) = (ObjectCode.Unbox(il, boxed.LeafTypes, leaves[0]), crossing.FromHeap);
        }

        var result = ClrType.IsValueType
            ? il.Blank(ClrType)
            : il.Save(Code.Call(typeof(RecordMarshaller), nameof(NewObject), [ClrType]));
        var split = Members.Split(leaves, members.Select(member => member.Marshaller.Leaves));
        foreach (var ((part, marshaller), own) in members.Zip(split))
        {
            var member = marshaller.FromLeaves(crossing, own);
            il.Do(parts[part].Address(ClrType.IsValueType ? result.Address : result).Write(member));
        }

        return result;
    }
}

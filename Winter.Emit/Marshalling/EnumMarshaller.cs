using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>
/// An enum, as a .NET enum or as an int. Only a member may come in, since <c>match</c> counts on that.
/// </summary>
internal sealed class EnumMarshaller(EnumType type, Type clrType) : Marshaller(TypeLayout.Of(type), clrType)
{
    private readonly int[] values = [.. type.Members.Select(member => member.Value).Order()];

    public override bool IsPlain => true;

    private Type Underlying => ClrType.IsEnum ? ClrType.GetEnumUnderlyingType() : ClrType;

    /// <summary>Checks the enums among the plain elements that a kernel is about to load.</summary>
    public static unsafe void CheckAll(Marshaller element, nint start, int count, int stride)
    {
        foreach (var place in element.IsPlain ? element.Places() : [])
        {
            foreach (int offset in place.Enum is null ? [] : place.Offsets)
            {
                for (long i = 0; i < count; i++)
                {
                    place.Enum!.Check(Read(place.Type.Kind, (void*)(start + (i * stride) + offset)));
                }
            }
        }
    }

    public override IEnumerable<Place> Places()
    {
        var stored = Enum.GetValues<Kind>().Select(kind => new IrType(kind)).First(t => t.ElementClrType == Underlying);
        return [new Place(0, stored) { Enum = this }];
    }

    public int Check(long value) => value == (int)value && Array.BinarySearch(values, (int)value) >= 0
        ? (int)value
        : throw new ArgumentException(Invariant($"{value} is no member of the enum '{type}'."));

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var wide = Code.Op(Underlying == typeof(uint) ? OpCodes.Conv_U8 : OpCodes.Conv_I8, typeof(long), value);
        return [crossing.Il.Save(crossing.Il.Embed(this).Call(nameof(Check), wide))];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        ClrLayout.SizeOf(ClrType) == sizeof(long)
            ? Code.Op(OpCodes.Conv_I8, ClrType, leaves[0])
            : leaves[0].As(ClrType);

    private static unsafe long Read(Kind kind, void* address) => kind switch
    {
        Kind.I8 => *(sbyte*)address,
        Kind.U8 => *(byte*)address,
        Kind.I16 => *(short*)address,
        Kind.U16 => *(ushort*)address,
        Kind.I32 => *(int*)address,
        Kind.U32 => *(uint*)address,
        _ => *(long*)address,
    };
}

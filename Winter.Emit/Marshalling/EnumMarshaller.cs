using System.Reflection.Emit;
using Winter.Il;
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

    public override bool IsPlain => ClrLayout.SizeOf(ClrType) == sizeof(int);

    private Type Underlying => ClrType.IsEnum ? ClrType.GetEnumUnderlyingType() : ClrType;

    /// <summary>Checks the enums among the plain elements that a kernel is about to load.</summary>
    public static unsafe void CheckAll(Marshaller element, nint start, int count, int stride)
    {
        foreach (var (offset, leaf) in element.IsPlain ? element.Places() : [])
        {
            for (long i = 0; leaf is EnumMarshaller member && i < count; i++)
            {
                member.Check(*(int*)(start + (i * stride) + offset));
            }
        }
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
}

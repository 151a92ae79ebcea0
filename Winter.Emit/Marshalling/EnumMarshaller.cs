using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>
/// An enum, as a .NET enum or as its base. Only a member may come in, since <c>match</c> counts on that.
/// </summary>
internal sealed class EnumMarshaller(EnumType type, Type clrType) : Marshaller(TypeLayout.Of(type), clrType)
{
    /// <summary>The number that the host's type is. Each member has the same datum in it as in the base.</summary>
    private readonly IrType stored = Members.LeavesOf(
        NaturalTypes.InWinter(clrType.IsEnum ? clrType.GetEnumUnderlyingType() : clrType)!)[0];

    public override bool IsPlain => !IsTooNarrow;

    private bool IsTooNarrow => type.HasWideMembers && ClrType == typeof(int);

    /// <summary>A .NET enum matches if it has each member, with the same value.</summary>
    public static bool Suits(EnumType type, Type clrType)
    {
        if (!clrType.IsEnum || type.Base.IsFloating)
        {
            return clrType == NaturalTypes.InClr(type.Base) || (type.HasWideMembers && clrType == typeof(int));
        }

        var names = NaturalTypes.MembersOf(clrType).ToLookup(member => member.Value, member => member.Name);
        return type.Members.All(
            member => names[type.Base.Wrap(member.Bits)].Any(name => ClrLayout.AreAlike(name, member.Name)));
    }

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

    public override IEnumerable<Place> Places() => [new Place(0, stored) { Enum = this }];

    /// <summary>Refuses the datum of a host's number that no member has.</summary>
    public void Check(long bits)
    {
        if (type.NameOf(bits) is null || (IsTooNarrow && type.IsWide(bits)))
        {
            object number = BoxedNumbers.FromDatum(stored.Kind, new Datum((ulong)bits));
            throw new ArgumentException(Invariant($"{number} is no member of the enum '{type}'."));
        }
    }

    public int Narrow(long bits, FaultSite site) =>
        type.IsWide(bits) ? throw WinterRuntimeException.For(FaultKind.WideEnumMember, site.Span) : (int)bits;

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        var il = crossing.Il;
        var number = il.Save(value.As(stored.ElementClrType));
        var bits = stored.Kind switch
        {
            Kind.F32 => ScalarCode.Convert(IrType.U32, IrType.I64, ScalarCode.BitCast(IrType.U32, number)),
            Kind.F64 => ScalarCode.BitCast(IrType.I64, number),
            _ => ScalarCode.Convert(stored, IrType.I64, number),
        };
        il.Do(il.Embed(this).Call(nameof(Check), bits));
        return [ScalarCode.Convert(stored, Leaves[0], number)];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => IsTooNarrow
        ? crossing.Il.Embed(this)
            .Call(nameof(Narrow), ScalarCode.Convert(Leaves[0], IrType.I64, leaves[0]), crossing.Site())
        : ScalarCode.Convert(Leaves[0], stored, leaves[0]).As(ClrType);

    private static unsafe long Read(Kind kind, void* address) => kind switch
    {
        Kind.I8 => *(sbyte*)address,
        Kind.U8 => *(byte*)address,
        Kind.I16 => *(short*)address,
        Kind.U16 => *(ushort*)address,
        Kind.I32 => *(int*)address,
        Kind.U32 or Kind.F32 => *(uint*)address,
        _ => *(long*)address,
    };
}

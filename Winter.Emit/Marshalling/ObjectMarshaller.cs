using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>An object that is <see cref="ObjectTypes">read in place</see>. It is never null.</summary>
internal sealed class ObjectMarshaller(TypeSymbol type, Type clrType) : Marshaller(TypeLayout.Of(type), clrType)
{
    public override bool NeedsState => false;

    public static bool Suits(Type origin, Type clrType, Direction direction) => clrType == origin
        || (direction == Direction.ToWinter
            ? !clrType.IsValueType && clrType.IsAssignableTo(origin)
            : direction == Direction.ToHost && origin.IsAssignableTo(clrType));

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        [crossing.Il.NotNull(value).As(typeof(object)), Code.Of(OpaqueEquality.Unnumbered)];

    /// <summary>No program can make such a value, so the object is sure to be of its class.</summary>
    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        Code.Call(typeof(Unsafe), nameof(Unsafe.As), [ClrType], leaves[0].As(typeof(object)));
}

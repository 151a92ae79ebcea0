using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Lowering;

namespace Winter.Marshalling;

/// <summary>
/// An opaque, as anything at all. A pointer is its bits, and an object gets a number of its own.
/// </summary>
internal sealed class OpaqueMarshaller(Type clrType) : Marshaller(AtomLayout.Opaque, clrType)
{
    private static readonly ConditionalWeakTable<object, StrongBox<long>> Identities = [];

    // No pointer is this low.
    private static long lastIdentity = long.MinValue;

    private bool IsPointer => ClrType == typeof(nint) || ClrType == typeof(nuint) || ClrType.IsPointer;

    public static long BitsOf(object? value) => value switch
    {
        null => 0,
        nint pointer => pointer,
        nuint pointer => (long)pointer,
        _ => Identities.GetValue(value, static _ => new StrongBox<long>(NewIdentity())).Value,
    };

    public static long NewIdentity() => Interlocked.Increment(ref lastIdentity);

    public static T? Cast<T>(object? reference, long bits) => (reference ?? (bits == 0 ? null : (nint)bits)) switch
    {
        T wanted => wanted,
        null when default(T) is null => default,
        var value => throw new InvalidCastException(
            $"The opaque value is {CallArguments.Describe(value)}, not {ClrNames.Of(typeof(T))}."),
    };

    public override Code[] ToLeaves(Crossing crossing, Code value)
    {
        if (IsPointer)
        {
            return [Code.Null(typeof(object)), Code.Op(OpCodes.Conv_I8, typeof(long), value)];
        }

        var reference = crossing.Il.Save(value.Boxed());
        var bits = ClrType.IsValueType && Nullable.GetUnderlyingType(ClrType) is null
            ? Code.Call(typeof(OpaqueMarshaller), nameof(NewIdentity))
            : Code.Call(typeof(OpaqueMarshaller), nameof(BitsOf), reference);
        return [reference, crossing.Il.Save(bits)];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => IsPointer
        ? Code.Op(OpCodes.Conv_I, ClrType, leaves[1])
        : Code.Call(typeof(OpaqueMarshaller), nameof(Cast), [ClrType], leaves);
}

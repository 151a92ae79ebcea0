using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Text;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>A bool or a number, as the .NET type of the same kind or as an enum over that.</summary>
internal sealed class NumberMarshaller(PrimitiveType type, Type clrType) : Marshaller(TypeLayout.Of(type), clrType)
{
    public override bool IsPlain => true;

    public static float Canonical(float value) => float.IsNaN(value) ? float.NaN : value;

    public static double Canonical(double value) => double.IsNaN(value) ? double.NaN : value;

    public override Code[] ToLeaves(Crossing crossing, Code value) => [value.As(Leaves[0].ElementClrType)];

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => type.IsFloating && crossing.HasRawNaNs
        ? Code.Call(typeof(NumberMarshaller), nameof(Canonical), leaves[0])
        : leaves[0].As(ClrType);

    public override Datum[] Import(object? value, bool mayLend, ref RunState state, FaultSite site) =>
        [BoxedNumbers.ToDatum(value!)];

    public override object? Export(Datum[] leaves, ref RunState state, FaultSite site) => ClrType.IsEnum
        ? Enum.ToObject(ClrType, leaves[0].Bits)
        : BoxedNumbers.FromDatum(Leaves[0].Kind, ValueCodec.Canonical(Leaves[0], leaves[0]));
}

/// <summary>A char, as a <see cref="Rune"/> or as a <see cref="char"/> if it fits one.</summary>
internal sealed class CharMarshaller(Type clrType) : Marshaller(TypeLayout.Of(PrimitiveType.Char), clrType)
{
    public override bool IsPlain => ClrType == typeof(Rune);

    public static int FromRune(Rune rune) => rune.Value;

    public static Rune ToRune(int codePoint) => Rune.TryCreate(codePoint, out var rune) ? rune : Rune.ReplacementChar;

    public static char ToChar(int codePoint) => codePoint <= char.MaxValue
        ? (char)codePoint
        : throw new OverflowException(Invariant($"U+{codePoint:X} does not fit a char. A Rune holds any character."));

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        [IsPlain ? Code.Call(typeof(CharMarshaller), nameof(FromRune), value) : value.As(typeof(int))];

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        Code.Call(typeof(CharMarshaller), IsPlain ? nameof(ToRune) : nameof(ToChar), leaves[0]);
}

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

/// <summary>
/// An opaque, as anything at all. A pointer is its bits. An object gets a number, by which Winter compares it.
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
        _ => Identities.GetValue(value, static _ => new StrongBox<long>(Interlocked.Increment(ref lastIdentity))).Value,
    };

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
        return [reference, crossing.Il.Save(Code.Call(typeof(OpaqueMarshaller), nameof(BitsOf), reference))];
    }

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => IsPointer
        ? Code.Op(OpCodes.Conv_I, ClrType, leaves[1])
        : Code.Call(typeof(OpaqueMarshaller), nameof(Cast), [ClrType], leaves);
}

using System.Runtime.CompilerServices;

namespace Winter.Ir;

/// <summary>
/// What a scalar or a reference holds at run time. Integers are sign- or zero-extended as their type says, floats are
/// their raw bits, and a bool is 0 or 1.
/// </summary>
internal readonly record struct Datum(ulong Bits, object? Reference = null)
{
    public bool AsBool => Bits != 0;

    public long AsInt64 => (long)Bits;

    public float AsSingle => BitConverter.UInt32BitsToSingle((uint)Bits);

    public double AsDouble => BitConverter.UInt64BitsToDouble(Bits);

    public static Datum Of(bool value) => new(value ? 1UL : 0UL);

    public static Datum Of(float value) => new(BitConverter.SingleToUInt32Bits(value));

    public static Datum Of(double value) => new(BitConverter.DoubleToUInt64Bits(value));

    public static Datum OfReference(object? reference) => new(0, reference);

    /// <summary>Keeps the low bits that <paramref name="kind"/> has room for.</summary>
    public static Datum Wrap(Kind kind, ulong bits) => new(kind switch
    {
        Kind.Bool => bits & 1,
        Kind.I8 => (ulong)(sbyte)bits,
        Kind.U8 => (byte)bits,
        Kind.I16 => (ulong)(short)bits,
        Kind.U16 => (ushort)bits,
        Kind.I32 => (ulong)(int)bits,
        Kind.U32 or Kind.F32 => (uint)bits,
        _ => bits,
    });

    /// <summary>Reads one element of a buffer of <paramref name="kind"/>.</summary>
    public static Datum Read(Kind kind, Array buffer, int index) => kind switch
    {
        Kind.Bool => Of(((bool[])buffer)[index]),
        Kind.I8 or Kind.U8 => Wrap(kind, ((byte[])buffer)[index]),
        Kind.I16 or Kind.U16 => Wrap(kind, ((ushort[])buffer)[index]),
        Kind.I32 or Kind.U32 => Wrap(kind, ((uint[])buffer)[index]),
        Kind.I64 or Kind.U64 => new(((ulong[])buffer)[index]),
        Kind.F32 => Of(((float[])buffer)[index]),
        Kind.F64 => Of(((double[])buffer)[index]),
        _ => OfReference(((object?[])buffer)[index]),
    };

    /// <summary>Writes this as one element of a buffer of <paramref name="kind"/>.</summary>
    public void Write(Kind kind, Array buffer, int index)
    {
        // The runtime lets an array of signed integers be viewed as the unsigned one of the same width.
        switch (kind)
        {
            case Kind.Bool: ((bool[])buffer)[index] = AsBool; break;
            case Kind.I8 or Kind.U8: ((byte[])buffer)[index] = (byte)Bits; break;
            case Kind.I16 or Kind.U16: ((ushort[])buffer)[index] = (ushort)Bits; break;
            case Kind.I32 or Kind.U32: ((uint[])buffer)[index] = (uint)Bits; break;
            case Kind.I64 or Kind.U64: ((ulong[])buffer)[index] = Bits; break;
            case Kind.F32: ((float[])buffer)[index] = AsSingle; break;
            case Kind.F64: ((double[])buffer)[index] = AsDouble; break;
            default: ((object?[])buffer)[index] = Reference; break;
        }
    }

    // A host's object may override equality, and the compiler must never run that code.
    public bool Equals(Datum other) => Bits == other.Bits && ReferenceEquals(Reference, other.Reference);

    public override int GetHashCode() => HashCode.Combine(Bits, RuntimeHelpers.GetHashCode(Reference));
}

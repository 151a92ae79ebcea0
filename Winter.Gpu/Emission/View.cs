using System.Reflection.Emit;
using ILGPU;
using Winter.Il;
using Winter.Ir;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>The code that reads and writes one of the device's buffers. Offsets are longs, in bytes.</summary>
internal readonly struct View(KernelWriter il, int argument)
{
    public static Type Type => typeof(ArrayView<byte>);

    public Code Code => Code.Argument(argument, Type);

    /// <summary>A buffer's length is a multiple of eight, so any number that starts in it ends in it.</summary>
    public Code Confine(Code offset) =>
        il.Confine(offset, Code.Call(typeof(Intrinsics), nameof(Intrinsics.LengthOf), Code));

    public Code Load(Type type, Code offset) =>
        Code.Call(typeof(Intrinsics), nameof(Intrinsics.Load), [type], Code, offset);

    public void Store(Code offset, Code value) =>
        il.Do(Code.Call(typeof(Intrinsics), nameof(Intrinsics.Store), [value.Type], Code, offset, value));

    /// <summary>Reads a value as .NET lays it out. Any byte but zero is true.</summary>
    public Code Load(IrType type, Code offset) => type switch
    {
        { IsBool: true } => Not(Equal(Load(new IrType(Kind.U8), offset), Int(0))),
        { IsReference: false, ElementBytes: < sizeof(int) } =>
            Conversions.Wrap(type, Hide(Load(NarrowType(type), offset).As(typeof(int)))),
        _ => Load(TypeOf(type), offset),
    };

    public void Store(IrType type, Code offset, Code value) => Store(offset, type.ElementBytes < sizeof(int)
        ? Code.Op(type.ElementBytes == 1 ? OpCodes.Conv_I1 : OpCodes.Conv_I2, NarrowType(type), value)
        : value);

    /// <summary>
    /// Reads a field of a packed struct a byte at a time, since a GPU faults on a misaligned address.
    /// </summary>
    public Code LoadUnaligned(IrType type, Code offset)
    {
        var (start, bits) = (il.Keep(offset), Long(0));
        for (int i = 0; i < type.ElementBytes; i++)
        {
            bits |= Cast<long>(Load(new IrType(Kind.U8), start + Long(i))) << (8 * i);
        }

        bits = type.ElementBytes == sizeof(long) ? bits : Conversions.Wrap(type, Cast<int>(bits));
        return type.IsFloat ? ScalarCode.BitCast(type, bits) : bits;
    }

    public void StoreUnaligned(IrType type, Code offset, Code value)
    {
        var start = il.Keep(offset);
        var bits = il.Keep(type.IsFloat ? BitsOf(value) : value);
        for (int i = 0; i < type.ElementBytes; i++)
        {
            Store(new IrType(Kind.U8), start + Long(i), Cast<int>(bits >> (8 * i)));
        }
    }

    /// <summary>Adds to an int, and gives what it held.</summary>
    public Local AtomicAdd(Code offset, Code value) =>
        il.Save(Code.Call(typeof(Intrinsics), nameof(Intrinsics.AtomicAdd), Code, offset, value));

    public void AtomicMin(Code offset, Code value) =>
        il.Do(Code.Call(typeof(Intrinsics), nameof(Intrinsics.AtomicMin), Code, offset, value));

    private static Type NarrowType(IrType type) => type.ElementBytes == 1 ? typeof(sbyte) : typeof(short);
}

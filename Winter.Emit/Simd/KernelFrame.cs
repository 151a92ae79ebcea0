using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Ir;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>
/// Lays out the memory that one thread of a kernel works in: bytes for numbers, and an array for references. Vector
/// code never recurses, so every place in it is fixed at compile time. Each method of a kernel takes the same
/// parameters, which lead to the frame and to the run state.
/// </summary>
internal sealed class KernelFrame(LaneLayout layout)
{
    public const int Alignment = 64;

    public static Type[] MethodParameters { get; } = [typeof(object[]), typeof(nint), Signatures.StateType];

    public static Code State { get; } = Code.Argument(2, Signatures.StateType);

    public static Code Header { get; } = At(0).As(typeof(FrameHeader).MakeByRefType());

    public int Bytes { get; private set; } = Unsafe.SizeOf<FrameHeader>();

    public int References { get; private set; }

    /// <summary>The arguments with which one method of a kernel calls another.</summary>
    public static Code[] Arguments => [.. MethodParameters.Select((type, index) => Code.Argument(index, type))];

    public static Code At(int offset) =>
        new(typeof(nint), [Code.Argument(1, typeof(nint)).Offset(offset)], null, isCheap: true);

    /// <summary>The address of the place that <see cref="Allocate(IrType, int)"/> gave for values of a type.</summary>
    public static Code At(IrType type, int place) => type.IsReference ? ReferenceAt(place) : At(place);

    public static int StrideOf(IrType type) => type.IsReference ? nint.Size : LaneLayout.StoredBytes(type);

    public static Code Read(Code address, IrType type) => address.Read(StoredType(type)).As(ClrTypes.Of(type));

    public static Code Write(Code address, IrType type, Code value) => address.Write(value.As(StoredType(type)));

    /// <summary>Makes room for some bytes, and gives their offset.</summary>
    public int Allocate(int bytes)
    {
        int alignment = Math.Clamp(1 << int.Log2(bytes), sizeof(long), Alignment);
        int offset = (Bytes + alignment - 1) / alignment * alignment;
        Bytes = checked(offset + bytes);
        return offset;
    }

    /// <summary>Makes room for some values, and gives the offset or the index of the first.</summary>
    public int Allocate(IrType type, int count)
    {
        if (!type.IsReference)
        {
            return Allocate(checked(count * LaneLayout.StoredBytes(type)));
        }

        References += count;
        return References - count;
    }

    /// <summary>Makes room for a value in each lane, and gives its address.</summary>
    public Code AllocateLanes(IrType type, int count = 1) => At(type, Allocate(type, checked(count * layout.Lanes)));

    private static Type StoredType(IrType type) => type.IsReference ? typeof(object) : type.ElementClrType;

    private static Code ReferenceAt(int index)
    {
        Code[] operands = [Code.Argument(0, typeof(object[])), Code.Of(index)];
        return new Code(typeof(object).MakeByRefType(), operands, LoadAddress, isCheap: true);

        // The prefix spares a check of the array's type, which is known.
        static void LoadAddress(ILGenerator il)
        {
            il.Emit(OpCodes.Readonly);
            il.Emit(OpCodes.Ldelema, typeof(object));
        }
    }
}

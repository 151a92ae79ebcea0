using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>The start of a kernel's frame: what the running code and <see cref="SimdKernel"/> tell each other.</summary>
[StructLayout(LayoutKind.Sequential)]
internal struct FrameHeader
{
    /// <summary>The first column of the running batch. The code keeps it up to date.</summary>
    public int X;
    public int Y;

    /// <summary>The number of batches to run, side by side.</summary>
    public int Batches;

    /// <summary>The lane that scalar code last ran for, to which a fault then belongs.</summary>
    public int Lane;

    /// <summary>The number of elements from one row of a port to the next.</summary>
    public long Pitch;

    /// <summary>What each element may spend.</summary>
    public long Steps;
    public long Bytes;
}

/// <summary>
/// Lays out the memory that one thread of a kernel works in: bytes for numbers, and an array for references. Vector
/// code never recurses, so every place in it is fixed at compile time. Each method of a kernel takes the same
/// parameters, which lead to the frame and to the run state.
/// </summary>
internal sealed class KernelFrame(LaneLayout layout)
{
    public const int Alignment = 64;

    public static Type[] MethodParameters { get; } = [typeof(object[]), typeof(nint), ScalarCompiler.StateType];

    public static Code State { get; } = Code.Argument(2, ScalarCompiler.StateType);

    public static Code Header { get; } = At(0).As(typeof(FrameHeader).MakeByRefType());

    public int Bytes { get; private set; } = Unsafe.SizeOf<FrameHeader>();

    public int References { get; private set; }

    public static Code At(int offset) =>
        offset == 0 ? Code.Argument(1, typeof(nint)) : new Code(typeof(nint), [At(0).Offset(offset)], null, isCheap: true);

    /// <summary>The address of the place that <see cref="Allocate(IrType, int)"/> gave for values of a type.</summary>
    public static Code At(IrType type, int place) => type.IsReference
        ? new Code(typeof(object).MakeByRefType(), [Code.Argument(0, typeof(object[])), Code.Of(place)], il =>
        {
            il.Emit(OpCodes.Readonly);
            il.Emit(OpCodes.Ldelema, typeof(object));
        }, isCheap: true)
        : At(place);

    public static int StrideOf(IrType type) => type.IsReference ? nint.Size : LaneLayout.StoredBytes(type);

    public static Code Read(Code address, IrType type) => address.Read(type.IsReference ? typeof(object) : type.ElementClrType).As(ClrTypes.Of(type));

    public static Code Write(Code address, IrType type, Code value) => address.Write(value.As(type.IsReference ? typeof(object) : type.ElementClrType));

    /// <summary>Makes room for some bytes, and gives their offset.</summary>
    public int Allocate(int bytes)
    {
        int alignment = bytes >= Alignment ? Alignment : sizeof(long);
        int offset = (Bytes + alignment - 1) / alignment * alignment;
        Bytes = checked(offset + bytes);
        return offset;
    }

    /// <summary>Makes room for some values, and gives the offset or the index of the first.</summary>
    public int Allocate(IrType type, int count) =>
        type.IsReference ? (References += count) - count : Allocate(checked(count * LaneLayout.StoredBytes(type)));

    /// <summary>Makes room for a value in each lane, and gives its address.</summary>
    public Code AllocateLanes(IrType type, int count = 1) => At(type, Allocate(type, checked(count * layout.Lanes)));
}

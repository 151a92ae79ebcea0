using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Keeps a kernel's constants in its frame, as whole vectors, where instructions read them as operands. The JIT gives
/// a register to each constant that is used twice, as every one is by the parts of a value. With only 16 registers it
/// then spills the work in hand.
/// </summary>
internal sealed class FrameConstants(LaneLayout layout, KernelFrame frame)
{
    /// <summary>A frame is filled for each range of elements, and should stay in the first cache.</summary>
    private const int MaxCount = 256;

    private readonly Dictionary<ulong, int> offsets = [];

    /// <summary>Where each vector lies, and the eight bytes that it repeats.</summary>
    public (int Offset, ulong Bits)[] All => [.. offsets.Select(pair => (pair.Value, pair.Key))];

    /// <summary>A vector with a constant in every lane.</summary>
    public Code Broadcast(Constant constant)
    {
        var (type, bits) = (constant.Type, constant.Datum.Bits);
        if (LaneLayout.HasManyRegisters || type.IsBool || bits == 0 || offsets.Count == MaxCount)
        {
            return layout.Vectors.Broadcast(layout.Number(type, constant.Datum));
        }

        bits = type.ElementBytes == sizeof(long) ? bits : (bits << 32) | (uint)bits;
        if (!offsets.TryGetValue(bits, out int offset))
        {
            offsets[bits] = offset = frame.Allocate(layout.Vectors.Bytes);
        }

        var vector = layout.VectorOf(type);
        return new Code(vector, [KernelFrame.At(offset)], ReadAfresh, isCheap: true);

        // The JIT does not merge volatile reads.
        void ReadAfresh(ILGenerator il)
        {
            il.Emit(OpCodes.Volatile);
            il.Emit(OpCodes.Ldobj, vector);
        }
    }
}

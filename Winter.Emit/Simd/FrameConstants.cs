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
    /// <summary>A frame should stay in the first cache.</summary>
    private const int MaxCount = 256;

    private readonly Dictionary<string, (int Offset, byte[] Bytes)> vectors = [];

    /// <summary>Where each vector lies, and its bytes.</summary>
    public (int Offset, byte[] Bytes)[] All => [.. vectors.Values];

    /// <summary>A vector with a constant in every lane.</summary>
    public Code Broadcast(Constant constant)
    {
        var (type, bits) = (constant.Type, constant.Datum.Bits);
        return LaneLayout.HasManyRegisters || type.IsBool || bits == 0 || vectors.Count >= MaxCount
            ? layout.Vectors.Broadcast(layout.Number(type, constant.Datum))
            : Of(type, _ => (long)bits);
    }

    /// <summary>A vector, given the bits of each of its lanes.</summary>
    public Code Of(IrType type, Func<int, long> bits)
    {
        int size = LaneLayout.StoredBytes(type);
        var lanes = Enumerable.Range(0, layout.Vectors.Bytes / size);
        return Read([.. lanes.SelectMany(lane => BitConverter.GetBytes(bits(lane))[..size])], layout.VectorOf(type));
    }

    public Code Of(byte[] bytes) => Read(bytes, layout.Vectors.Of(typeof(byte)));

    /// <summary>The parts of an integer that is the number of its lane times a stride.</summary>
    public Code[] Ramp(IrType type, int stride)
    {
        int parts = layout.PartsOf(type), lanes = layout.Lanes / parts;
        return [.. Enumerable.Range(0, parts).Select(part => Of(type, lane => ((part * lanes) + lane) * stride))];
    }

    private Code Read(byte[] bytes, Type vector)
    {
        string key = Convert.ToBase64String(bytes);
        if (!vectors.TryGetValue(key, out var kept))
        {
            vectors[key] = kept = (frame.Allocate(bytes.Length), bytes);
        }

        return new Code(vector, [KernelFrame.At(kept.Offset)], ReadAfresh, isCheap: true);

        // The JIT does not merge volatile reads.
        void ReadAfresh(ILGenerator il)
        {
            il.Emit(OpCodes.Volatile);
            il.Emit(OpCodes.Ldobj, vector);
        }
    }
}

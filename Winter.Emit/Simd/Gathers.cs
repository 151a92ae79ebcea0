using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Code that loads a different element in each lane.</summary>
internal sealed class Gathers(DynamicMethodWriter il, LaneLayout layout, LaneValues values)
{
    /// <summary>Beyond this many permutes, and the selects that join them, the processor's gather is quicker.</summary>
    private const int MaxPermutes = 4;

    // All the loads from one table share its other forms.
    private static readonly ConditionalWeakTable<Array, int[]> TablesAsInts = [];
    private static readonly ConditionalWeakTable<Array, byte[]> TablesAsBytes = [];

    private readonly VectorType vectors = layout.Vectors;

    private bool HasAvx512 => vectors == VectorType.Bits512 && Avx512F.IsSupported;

    private bool HasGathers => vectors.Bytes >= 32 && Avx2.IsSupported;

    /// <summary>Loads from a uniform buffer or from a slot. Gives null if the processor cannot.</summary>
    public Code[]? Load(Instruction load, Code[] mask)
    {
        var (source, type) = (load.Operands[0], load.Result.Type);
        if (!HasGathers || (source is Variable { Type.Form: Form.Buffer } && type.ElementBytes < 4))
        {
            return null;
        }

        var indices = Array.ConvertAll(values.Read(load.Operands[1]), il.Keep);
        var stored = source switch
        {
            Constant { Table: { } table } => FromTable(table, type, indices, mask),

            // Any lane that got here would have faulted on an empty table.
            Constant => FromTable(Array.CreateInstance(type.ElementClrType, 0), type, indices, mask),
            { Type.Form: Form.Slot } => FromSlot(source, type, ZeroInactive(indices, mask)),
            _ => FromBuffer(source, type, ZeroInactive(indices, mask)),
        };
        return values.Conversions.FromStored(stored, type);
    }

    private static int[] AsInts(Array table, IrType type) => TablesAsInts.GetValue(
        table, _ => [.. Enumerable.Range(0, table.Length).Select(i => (int)Datum.Read(type.Kind, table, i).Bits)]);

    private Code[] ZeroInactive(Code[] indices, Code[] mask) =>
        values.Masks.And(indices, values.Masks.Resize(mask, indices.Length));

    // The elements of one lane lie a batch apart.
    private Code[] FromSlot(Value slot, IrType type, Code[] indices)
    {
        var lanesLog2 = Code.Of(BitOperations.Log2((uint)layout.Lanes));
        var rows = indices.Select(index => VectorType.Shift(Op.Shl, index, lanesLog2));
        Code[] places = [.. rows.Zip(layout.ForEachLane(lane => lane), (row, lane) => Apply(Op.Add, row, lane))];
        return Gather(values.Read(slot)[0], type, places);
    }

    private Code[] FromBuffer(Value buffer, IrType type, Code[] indices)
    {
        var start = values.Scalar.StartOf(buffer);
        var pinned = new Local(il.Generator.DeclareLocal(start.Type, pinned: true));
        il.Assign(pinned, start);
        return Gather(pinned.ToNative(), type, indices);
    }

    private Code[] FromTable(Array table, IrType type, Code[] indices, Code[] mask)
    {
        if (AsBytes(table, type) is { } bytes)
        {
            var (first, lowByte) = (il.EmbedAddress(Buffers.Pin(bytes)), layout.Splat(IrType.I32, byte.MaxValue));
            return [.. indices.Select(index => Apply(Op.And, Permute(first, 1, 0, table.Length, index), lowByte))];
        }

        int size = LaneLayout.StoredBytes(type);
        var start = il.EmbedAddress(Buffers.Pin(type.ElementBytes < 4 ? AsInts(table, type) : table));
        if ((!HasAvx512 && size != 4) || table.Length > MaxPermutes * EntriesPerPermute(size))
        {
            return Gather(start, type, ZeroInactive(indices, mask));
        }

        var asWide = values.Masks.Resize(indices, layout.PartsOf(size == 4 ? IrType.I32 : IrType.I64));
        return [.. asWide.Select(index => Permute(start, size, 0, table.Length, il.Keep(index)))];
    }

    /// <summary>
    /// A table of small numbers, such as the permutation of a noise function, takes a quarter of the registers as
    /// bytes. Gives null if it cannot be permuted as bytes, or is too short to gain by that.
    /// </summary>
    private byte[]? AsBytes(Array table, IrType type)
    {
        bool fits = HasAvx512 && Avx512Vbmi.IsSupported && type.ElementBytes <= 4
            && table.Length > EntriesPerPermute(4) && table.Length <= MaxPermutes * EntriesPerPermute(1)
            && AsInts(table, type).All(number => number is >= 0 and <= byte.MaxValue);
        return fits ? TablesAsBytes.GetValue(table, _ => Array.ConvertAll(AsInts(table, type), n => (byte)n)) : null;
    }

    private int EntriesPerPermute(int size) => (HasAvx512 ? 2 : 1) * vectors.Bytes / size;

    /// <summary>Picks among some entries with the table in registers, so that any index is safe.</summary>
    private Code Permute(Code table, int size, int first, int count, Code index)
    {
        if (count > EntriesPerPermute(size))
        {
            int half = (int)BitOperations.RoundUpToPowerOf2((uint)count) / 2;
            return vectors.Select(
                Apply(Op.Lt, index, layout.Splat(size == 8 ? IrType.I64 : IrType.I32, first + half)),
                Permute(table, size, first, half, index),
                Permute(table, size, first + half, count - half, index));
        }

        var lane = VectorType.ElementOf(index);
        var entry = size == 1 ? typeof(byte) : lane;
        var (low, high) = (Register(0), Register(1));
        index = vectors.Reinterpret(index, entry);
        var picked = size switch
        {
            1 => Code.Call(typeof(Avx512Vbmi), nameof(Avx512Vbmi.PermuteVar64x8x2), low, index, high),
            4 when !HasAvx512 => Code.Call(typeof(Avx2), nameof(Avx2.PermuteVar8x32), low, index),
            4 when count <= 16 => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32), low, index),
            4 => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32x2), low, index, high),
            _ => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar8x64x2), low, index, high),
        };
        return vectors.Reinterpret(picked, lane);

        Code Register(int number) => table.Offset((first * size) + (number * vectors.Bytes)).Read(vectors.Of(entry));
    }

    // .NET has no gather wider than 256 bits.
    private Code[] Gather(Code start, IrType type, Code[] indices)
    {
        int size = LaneLayout.StoredBytes(type);
        bool takesTwo = vectors == VectorType.Bits512;
        indices = takesTwo ? vectors.Halves(il, indices) : indices;
        indices = size == 8 ? VectorType.Bits256.Halves(il, indices) : indices;
        var (pointer, scale) = (start.As(size == 4 ? typeof(int*) : typeof(long*)), Code.Of(size).As(typeof(byte)));
        var gathered = Array.ConvertAll(
            indices, index => Code.Call(typeof(Avx2), nameof(Avx2.GatherVector256), pointer, index, scale));
        return takesTwo ? [.. gathered.Chunk(2).Select(vectors.Create)] : gathered;
    }

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

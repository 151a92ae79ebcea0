using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Code that looks up a small table by shuffling it in registers, so that any index is safe.</summary>
internal sealed class Tables(DynamicMethodWriter il, LaneLayout layout, LaneValues values)
{
    /// <summary>The length of a table that a byte indexes.</summary>
    private const int ByteEntries = byte.MaxValue + 1;

    /// <summary>
    /// Beyond this many permutes, and the selects that join them, a gather is quicker. One of 512 bits takes two.
    /// </summary>
    private const int MaxPermutes = 4;

    // All the loads from one table share its other forms.
    private static readonly ConditionalWeakTable<Array, int[]> TablesAsInts = [];
    private static readonly ConditionalWeakTable<Array, byte[]> TablesAsBytes = [];

    private readonly VectorType vectors = layout.Vectors;

    private bool HasAvx512 => layout.Native == typeof(Avx512F);

    private bool PermutesBytes => HasAvx512 && Avx512Vbmi.IsSupported;

    /// <summary>Looks up a constant. Gives null if it is too large.</summary>
    public Code[]? FromConstant(Array table, IrType type, Code[] indices)
    {
        if (layout.Native is null)
        {
            return null;
        }

        if (AsBytes(table, type) is { } bytes)
        {
            return FromBytes(il.EmbedAddress(Buffers.Pin(bytes)), table.Length, indices);
        }

        if (!CanPermute(LaneLayout.StoredBytes(type), table.Length))
        {
            return null;
        }

        var start = il.EmbedAddress(Buffers.Pin(type.ElementBytes < 4 ? AsInts(table, type) : table));
        return FromMemory(start, LaneLayout.StoredBytes(type), table.Length, indices);
    }

    /// <summary>
    /// The number of entries that <see cref="FromMemory"/> reads for indices up to some greatest. Gives null if a
    /// gather is quicker.
    /// </summary>
    public int? EntriesRead(int size, ulong greatest)
    {
        if (layout.Native is null || greatest >= ByteEntries || size == sizeof(short))
        {
            return null;
        }

        int entries = Math.Max((int)BitOperations.RoundUpToPowerOf2(greatest + 1), vectors.Bytes / size);
        return size == 1 ? (PermutesBytes ? Math.Max(entries, EntriesPerPermute(1)) : entries)
            : CanPermute(size, entries) ? Math.Max(entries, size == sizeof(long) ? EntriesPerPermute(size) : 0)
            : null;
    }

    /// <summary>Looks up entries of some size, of which whole vectors are read.</summary>
    public Code[] FromMemory(Code table, int size, int length, Code[] indices)
    {
        if (size == 1)
        {
            return FromBytes(table, length, indices);
        }

        var asWide = values.Masks.Resize(indices, layout.PartsOf(size == 4 ? IrType.I32 : IrType.I64));
        return [.. asWide.Select(index => Permute(table, size, 0, length, il.Keep(index)))];
    }

    private bool CanPermute(int size, int length) =>
        (HasAvx512 || size == 4) && length <= (HasAvx512 ? 2 : 1) * MaxPermutes * EntriesPerPermute(size);

    private Code[] FromBytes(Code table, int length, Code[] indices)
    {
        if (PermutesBytes)
        {
            return [.. indices.Select(index => LowByte(Permute(table, 1, 0, length, index)))];
        }

        // The four bytes of each lane serve four parts.
        return [.. indices.Chunk(sizeof(int)).SelectMany(parts =>
        {
            var packed = parts.Select((part, i) => ShiftBytes(Op.Shl, LowByte(part), i))
                .Aggregate((a, b) => Apply(Op.Or, a, b));
            var found = il.Save(vectors.Reinterpret(ByBlocks(table, length, il.Save(packed)), typeof(int)));
            return parts.Select((_, i) => LowByte(ShiftBytes(Op.Shr, found, i)));
        })];

        static Code ShiftBytes(Op op, Code ints, int count) => VectorType.Shift(op, ints, Code.Of(8 * count));
    }

    private static int[] AsInts(Array table, IrType type) => TablesAsInts.GetValue(
        table, _ => [.. Enumerable.Range(0, table.Length).Select(i => (int)Datum.Read(type.Kind, table, i).Bits)]);

    /// <summary>
    /// A table of small numbers, such as the permutation of a noise function, takes a quarter of the registers as
    /// bytes. Gives null if it cannot be permuted as bytes, or is too short to gain by that.
    /// </summary>
    private byte[]? AsBytes(Array table, IrType type)
    {
        var (least, most) = PermutesBytes
            ? (EntriesPerPermute(4), MaxPermutes * EntriesPerPermute(1))
            : (MaxPermutes * EntriesPerPermute(4), ByteEntries);

        // Shuffling by blocks beats a gather only when it fills all four bytes of a lane.
        bool fits = (PermutesBytes || layout.PartsOf(IrType.I32) >= sizeof(int))
            && type.ElementBytes <= 4 && table.Length > least && table.Length <= most
            && AsInts(table, type).All(number => number is >= 0 and <= byte.MaxValue);
        return fits ? TablesAsBytes.GetValue(table, _ => Array.ConvertAll(AsInts(table, type), n => (byte)n)) : null;
    }

    private int EntriesPerPermute(int size) => (HasAvx512 ? 2 : 1) * vectors.Bytes / size;

    /// <summary>
    /// Looks up each byte of a vector. A shuffle picks from a block by the low four bits of an index, and gives zero
    /// if the top bit is set. The three bits between choose among the blocks.
    /// </summary>
    private Code ByBlocks(Code table, int length, Code indices)
    {
        const int Half = ByteEntries / 2;
        var set = HasAvx512 ? typeof(Avx512BW) : typeof(Avx2);
        var flipped = il.Save(Apply(Op.Xor, indices, layout.Splat(IrType.I32, 0x80808080)));
        return Among(0, Half, bitsAbove: 1);

        Code Among(int first, int count, int bitsAbove)
        {
            if (count == Shuffles.BlockBytes)
            {
                return first + Half < length
                    ? Apply(Op.Or, Pick(first, indices), Pick(first + Half, flipped))
                    : Pick(first, indices);
            }

            var lower = il.Save(Among(first, count / 2, bitsAbove + 1));
            return first + (count / 2) >= length ? lower : Code.Call(
                set,
                nameof(Avx2.BlendVariable),
                lower,
                Among(first + (count / 2), count / 2, bitsAbove + 1),
                AsBytes(VectorType.Shift(Op.Shl, indices, Code.Of(bitsAbove))));
        }

        Code Pick(int first, Code by)
        {
            string name = HasAvx512
                ? nameof(Avx512F.BroadcastVector128ToVector512)
                : nameof(Avx2.BroadcastVector128ToVector256);
            var block = Code.Call(layout.Native!, name, table.Offset(first).As(typeof(int*)));
            return Code.Call(set, nameof(Avx2.Shuffle), AsBytes(block), AsBytes(by));
        }

        Code AsBytes(Code vector) => vectors.Reinterpret(vector, typeof(byte));
    }

    /// <summary>Picks among some of the entries.</summary>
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

    private Code LowByte(Code ints) => Apply(Op.And, ints, values.Read(Constant.Of(byte.MaxValue))[0]);

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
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

    private static readonly ConditionalWeakTable<Array, Array> Repacked = [];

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
        if (source is Constant constant)
        {
            // Any lane that got here would have faulted on an empty table.
            var table = constant.Table ?? Array.CreateInstance(type.ElementClrType, 0);
            return values.Conversions.FromStored(LookUp(table, type, indices, mask), type);
        }

        indices = ZeroInactive(indices, mask);
        if (source.Type.Form == Form.Slot)
        {
            // The elements of a slot lie one batch apart.
            int perPart = vectors.Bytes / 4;
            indices = [.. indices.Select((index, part) => vectors.Apply(
                il, Op.Add, VectorType.Shift(Op.Shl, index, Code.Of(BitOperations.Log2((uint)layout.Lanes))), layout.Sequence(i => (part * perPart) + i)))];
            return values.Conversions.FromStored(Gather(values.Read(source)[0], type, indices), type);
        }

        var start = values.Scalar.StartOf(source);
        var pinned = new Local(il.Generator.DeclareLocal(start.Type, pinned: true));
        il.Assign(pinned, start);
        return values.Conversions.FromStored(Gather(Code.Op(System.Reflection.Emit.OpCodes.Conv_U, typeof(nint), pinned), type, indices), type);
    }

    private static int[] Extend(Array table, IrType type) =>
        Enumerable.Range(0, table.Length).Select(i => (int)Datum.Read(type.Kind, table, i).Bits).ToArray();

    private Code[] ZeroInactive(Code[] indices, Code[] mask) => values.Masks.And(indices, values.Masks.Resize(mask, indices.Length));

    private Code[] LookUp(Array table, IrType type, Code[] indices, Code[] mask)
    {
        if (HasAvx512 && Avx512Vbmi.IsSupported && type.ElementBytes <= 4 && table.Length is > 32 and <= 128 * MaxPermutes
            && Extend(table, type) is var numbers && numbers.All(number => number is >= 0 and <= byte.MaxValue))
        {
            // A table of small numbers, such as the permutation of a noise function, takes a quarter of the registers as bytes.
            var bytes = il.EmbedAddress(Buffers.Pin(Repacked.GetValue(table, _ => Array.ConvertAll(numbers, number => (byte)number))));
            return [.. indices.Select(index => vectors.Apply(
                il, Op.And, Permute(bytes, 1, 0, table.Length, index), layout.Splat(IrType.I32, byte.MaxValue)))];
        }

        int size = LaneLayout.StoredBytes(type);
        var start = il.EmbedAddress(Buffers.Pin(type.ElementBytes < 4 ? Extend(table, type) : table));
        return (HasAvx512 || size == 4) && table.Length <= MaxPermutes * EntriesPerPermute(size)
            ? [.. values.Masks.Resize(indices, layout.PartsOf(new IrType(size == 4 ? Kind.I32 : Kind.I64)))
                .Select(index => Permute(start, size, 0, table.Length, il.Keep(index)))]
            : Gather(start, type, ZeroInactive(indices, mask));
    }

    private int EntriesPerPermute(int size) => (HasAvx512 ? 2 : 1) * vectors.Bytes / size;

    /// <summary>Picks among the entries from <paramref name="first"/> on with the table in registers, so any index is safe.</summary>
    private Code Permute(Code table, int size, int first, int count, Code index)
    {
        var lane = VectorType.ElementOf(index);
        if (count > EntriesPerPermute(size))
        {
            int half = (int)BitOperations.RoundUpToPowerOf2((uint)count) / 2;
            var isLow = vectors.Apply(il, Op.Lt, index, layout.Splat(size == 8 ? IrType.I64 : IrType.I32, first + half));
            return vectors.Select(isLow, Permute(table, size, first, half, index), Permute(table, size, first + half, count - half, index));
        }

        var entry = size == 1 ? typeof(byte) : lane;
        var (low, high) = (Register(0), Register(1));
        index = vectors.Reinterpret(index, entry);
        return vectors.Reinterpret(size switch
        {
            1 => Code.Call(typeof(Avx512Vbmi), nameof(Avx512Vbmi.PermuteVar64x8x2), low, index, high),
            4 when !HasAvx512 => Code.Call(typeof(Avx2), nameof(Avx2.PermuteVar8x32), low, index),
            4 when count <= 16 => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32), low, index),
            4 => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32x2), low, index, high),
            _ => Code.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar8x64x2), low, index, high),
        }, lane);

        Code Register(int number) => table.Offset((first * size) + (number * vectors.Bytes)).Read(vectors.Of(entry));
    }

    // .NET has no gather wider than 256 bits.
    private Code[] Gather(Code start, IrType type, Code[] indices)
    {
        int size = LaneLayout.StoredBytes(type);
        if (vectors == VectorType.Bits512)
        {
            indices = Halves(vectors, indices);
        }

        var pointer = start.As(size == 4 ? typeof(int*) : typeof(long*));
        var gathered = (size == 4 ? indices : Halves(VectorType.Bits256, indices))
            .Select(index => Code.Call(typeof(Avx2), nameof(Avx2.GatherVector256), pointer, index, Code.Of(size).As(typeof(byte))));
        return vectors == VectorType.Bits512 ? [.. gathered.Chunk(2).Select(pair => vectors.Call(nameof(Vector512.Create), pair))] : [.. gathered];
    }

    private Code[] Halves(VectorType type, Code[] parts) => [.. Array.ConvertAll(parts, il.Keep).SelectMany(part =>
        new[] { type.Call(nameof(Vector256.GetLower), part), type.Call(nameof(Vector256.GetUpper), part) })];
}

using System.Numerics;
using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code that loads a different element in each lane, at indices that are known only as it runs.</summary>
internal sealed class Gathers(DynamicMethodWriter il, LaneCompiler kernel, LaneValues values, Neighbours neighbours)
{
    /// <summary>Each doubles the code of a load, and the JIT does not optimise a method that is too long.</summary>
    private const int MaxWindows = 128;

    private readonly LaneLayout layout = kernel.Layout;
    private readonly VectorType vectors = kernel.Layout.Vectors;
    private readonly Tables tables = new(il, kernel.Layout, values);
    private readonly Transposition transposition = new(il, kernel.Layout, values);
    private int windows;

    /// <summary>Whether a buffer that is not empty has so many elements from an index, which may be any int.</summary>
    public static Code Holds(LaneValues values, Value buffer, Code first, int count)
    {
        return Long(first).Plus(Code.Of(count - 1L)).IsLessThan(Long(LengthOf(values, buffer)));

        static Code Long(Code unsigned) => Code.Op(OpCodes.Conv_U8, typeof(long), unsigned);
    }

    /// <summary>The start of a uniform buffer as a pointer, which stays valid until this code runs again.</summary>
    public static Code Pin(IlWriter il, LaneValues values, Value buffer)
    {
        var start = values.Scalar.StartOf(buffer);
        if (!start.Type.IsByRef)
        {
            return start;
        }

        var pinned = new Local(il.Generator.DeclareLocal(start.Type, pinned: true));
        il.Assign(pinned, start);
        return il.Save(pinned.ToNative());
    }

    /// <summary>Loads from a uniform buffer or from a slot.</summary>
    public Code[] Load(Instruction load, Code[] mask)
    {
        var (source, type) = (load.Operands[0], load.Result.Type);
        var indices = Array.ConvertAll(values.Read(load.Operands[1]), il.Keep);
        var active = values.Masks.Resize(mask, indices.Length);
        if (source.Type.Form == Form.Slot)
        {
            Report(load, "gathers: each lane reads its array at an index of its own");
            return values.Conversions.FromStored(FromSlot(source, type, values.Masks.And(indices, active)), type);
        }

        var stored = source switch
        {
            Constant { Table: { } table } => tables.FromConstant(table, type, indices),

            // Any lane that got here would have faulted on an empty table.
            Constant => values.Read(Constant.Zero(type.IsBool ? IrType.I32 : type)),
            _ => null,
        };
        return transposition.Extend(stored ?? FromMemory(load, indices, active), type);
    }

    private static Code LengthOf(LaneValues values, Value buffer) => buffer is Constant constant
        ? Code.Of(constant.Table?.Length ?? 0)
        : Code.Op(OpCodes.Conv_I4, typeof(int), Code.Op(OpCodes.Ldlen, typeof(nint), values.Scalar.Read(buffer)));

    private void Report(Instruction load, string reason) => kernel.Notes.Add(new(load.Span, reason, IsFallback: false));

    // The elements of one lane lie a batch apart.
    private Code[] FromSlot(Value slot, IrType type, Code[] indices)
    {
        var lanesLog2 = Code.Of(BitOperations.Log2((uint)layout.Lanes));
        var rows = indices.Select(index => VectorType.Shift(Op.Shl, index, lanesLog2));
        var places = rows.Zip(layout.ForEachLane(lane => lane), (row, lane) => Apply(Op.Add, row, lane));
        return [.. places.SelectMany(place => Gather(values.Read(slot)[0], LaneLayout.StoredBytes(type), place))];
    }

    private Code[] FromMemory(Instruction load, Code[] indices, Code[] active)
    {
        var (buffer, index, size) = (load.Operands[0], load.Operands[1], load.Result.Type.ElementBytes);
        var start = Pin(il, values, buffer);
        Code[] GatherPart(int part) => Gather(start, size, Apply(Op.And, indices[part], active[part]));
        var parts = Enumerable.Range(0, indices.Length);
        if (tables.EntriesRead(size, Indices.Greatest(index)) is { } entries)
        {
            return values.Either(
                Holds(values, buffer, Code.Of(0), entries),
                () => tables.FromMemory(start, size, entries, indices),
                () => [.. parts.SelectMany(GatherPart)]);
        }

        Report(load, "gathers: the index does not go up in even steps from each element to the next");
        if (layout.Native is null || windows >= MaxWindows || !Indices.MayBeClose(index, values.Uniformity))
        {
            return size == sizeof(int) && layout.Native is not null && neighbours.After(load, 1) is [var next, ..]
                ? WithNeighbour(start, LengthOf(values, buffer), values.Masks.And(indices, active), next.Load)
                : [.. parts.SelectMany(GatherPart)];
        }

        windows += indices.Length;
        return [.. parts.SelectMany(part =>
            FromWindow(load, start, indices[part], active[part], () => GatherPart(part)))];
    }

    /// <summary>
    /// Gathers each element together with the next, which a later load wants, as in an interpolation. The last element
    /// has no next, and comes with the word before it.
    /// </summary>
    private Code[] WithNeighbour(Code start, Code length, Code[] indices, Instruction next)
    {
        var limit = il.Save(vectors.Broadcast(length.Minus(Code.Of(2))));
        Origin?[][] apart = [Words(0), Words(1)];
        var both = Array.ConvertAll(indices, part =>
        {
            part = il.Keep(part);
            var pairs = Gather(start, sizeof(long), Apply(Op.Min, part, limit), scale: sizeof(int));
            var words = values.Shuffles.MoveWords(Array.ConvertAll(pairs, AsInts), apart);
            return (Own: il.Save(vectors.Select(Apply(Op.Lt, limit, part), words[1], words[0])), Next: words[1]);
        });
        neighbours.Keep(next, values.Conversions.Reinterpret([.. both.Select(part => part.Next)], next.Result.Type));
        return [.. both.Select(part => part.Own)];

        Origin?[] Words(int first)
        {
            int lanes = vectors.Bytes / sizeof(int);
            return [.. Enumerable.Range(0, lanes).Select(lane =>
                new Origin(2 * lane / lanes, (2 * lane % lanes) + first))];
        }
    }

    /// <summary>
    /// Loads a vector's worth of elements from the first lane's index on, and permutes it, if that <i>window</i> holds
    /// all that the lanes want. It does at a clamped edge, and where a picture is enlarged.
    /// </summary>
    private Code[] FromWindow(Instruction load, Code start, Code indices, Code active, Func<Code[]> gather)
    {
        var (type, lanes) = (load.Result.Type, vectors.Bytes / sizeof(int));
        var first = il.Save(new VectorElement(indices, 0));
        var offsets = il.Save(Apply(Op.Sub, indices, vectors.Broadcast(first)));
        var beyond = Apply(Op.And, Apply(Op.And, offsets, active), Int(-lanes));
        var fits = Code.Op(
            OpCodes.And, typeof(bool), values.Masks.IsZero([beyond]), Holds(values, load.Operands[0], first, lanes));
        return values.Either(fits, type.ElementBytes == sizeof(long) ? Wide : Narrow, gather);

        Code Pick(int vector, Code words)
        {
            var address = start.Offset(first, type.ElementBytes).Offset(vector * vectors.Bytes);
            return values.Shuffles.Permute(AsInts(transposition.ReadVector(address, type)), words);
        }

        Code[] Narrow() => [Pick(0, offsets)];

        // The window is two vectors, and each element two words.
        Code[] Wide() => Array.ConvertAll(values.Masks.Widen([VectorType.Shift(Op.Shl, offsets, Code.Of(1))]), wide =>
        {
            wide = il.Save(wide);
            var twice = AsInts(Apply(Op.Or, wide, VectorType.Shift(Op.Shl, wide, Code.Of(32))));
            var words = il.Save(Apply(Op.Or, twice, kernel.Constants.Of(IrType.I32, word => word % 2)));
            return vectors.Select(Apply(Op.Lt, words, Int(lanes)), Pick(0, words), Pick(1, words));
        });
    }

    /// <summary>Gives one vector, or two if the elements have 64 bits. Narrow ones have zeros above them.</summary>
    private Code[] Gather(Code start, int size, Code indices, int? scale = null)
    {
        if (layout.Native is null)
        {
            return OneByOne(start, size, indices);
        }

        // .NET has no gather wider than 256 bits, and x86 none of less than a word. A narrow element comes with the
        // bytes before it, which for the first one are those of the array's length.
        int extra = Math.Max(0, sizeof(int) - size);
        bool takesTwo = vectors == VectorType.Bits512;
        var pieces = takesTwo ? vectors.Halves(il, [indices]) : [indices];
        pieces = size == sizeof(long) ? VectorType.Bits256.Halves(il, pieces) : pieces;
        var pointer = start.Offset(-extra).As(size == sizeof(long) ? typeof(long*) : typeof(uint*));
        var step = Code.Of(scale ?? size).As(typeof(byte));

        // The instruction merges into its target. Without zeros there, it waits for whatever wrote that register last.
        var lane = size == sizeof(long) ? Code.Of(-1L) : Code.Of(-1).As(typeof(uint));
        var all = VectorType.Bits256.Broadcast(lane);
        var zero = Code.Call(all.Type, "get_Zero");
        var gathered = Array.ConvertAll(
            pieces, piece =>
                Code.Call(typeof(Avx2), nameof(Avx2.GatherMaskVector256), zero, pointer, piece, all, step));
        gathered = takesTwo ? [.. gathered.Chunk(2).Select(vectors.Join)] : gathered;
        return extra == 0 ? gathered : [VectorType.Shift(Op.Shr, gathered[0], Code.Of(8 * extra))];
    }

    private Code[] OneByOne(Code start, int size, Code indices)
    {
        var type = new IrType(size switch { 1 => Kind.U8, 2 => Kind.U16, 4 => Kind.I32, _ => Kind.I64 });
        var row = KernelFrame.At(kernel.Frame.Allocate(vectors.Bytes));
        il.Do(row.Write(indices));
        int lanes = vectors.Bytes / LaneLayout.StoredBytes(type);
        return [.. Enumerable.Range(0, size == sizeof(long) ? 2 : 1).Select(half => il.Save(transposition.ReadEach(
            type, lane => start.Offset(row.Offset(((half * lanes) + lane) * sizeof(int)).Read(typeof(int)), size))))];
    }

    private Code AsInts(Code vector) => vectors.Reinterpret(vector, typeof(int));

    private Code Int(int value) => values.Read(Constant.Of(value))[0];

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

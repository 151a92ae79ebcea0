using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Code that converts varying numbers between types, and between registers and memory.</summary>
internal sealed class LaneConversions(IlWriter il, LaneLayout layout, Masks masks)
{
    private readonly VectorType vectors = layout.Vectors;
    private readonly WideTruncation truncation = new(il, layout);

    public Code[] Convert(Code[] parts, IrType from, IrType to) => (from.Kind, to.Kind) switch
    {
        (Kind.F32, Kind.F64) => masks.Widen(parts),
        (Kind.F64, Kind.F32) => masks.Narrow(parts),
        (Kind.F32, Kind.I64 or Kind.U64) => Convert(masks.Widen(parts), IrType.F64, to),
        (Kind.F32, Kind.U32) => Array.ConvertAll(parts, truncation.ToUInt32),
        (Kind.F32, Kind.I32) => Each(parts, nameof(Vector128.ConvertToInt32)),
        (Kind.F32, _) => Reinterpret(Clamp(Convert(parts, from, IrType.I32), IrType.I32, to), to),
        (Kind.F64, Kind.I64 or Kind.U64) => Array.ConvertAll(parts, part => truncation.To64Bits(part, to)),
        (Kind.F64, _) => Truncate(Clamp(parts.Select(part => vectors.ZeroIfNaN(il, part)), from, to), to),
        (Kind.I64 or Kind.U64, Kind.F64) => Each(parts, nameof(Vector128.ConvertToDouble)),
        (Kind.I64 or Kind.U64, Kind.F32) => Round64To32(parts, from),
        (_, Kind.F64) => ExactDouble(parts, from),
        (Kind.U32, Kind.F32) => Each(parts, nameof(Vector128.ConvertToSingle)),
        (_, Kind.F32) => Each(Reinterpret(parts, IrType.I32), nameof(Vector128.ConvertToSingle)),
        _ => Wrap(Reinterpret(masks.Resize(parts, layout.PartsOf(to)), to), to),
    };

    public Code[] Reinterpret(Code[] parts, IrType type) =>
        [.. parts.Select(part => vectors.Reinterpret(part, layout.ElementOf(type)))];

    /// <summary>
    /// Extends a narrow integer from its low bits again, after arithmetic that may have overflowed them.
    /// </summary>
    public Code[] Wrap(Code[] parts, IrType type)
    {
        if (type.ElementBytes >= 4 || type.IsBool)
        {
            return parts;
        }

        var spare = Code.Of(32 - type.ElementBits);
        return [.. parts.Select(part => new Wrapped(Extend(part), part))];

        Code Extend(Code part) => type.IsSigned
            ? VectorType.Shift(Op.Shr, VectorType.Shift(Op.Shl, part, spare), spare)
            : vectors.Apply(il, Op.And, part, layout.Splat(type, -1));
    }

    /// <summary>Integers of up to 32 bits as doubles.</summary>
    public Code[] ExactDouble(Code[] parts, IrType from)
    {
        if (ConverterOfHalves(from) is { } set)
        {
            string name = set == typeof(Avx)
                ? nameof(Avx.ConvertToVector256Double)
                : nameof(Avx512F.ConvertToVector512Double);
            return [.. vectors.Halves(il, from.Kind == Kind.U32 ? parts : Reinterpret(parts, IrType.I32))
                .Select(half => Code.Call(set, name, half))];
        }

        var shifter = vectors.Broadcast(Code.Of(WideTruncation.Shifter));
        return [.. masks.Widen(parts).Select(wide =>
        {
            var shifted = vectors.Apply(il, Op.Add, wide, vectors.Reinterpret(shifter, VectorType.ElementOf(wide)));
            return vectors.Apply(il, Op.Sub, vectors.Reinterpret(shifted, typeof(double)), shifter);
        })];
    }

    /// <summary>
    /// The whole part of doubles, in lanes of 32 bits. It must fit them, but for 2^31, which wraps round.
    /// </summary>
    public Code[] Truncate(Code[] parts, IrType to)
    {
        if (ConverterOfHalves(to) is { } set)
        {
            string name = set == typeof(Avx) ? nameof(Avx.ConvertToVector128Int32WithTruncation)
                : to.Kind == Kind.U32 ? nameof(Avx512F.ConvertToVector256UInt32WithTruncation)
                : nameof(Avx512F.ConvertToVector256Int32WithTruncation);
            var halves = parts.Select(part => Code.Call(set, name, part));
            return Reinterpret([.. halves.Chunk(2).Select(vectors.Join)], to);
        }

        var shifter = vectors.Broadcast(Code.Of(WideTruncation.Shifter));
        var wholes = Each(parts, nameof(Vector128.Truncate));
        Code[] shifted = [.. wholes.Select(whole => vectors.Apply(il, Op.Add, whole, shifter))];
        return Reinterpret(masks.Narrow(Reinterpret(shifted, IrType.I64)), to);
    }

    /// <summary>
    /// Reads one lane after another from memory, where only the low bytes of a narrow value mean anything.
    /// </summary>
    public Code[] Load(Code address, IrType type)
    {
        var stored = type.IsBool ? new IrType(Kind.U8) : type;
        return FromStored(Read(address, layout.VectorOf(stored), layout.PartsOf(stored)), type);
    }

    public void Store(Code address, Code[] parts, IrType type) => Write(address, ToStored(parts, type));

    public Code[] FromStored(Code[] parts, IrType type)
    {
        if (!type.IsBool)
        {
            return Wrap(Reinterpret(parts, type), type);
        }

        var zero = layout.Splat(IrType.I32, 0);
        var bytes = KeepBits(Reinterpret(parts, IrType.I32), byte.MaxValue);
        return masks.FromComparison([.. bytes.Select(part => vectors.Apply(il, Op.Lt, zero, part))]);
    }

    public Code[] ToStored(Code[] parts, IrType type) =>
        type.IsBool ? KeepBits(masks.Resize(parts, layout.PartsOf(IrType.I32)), 1) : parts;

    private Code[] KeepBits(Code[] ints, int bits) =>
        [.. ints.Select(part => vectors.Apply(il, Op.And, part, layout.Splat(IrType.I32, bits)))];

    private Code[] Read(Code address, Type vector, int count) =>
        [.. Enumerable.Range(0, count).Select(i => address.Offset(i * vectors.Bytes).Read(vector))];

    private void Write(Code address, Code[] parts)
    {
        foreach (var (i, part) in parts.Index())
        {
            il.Do(address.Offset(i * vectors.Bytes).Write(part));
        }
    }

    private Code[] Each(Code[] parts, string name) => [.. parts.Select(part => vectors.Call(name, part))];

    /// <summary>Brings ints or doubles within the range of an integer type.</summary>
    private Code[] Clamp(IEnumerable<Code> parts, IrType type, IrType range)
    {
        var (least, most) = (Bound(Arithmetic.MinValue(range.Kind)), Bound((long)Arithmetic.MaxValue(range.Kind)));
        return [.. parts.Select(part => vectors.Apply(il, Op.Min, vectors.Apply(il, Op.Max, part, least), most))];

        Code Bound(long value) => vectors.Broadcast(type.IsFloat ? Code.Of((double)value) : Code.Of((int)value));
    }

    /// <summary>
    /// The instruction set, if any, that converts between half a vector of integers and one of doubles.
    /// </summary>
    private Type? ConverterOfHalves(IrType integer) => layout.Native == typeof(Avx2)
        ? integer.Kind == Kind.U32 ? null : typeof(Avx)
        : layout.Native;

    /// <summary>
    /// Going by way of double would round twice. So an integer that is too long for a double first has its low bits
    /// replaced by one that says whether any was set.
    /// </summary>
    private Code[] Round64To32(Code[] parts, IrType from)
    {
        if (layout.Native == typeof(Avx512F))
        {
            const string Name = nameof(Avx512DQ.ConvertToVector256Single);
            return [.. parts.Select(part => Code.Call(typeof(Avx512DQ), Name, part)).Chunk(2).Select(vectors.Join)];
        }

        const int DoubleBits = 53, LowBits = (1 << (64 - DoubleBits)) - 1;
        return masks.Narrow(
            Each(Array.ConvertAll(parts, part => Shorten(il.Keep(part))), nameof(Vector128.ConvertToDouble)));

        Code Shorten(Code x)
        {
            var sticky =
                Apply(Op.And, Apply(Op.Or, x, Apply(Op.Add, Apply(Op.And, x, Of(LowBits)), Of(LowBits))), Of(~LowBits));
            var raised = from.IsSigned ? Apply(Op.Add, x, Of(1L << (DoubleBits - 1))) : x;
            return vectors.Select(Apply(Op.Eq, Apply(Op.And, raised, Of(-1L << DoubleBits)), Of(0)), x, sticky);
        }

        Code Of(long value) => layout.Splat(from, value);

        Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
    }
}

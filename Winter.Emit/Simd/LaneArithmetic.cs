using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Code for the arithmetic primitives on varying values. None can trap, whatever an inactive lane holds.
/// </summary>
internal sealed class LaneArithmetic(IlWriter il, LaneLayout layout, LaneValues values)
{
    private readonly VectorType vectors = layout.Vectors;
    private readonly Masks masks = values.Masks;
    private readonly LaneConversions conversions = values.Conversions;
    private readonly LaneDivision division = new(il, layout, values);

    /// <summary>Gives null, having written nothing that matters, if the processor cannot do it in vectors.</summary>
    public Code[]? Compute(Instruction instruction)
    {
        var (op, type) = (instruction.Op, instruction.Operands[^1].Type);
        if (op is Op.Shl or Op.Shr)
        {
            return Shift(op, type, values.Read(instruction.Operands[0]), instruction.Operands[1]);
        }

        var operands = Array.ConvertAll(instruction.Operands, values.Read);
        var (a, b) = (operands[0], operands[^1]);
        return op switch
        {
            Op.Select => masks.Select(a, operands[1], b),
            Op.Convert => conversions.Convert(a, type, instruction.Result.Type),
            Op.BitCast => conversions.Reinterpret(a, instruction.Result.Type),
            Op.Ne when type.IsBool => Each(Op.Xor, a, b),
            Op.Ne => Each(Op.Not, masks.FromComparison(Each(Op.Eq, a, b))),
            Op.Eq when type.IsBool => Each(Op.Not, Each(Op.Xor, a, b)),
            Op.Eq or Op.Lt or Op.Le => masks.FromComparison(Each(op, a, b)),
            Op.Div or Op.Rem when type.IsInteger =>
                division.Compute(op, type, a, b, isByUniform: !values.Varies(instruction.Operands[1])),
            Op.Mul when type.IsInteger => conversions.Wrap(Multiply(instruction.Operands, a, b), type),
            Op.MulHigh => [.. a.Zip(b, (x, y) => MultiplyHigh(type, il.Keep(x), il.Keep(y)))],
            Op.Add or Op.Sub or Op.Mul or Op.Neg or Op.Not => conversions.Wrap(Each(op, operands), type),
            _ => Each(op, operands),
        };
    }

    private Code[] Each(Op op, params Code[][] operands) =>
        [.. operands[0].Select((_, part) => vectors.Apply(il, op, Array.ConvertAll(operands, parts => parts[part])))];

    /// <summary>Without AVX-512, a product of 64 bits is made of those of the halves that may not be zero.</summary>
    private Code[] Multiply(Value[] factors, Code[] a, Code[] b)
    {
        if (factors[1] is Constant { Datum.AsInt64: var factor } && MultiplyByShifting(a, factor) is { } shifted)
        {
            return shifted;
        }

        bool[] isLong = Array.ConvertAll(factors, value => Indices.Greatest(value) > uint.MaxValue);
        bool byHalves = layout.Native == typeof(Avx2) || (layout.Native is not null && !isLong.Contains(true));
        if (factors[0].Type.ElementBytes < sizeof(long) || !byHalves)
        {
            return Each(Op.Mul, a, b);
        }

        (a, b) = (Unsigned(a), Unsigned(b));
        var highs = factors[1] is Constant constant
            ? values.Read(Constant.Integer(IrType.U64, (long)(constant.Datum.Bits >> 32)))
            : Array.ConvertAll(b, High);
        return conversions.Reinterpret([.. a.Select((x, i) => Product(x, b[i], highs[i]))], factors[0].Type);

        Code[] Unsigned(Code[] parts) => conversions.Reinterpret(Array.ConvertAll(parts, il.Keep), IrType.U64);

        Code Product(Code x, Code y, Code highOfY)
        {
            var (low, left, right) = (MultiplyLows(x, y), MultiplyLows(High(x), y), MultiplyLows(x, highOfY));
            var crossed = isLong[0] && isLong[1] ? Apply(Op.Add, left, right) : isLong[0] ? left : right;
            return isLong.Contains(true) ? Apply(Op.Add, low, VectorType.Shift(Op.Shl, crossed, Code.Of(32))) : low;
        }
    }

    /// <summary>
    /// Multiplying integers is slow, and in 64 bits only AVX-512 can. A factor next to a power of two needs one shift.
    /// </summary>
    private Code[]? MultiplyByShifting(Code[] parts, long factor)
    {
        long offset = long.IsPow2(factor) ? 0 : long.IsPow2(factor - 1) ? 1 : -1;
        if (factor <= 0 || !long.IsPow2(factor - offset) || long.Log2(factor - offset) >= 31)
        {
            return null;
        }

        parts = offset == 0 ? parts : Array.ConvertAll(parts, il.Keep);
        var shifted = ShiftAll(Op.Shl, parts, Code.Of((int)long.Log2(factor - offset)));
        return offset == 0 ? shifted : Each(offset > 0 ? Op.Add : Op.Sub, shifted, parts);
    }

    private Code[]? Shift(Op op, IrType type, Code[] parts, Value count)
    {
        var shifted = count switch
        {
            Constant constant => ShiftAll(op, parts, Code.Of((int)constant.Datum.Bits & (type.ElementBits - 1))),
            _ when values.Varies(count) => ShiftEach(op, type, parts, count),
            _ => ShiftAll(op, parts, il.Save(ScalarCode.ShiftCount(type, values.Scalar.Read(count)))),
        };
        return op == Op.Shl && shifted is not null ? conversions.Wrap(shifted, type) : shifted;
    }

    private static Code[] ShiftAll(Op op, Code[] parts, Code count) =>
        Array.ConvertAll(parts, part => VectorType.Shift(op, part, count));

    private Code[]? ShiftEach(Op op, IrType type, Code[] parts, Value count)
    {
        if (layout.Native is not { } native)
        {
            return null;
        }

        var unsigned = type.ElementBytes == 8 ? IrType.U64 : IrType.U32;
        var counts = conversions.Reinterpret(values.Read(count), unsigned)
            .Select(by => Apply(Op.And, by, layout.Splat(unsigned, type.ElementBits - 1)));
        if (native == typeof(Avx2) && (op, type.Kind) == (Op.Shr, Kind.I64))
        {
            return [.. parts.Zip(counts, (part, by) => ShiftSignIn(il.Keep(part), by))];
        }

        string name = op == Op.Shl ? nameof(Avx2.ShiftLeftLogicalVariable)
            : type.IsSigned ? nameof(Avx2.ShiftRightArithmeticVariable)
            : nameof(Avx2.ShiftRightLogicalVariable);
        return [.. parts.Zip(counts, (part, by) => Code.Call(native, name, part, by))];

        // Only AVX-512 shifts the sign into 64-bit lanes. AVX2 shifts the complement of a negative number.
        Code ShiftSignIn(Code part, Code by)
        {
            var sign = il.Save(Apply(Op.Lt, part, layout.Splat(type, 0)));
            return Apply(
                Op.Xor, Code.Call(native, nameof(Avx2.ShiftRightLogicalVariable), Apply(Op.Xor, part, sign), by), sign);
        }
    }

    private Code MultiplyHigh(IrType type, Code a, Code b)
    {
        var (x, y) = (vectors.Reinterpret(a, typeof(ulong)), vectors.Reinterpret(b, typeof(ulong)));
        if (type.Kind == Kind.I32 && layout.Native is { } native)
        {
            return vectors.Reinterpret(MultiplyHigh32(x, y, MultiplySigned), typeof(int));
        }

        var unsigned = type.ElementBytes == 4 ? MultiplyHigh32(x, y, MultiplyLows) : MultiplyHigh64(x, y);
        var high = vectors.Reinterpret(unsigned, layout.ElementOf(type));

        // Read as unsigned, a negative factor is too large by 2^N, which adds the other factor to the high half.
        return type.IsSigned ? Apply(Op.Sub, Apply(Op.Sub, high, IfNegative(a, b)), IfNegative(b, a)) : high;

        Code MultiplySigned(Code p, Code q) =>
            vectors.Reinterpret(Code.Call(native, nameof(Avx2.Multiply), AsInts(p), AsInts(q)), typeof(ulong));

        Code AsInts(Code vector) => vectors.Reinterpret(vector, typeof(int));

        Code IfNegative(Code factor, Code other) =>
            Apply(Op.And, VectorType.Shift(Op.Shr, factor, Code.Of(type.ElementBits - 1)), other);
    }

    /// <summary>Each 64-bit lane holds two factors, which are multiplied apart.</summary>
    private Code MultiplyHigh32(Code x, Code y, Func<Code, Code, Code> multiplyLows)
    {
        var even = High(multiplyLows(x, y));
        var odd = Apply(Op.And, multiplyLows(High(x), High(y)), layout.Splat(IrType.U64, -1L << 32));
        return Apply(Op.Or, even, odd);
    }

    private Code MultiplyHigh64(Code x, Code y)
    {
        var first = il.Save(Apply(Op.Add, MultiplyLows(High(x), y), High(MultiplyLows(x, y))));
        var second = Apply(Op.Add, MultiplyLows(x, High(y)), Low(first));
        return Apply(Op.Add, Apply(Op.Add, MultiplyLows(High(x), High(y)), High(first)), High(second));
    }

    /// <summary>The full products of the low halves of 64-bit lanes.</summary>
    private Code MultiplyLows(Code x, Code y) => layout.Native is { } native
        ? Code.Call(native, nameof(Avx2.Multiply), AsHalves(x), AsHalves(y))
        : Apply(Op.Mul, Low(x), Low(y));

    private Code AsHalves(Code x) => vectors.Reinterpret(x, typeof(uint));

    private static Code High(Code x) => VectorType.Shift(Op.Shr, x, Code.Of(32));

    private Code Low(Code x) => Apply(Op.And, x, layout.Splat(IrType.U64, uint.MaxValue));

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

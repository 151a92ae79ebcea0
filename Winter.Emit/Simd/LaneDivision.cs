using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Divides varying integers by way of doubles, since SIMD units have no other division. Each step is written for all
/// the parts before the next, because the chain is too long for the processor to overlap them by itself.
/// </summary>
internal sealed class LaneDivision(IlWriter il, LaneLayout layout, LaneValues values)
{
    /// <summary>One less 2^-50, which outweighs four roundings, so that no estimate is too large.</summary>
    private const double JustBelowOne = 1 - (1.0 / (1L << 50));

    /// <summary>One and 2^-50, so that no product with a reciprocal falls short of the quotient.</summary>
    private const double JustAboveOne = 1 + (1.0 / (1L << 50));

    /// <summary>One estimate of a quotient that has no more bits than this falls short by one at most.</summary>
    private const int OneEstimateBits = 49;

    private readonly VectorType vectors = layout.Vectors;
    private readonly LaneConversions conversions = values.Conversions;

    /// <summary>Gives null for 64 bits before AVX2, where the conversions cost more than this saves.</summary>
    public Code[]? Compute(Op op, IrType type, Code[] dividends, Code[] divisors, bool isByUniform)
    {
        if (type.ElementBytes == sizeof(long) && layout.Native is null && !Avx512DQ.VL.IsSupported)
        {
            return null;
        }

        var (a, b) = (Keep(dividends), Keep(divisors));
        if (type.ElementBytes < sizeof(long))
        {
            return DivideNarrow(op, type, a, b, isByUniform);
        }

        // Most quotients are far shorter than 64 bits, and most operands are not negative.
        var top = Shift(Unsigned(a), Op.Shr, OneEstimateBits);
        var isHard = Each(Op.Or, Each(Op.Or, Signed(a), Signed(b)), Each(Op.Le, Signed(b), Signed(top)));
        var quotients = values.Either(
            values.Masks.Any(isHard),
            () => type.IsSigned ? DivideSigned(op, a, b, isByUniform) : DivideUnsigned(op, a, b, isByUniform),
            () => DivideOnce(op, Signed(a), Signed(b), isByUniform));
        return conversions.Reinterpret(quotients, type);
    }

    // A double holds the quotient of two 32-bit integers closely enough for its whole part to be right.
    private Code[] DivideNarrow(Op op, IrType type, Code[] a, Code[] b, bool isByUniform)
    {
        var (x, y) = (conversions.ExactDouble(a, type), conversions.ExactDouble(b, type));
        var close = isByUniform ? Each(Op.Mul, x, Over(JustAboveOne, y, areAlike: true)) : Each(Op.Div, x, y);
        var quotients = conversions.Truncate(close, type);
        return conversions.Wrap(op == Op.Div ? quotients : LeftOver(a, b, quotients), type);
    }

    private Code[] DivideOnce(Op op, Code[] a, Code[] b, bool isByUniform)
    {
        var reciprocal = Over(JustBelowOne, ToDouble(Unsigned(b)), isByUniform);
        var estimate = Keep(Signed(Truncate(Each(Op.Mul, ToDouble(Unsigned(a)), reciprocal))));
        return Correct(op, estimate, Keep(LeftOver(a, b, estimate)), b);
    }

    private Code[] DivideSigned(Op op, Code[] a, Code[] b, bool isByUniform)
    {
        var size = Keep(Signed(DivideUnsigned(op, SizeOf(a), SizeOf(b), isByUniform)));
        var sign = Keep(Each(Op.Lt, op == Op.Div ? Each(Op.Xor, a, b) : a, values.Read(Constant.Of(0L))));
        return Each(Op.Sub, Each(Op.Xor, size, sign), sign);

        Code[] SizeOf(Code[] signed) => Keep(Unsigned([.. signed.Select(part => vectors.Apply(il, Op.Abs, part))]));
    }

    /// <summary>
    /// The first estimate leaves a quotient below 2^15 to find, and the second falls short of that by one at most.
    /// </summary>
    private Code[] DivideUnsigned(Op op, Code[] a, Code[] b, bool isByUniform)
    {
        var reciprocal = Over(JustBelowOne, ToDouble(b), isByUniform);
        var first = Estimate(a);
        var rest = Keep(LeftOver(a, b, first));
        var second = Estimate(rest);
        return Correct(op, Each(Op.Add, first, second), Keep(LeftOver(rest, b, second)), b);

        Code[] Estimate(Code[] dividend) => Keep(Truncate(Each(Op.Mul, ToDouble(dividend), reciprocal)));
    }

    /// <summary>The result, given a quotient that may be one short and what it leaves over.</summary>
    private Code[] Correct(Op op, Code[] quotient, Code[] rest, Code[] divisor)
    {
        // A true comparison is minus one.
        var isShort = Each(Op.Le, divisor, rest);
        return op == Op.Div ? Each(Op.Sub, quotient, isShort) : Each(Op.Sub, rest, Each(Op.And, isShort, divisor));
    }

    /// <summary>The whole part of doubles from zero to below 2^64. AVX2 has to shift their digits into place.</summary>
    private Code[] Truncate(Code[] doubles)
    {
        if (layout.Native != typeof(Avx2))
        {
            return [.. doubles.Select(part => vectors.Call(nameof(Vector128.ConvertToUInt64Native), part))];
        }

        const int FractionBits = 52, ExponentOfTopBit = 1023 + 63;
        var bits = Keep(Unsigned(doubles));
        var digits = Each(Op.Or, Shift(bits, Op.Shl, 63 - FractionBits), Of(long.MinValue));
        var counts = Each(Op.Sub, Of(ExponentOfTopBit), Shift(bits, Op.Shr, FractionBits));
        return [.. digits.Zip(counts, (x, by) =>
            Code.Call(typeof(Avx2), nameof(Avx2.ShiftRightLogicalVariable), x, by))];
    }

    /// <summary>A number over each of some doubles. If all the parts are alike, one division serves them.</summary>
    private Code[] Over(double number, Code[] divisors, bool areAlike)
    {
        var quotients = Each(Op.Div, values.Read(Constant.Of(number)), divisors);
        return areAlike ? [.. Enumerable.Repeat(il.Save(quotients[0]), quotients.Length)] : Keep(quotients);
    }

    private Code[] LeftOver(Code[] dividend, Code[] divisor, Code[] quotient) =>
        Each(Op.Sub, dividend, Each(Op.Mul, quotient, divisor));

    private Code[] ToDouble(Code[] integers) => conversions.Convert(integers, IrType.U64, IrType.F64);

    private static Code[] Shift(Code[] parts, Op op, int count) =>
        Array.ConvertAll(parts, part => VectorType.Shift(op, part, Code.Of(count)));

    private Code[] Signed(Code[] parts) => conversions.Reinterpret(parts, IrType.I64);

    private Code[] Unsigned(Code[] parts) => conversions.Reinterpret(parts, IrType.U64);

    private Code[] Of(long value) => values.Read(Constant.Integer(IrType.U64, value));

    private Code[] Keep(Code[] parts) => Array.ConvertAll(parts, il.Keep);

    private Code[] Each(Op op, Code[] a, Code[] b) => [.. a.Zip(b, (x, y) => vectors.Apply(il, op, x, y))];
}

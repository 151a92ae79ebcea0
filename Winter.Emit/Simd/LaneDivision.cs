using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Divides varying integers by way of doubles, since SIMD units have no other division.</summary>
internal sealed class LaneDivision(IlWriter il, LaneLayout layout, LaneConversions conversions)
{
    /// <summary>One less 2^-50, which outweighs four roundings, so that no estimate is too large.</summary>
    private const double JustBelowOne = 1 - (1.0 / (1L << 50));

    private readonly VectorType vectors = layout.Vectors;

    /// <summary>Gives null for 64 bits without AVX-512, where the conversions cost more than this saves.</summary>
    public Code[]? Compute(Op op, IrType type, Code[] dividends, Code[] divisors)
    {
        if (type.ElementBytes == sizeof(long) && !Avx512DQ.VL.IsSupported)
        {
            return null;
        }

        var (a, b) = (Array.ConvertAll(dividends, il.Keep), Array.ConvertAll(divisors, il.Keep));
        return type.Kind switch
        {
            Kind.U64 => [.. a.Zip(b, (x, y) => DivideUnsigned(op, x, y))],
            Kind.I64 => [.. a.Zip(b, (x, y) => DivideSigned(op, x, y))],
            _ => DivideNarrow(op, type, a, b),
        };
    }

    // A double holds the quotient of two 32-bit integers closely enough for its whole part to be right.
    private Code[] DivideNarrow(Op op, IrType type, Code[] a, Code[] b)
    {
        var (dividends, divisors) = (conversions.ExactDouble(a, type), conversions.ExactDouble(b, type));
        Code[] exact = [.. dividends.Zip(divisors, (x, y) => Apply(Op.Div, x, y))];
        var quotients = conversions.Truncate(exact, type);
        return conversions.Wrap(
            op == Op.Div ? quotients : [.. quotients.Select((quotient, i) => LeftOver(a[i], b[i], quotient))], type);
    }

    private Code DivideSigned(Op op, Code a, Code b)
    {
        var size = il.Save(vectors.Reinterpret(DivideUnsigned(op, SizeOf(a), SizeOf(b)), typeof(long)));
        var isNegative = Apply(Op.Lt, op == Op.Div ? Apply(Op.Xor, a, b) : a, layout.Splat(IrType.I64, 0));
        return vectors.Select(isNegative, vectors.Apply(il, Op.Neg, size), size);

        Code SizeOf(Code signed) => il.Save(vectors.Reinterpret(vectors.Apply(il, Op.Abs, signed), typeof(ulong)));
    }

    /// <summary>
    /// The first estimate leaves a quotient below 2^15 to find, and the second falls short of that by one at most.
    /// </summary>
    private Code DivideUnsigned(Op op, Code a, Code b)
    {
        var reciprocal = il.Save(Apply(Op.Div, vectors.Broadcast(Code.Of(JustBelowOne)), ToDouble(b)));
        var first = Estimate(a);
        var rest = il.Save(LeftOver(a, b, first));
        var second = Estimate(rest);
        var last = il.Save(LeftOver(rest, b, second));

        // A true comparison is minus one.
        var isShort = Apply(Op.Le, b, last);
        return op == Op.Div
            ? Apply(Op.Sub, Apply(Op.Add, first, second), isShort)
            : Apply(Op.Sub, last, Apply(Op.And, isShort, b));

        Code Estimate(Code dividend) => il.Save(
            vectors.Call(nameof(Vector128.ConvertToUInt64Native), Apply(Op.Mul, ToDouble(dividend), reciprocal)));
    }

    private Code LeftOver(Code dividend, Code divisor, Code quotient) =>
        Apply(Op.Sub, dividend, Apply(Op.Mul, quotient, divisor));

    private Code ToDouble(Code integers) => vectors.Call(nameof(Vector128.ConvertToDouble), integers);

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

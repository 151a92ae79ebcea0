using Winter.Il;
using Winter.Ir;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>Winter's conversions between numbers, built from the signed ones that every device agrees on.</summary>
internal sealed class Conversions(KernelWriter il)
{
    private const double TwoTo63 = 1UL << 63;

    /// <summary>Extends the low bits of an int as a narrow type does.</summary>
    public static Code Wrap(IrType type, Code value) => type switch
    {
        { ElementBytes: >= sizeof(int) } => value,
        { IsSigned: true } => value << (32 - type.ElementBits) >> (32 - type.ElementBits),
        _ => value & Int((1 << type.ElementBits) - 1),
    };

    public Code Convert(IrType from, IrType to, Code value) => (from.Kind, to.IsFloat) switch
    {
        (Kind.F32 or Kind.F64, false) => Saturate(from, to, il.Keep(value)),
        (Kind.U64, true) => FromUInt64(to, il.Keep(value)),
        (Kind.U32, _) when TypeOf(to) != typeof(int) => Cast(TypeOf(to), ZeroExtend(value)),
        _ => Wrap(to, Cast(TypeOf(to), value)),
    };

    private static Code Float(IrType type, double value) => Number(type, Constant.Float(type, value).Datum);

    // Halving keeps the last bit, so that the one rounding sees whether anything was lost.
    private static Code FromUInt64(IrType to, Code value) => Select(
        IsNegative(value), Cast(TypeOf(to), (value >>> 1) | (value & Long(1))) * Float(to, 2), Cast(TypeOf(to), value));

    private Code Saturate(IrType from, IrType to, Code value)
    {
        var (min, max) = (Arithmetic.MinValue(to.Kind), Arithmetic.MaxValue(to.Kind));
        double pastMax = Math.ScaleB(1, to.ElementBits - (to.IsSigned ? 1 : 0));
        var (isAbove, isBelow) = (il.Save(Less(Float(from, min), value)), il.Save(Less(value, Float(from, pastMax))));
        var whole = Truncate(from, to, il.Save(Select(isAbove & isBelow, value, Float(from, 0))));

        // A NaN is neither above the range's bottom nor below its top.
        var outside = Select(
            isAbove, Integer(whole, (long)max), Select(isBelow, Integer(whole, min), Integer(whole, 0)));
        return Select(isAbove & isBelow, whole, outside);
    }

    private Code Truncate(IrType from, IrType to, Code inRange)
    {
        if (to.Kind != Kind.U64)
        {
            return Cast(TypeOf(to), to.Kind == Kind.U32 ? Cast<long>(inRange) : inRange);
        }

        var isSmall = il.Save(Less(inRange, Float(from, TwoTo63)));
        var lowBits = Cast<long>(Select(isSmall, inRange, inRange - Float(from, TwoTo63)));
        return lowBits | Select(isSmall, Long(0), Long(long.MinValue));
    }
}

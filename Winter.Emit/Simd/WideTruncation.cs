using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Truncates reals to integers beyond the range of an <c>int</c>. Before AVX-512, x86 has no such instructions, and
/// .NET converts one lane at a time, several times more slowly than a scalar loop.
/// </summary>
internal sealed class WideTruncation(IlWriter il, LaneLayout layout)
{
    /// <summary>A double near this has an integer in its low bits.</summary>
    public const double Shifter = 6755399441055744.0;

    private const double TwoTo31 = 1L << 31;
    private const double TwoTo32 = 1L << 32;

    private readonly VectorType vectors = layout.Vectors;

    private static bool IsNative => Avx512DQ.VL.IsSupported || AdvSimd.Arm64.IsSupported;

    /// <summary>Floats as 32-bit unsigned integers. NaN gives zero, and the rest saturate.</summary>
    public Code ToUInt32(Code floats)
    {
        if (IsNative)
        {
            return vectors.Call(nameof(Vector128.ConvertToUInt32), floats);
        }

        var x = il.Save(Apply(Op.Max, floats, Floats(0)));
        var isHigh = il.Save(Apply(Op.Le, Floats(TwoTo31), x));
        var lowered = Apply(Op.Sub, x, Apply(Op.And, isHigh, Floats(TwoTo31)));
        var lowBits = AsUnsigned(vectors.Call(nameof(Vector128.ConvertToInt32Native), lowered));
        var topBit = VectorType.Shift(Op.Shl, AsUnsigned(isHigh), Code.Of(31));
        return Apply(Op.Or, Apply(Op.Or, lowBits, topBit), AsUnsigned(Apply(Op.Le, Floats(TwoTo32), x)));

        Code AsUnsigned(Code vector) => vectors.Reinterpret(vector, typeof(uint));
    }

    /// <summary>Doubles as 64-bit integers of either type. NaN gives zero, and the rest saturate.</summary>
    public Code To64Bits(Code doubles, IrType type)
    {
        if (IsNative)
        {
            string name = type.IsSigned ? nameof(Vector128.ConvertToInt64) : nameof(Vector128.ConvertToUInt64);
            return vectors.Call(name, doubles);
        }

        var x = il.Keep(doubles);
        var raised = Apply(Op.Max, vectors.ZeroIfNaN(il, x), Doubles(Arithmetic.MinValue(type.Kind)));

        // As a double, the largest integer is rounded up to the first that is too large.
        ulong largest = Arithmetic.MaxValue(type.Kind);
        var inRange = vectors.Reinterpret(ByHalves(raised), type.ElementClrType);
        return vectors.Select(Apply(Op.Le, Doubles(largest), x), layout.Splat(type, (long)largest), inRange);
    }

    // Every step is exact: the low half is a whole number from zero to below 2^32.
    private Code ByHalves(Code doubles)
    {
        var whole = il.Save(vectors.Call(nameof(Vector128.Truncate), doubles));
        var high = il.Save(vectors.Apply(il, Op.Floor, Apply(Op.Mul, whole, Doubles(1 / TwoTo32))));
        var low = Apply(Op.Sub, whole, Apply(Op.Mul, high, Doubles(TwoTo32)));
        var lowBits = Apply(Op.And, Shifted(low), layout.Splat(IrType.U64, uint.MaxValue));
        return Apply(Op.Or, VectorType.Shift(Op.Shl, Shifted(high), Code.Of(32)), lowBits);

        Code Shifted(Code half) => vectors.Reinterpret(Apply(Op.Add, half, Doubles(Shifter)), typeof(ulong));
    }

    private Code Floats(double value) => vectors.Broadcast(Code.Of((float)value));

    private Code Doubles(double value) => vectors.Broadcast(Code.Of(value));

    private Code Apply(Op op, Code a, Code b) => vectors.Apply(il, op, a, b);
}

using System.Reflection.Emit;
using Winter.Gpu.Eligibility;
using Winter.Il;
using Winter.Ir;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>The arithmetic primitives, with the meaning that <see cref="Arithmetic"/> gives them.</summary>
internal sealed class DeviceArithmetic(KernelWriter il, DeviceProfile device)
{
    public Code Unary(Op op, IrType type, Code a) => op switch
    {
        Op.Neg when type.IsInteger => Binary(Op.Sub, type, Integer(a, 0), a),
        Op.Not when type.IsBool => Not(a),
        Op.Not => Conversions.Wrap(type, a ^ Integer(a, -1)),
        Op.Sqrt when NeedsDouble(type) => Cast<float>(Unary(op, IrType.F64, Cast<double>(a))),
        _ => ScalarCode.Unary(op, type, a),
    };

    public Code Binary(Op op, IrType type, Code a, Code b) => op switch
    {
        Op.Add or Op.Sub or Op.Mul when type.IsInteger => Conversions.Wrap(type, Wrapping(op, a, b)),
        Op.Div or Op.Rem when type.IsSigned => Conversions.Wrap(type, DivideSigned(op, il.Keep(a), il.Keep(b))),
        Op.Div when NeedsDouble(type) => Cast<float>(Cast<double>(a) / Cast<double>(b)),
        Op.MulHigh when a.Type == typeof(int) => Cast<int>(Wrapping(Op.Mul, Widen(type, a), Widen(type, b)) >> 32),
        Op.MulHigh => MultiplyHigh(type, il.Keep(a), il.Keep(b)),
        Op.Min or Op.Max => Extreme(op, type, il.Keep(a), il.Keep(b)),
        Op.Shl => Conversions.Wrap(type, Code.Op(OpCodes.Shl, a.Type, a, ShiftCount(type, b))),
        Op.Shr => Code.Op(type.IsSigned ? OpCodes.Shr : OpCodes.Shr_Un, a.Type, a, ShiftCount(type, b)),
        Op.Eq => Equal(a, b),
        Op.Ne => Not(Equal(a, b)),
        Op.Lt => type.Kind is Kind.U32 or Kind.U64 ? LessUnsigned(a, b) : Less(a, b),
        Op.Le when type.IsFloat => LessOrEqual(il.Keep(a), il.Keep(b)),
        Op.Le => Not(Binary(Op.Lt, type, b, a)),

        // A narrow type would bring a conversion with it, and none of the rest can leave the type's range.
        _ => ScalarCode.Binary(op, type.ElementBytes < sizeof(int) ? IrType.I32 : type, a, b),
    };

    private static Code LessOrEqual(Code a, Code b) => Less(a, b) | Equal(a, b);

    private static Code ShiftCount(IrType type, Code count) => Cast<int>(count) & Int(type.ElementBits - 1);

    private static Code Widen(IrType type, Code word) => type.IsSigned ? Cast<long>(word) : ZeroExtend(word);

    /// <summary>A quotient or a square root that is rounded to double and then to float is rounded correctly.</summary>
    private bool NeedsDouble(IrType type) =>
        type.Kind == Kind.F32 && device is { RoundsFloatsCorrectly: false, HasDouble: true };

    /// <summary>
    /// Signed overflow is undefined in OpenCL C. The checked unsigned opcodes are the only ones that ILGPU writes as
    /// unsigned arithmetic, and it leaves out their checks. .NET would not.
    /// </summary>
    private Code Wrapping(Op op, Code a, Code b) => op switch
    {
        _ when device.RunsIl => ScalarCode.Binary(op, IrType.I64, a, b),
        Op.Add => Code.Op(OpCodes.Add_Ovf_Un, a.Type, a, b),
        Op.Sub => Code.Op(OpCodes.Sub_Ovf_Un, a.Type, a, b),
        _ => Code.Op(OpCodes.Mul_Ovf_Un, a.Type, a, b),
    };

    private Code Extreme(Op op, IrType type, Code a, Code b) =>
        Select(op == Op.Min ? Binary(Op.Lt, type, a, b) : Binary(Op.Lt, type, b, a), a, b);

    // MinValue / -1 traps on some devices.
    private Code DivideSigned(Op op, Code a, Code b)
    {
        var isMinusOne = il.Save(Equal(b, Integer(b, -1)));
        var divisor = Select(isMinusOne, Integer(b, 1), b);
        return op == Op.Rem ? a % divisor : Select(isMinusOne, Wrapping(Op.Sub, Integer(a, 0), a), a / divisor);
    }

    /// <summary>Long multiplication with digits of 32 bits.</summary>
    private Code MultiplyHigh(IrType type, Code a, Code b)
    {
        var (aLow, aHigh, bLow, bHigh) = (il.Save(Low(a)), il.Save(a >>> 32), il.Save(Low(b)), il.Save(b >>> 32));
        var middle = il.Save(Add(Multiply(aHigh, bLow), Multiply(aLow, bLow) >>> 32));
        var carry = Add(Multiply(aLow, bHigh), Low(middle)) >>> 32;
        var high = Add(Add(Multiply(aHigh, bHigh), middle >>> 32), carry);
        return type.IsSigned ? Wrapping(Op.Sub, high, Add((a >> 63) & b, (b >> 63) & a)) : high;

        static Code Low(Code value) => value & Long(uint.MaxValue);
        Code Add(Code x, Code y) => Wrapping(Op.Add, x, y);
        Code Multiply(Code x, Code y) => Wrapping(Op.Mul, x, y);
    }
}

using System.Reflection.Emit;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Il;

/// <summary>The IL for the arithmetic primitives on one scalar. Narrow integers are kept extended to 32 bits.</summary>
internal static class ScalarCode
{
    public static Code Number(IrType type, Datum datum) => type.Kind switch
    {
        Kind.F32 => Code.Of(datum.AsSingle),
        Kind.F64 => Code.Of(datum.AsDouble),
        Kind.I64 or Kind.U64 => Code.Of(datum.AsInt64).As(type.ElementClrType),
        _ => Code.Of((int)datum.Bits).As(type.ElementClrType),
    };

    public static Code Unary(Op op, IrType type, Code a) => op switch
    {
        Op.Neg => Wrap(type, Code.Op(OpCodes.Neg, a.Type, a)),
        Op.Not when type.IsBool => Not(a),
        Op.Not => Wrap(type, Code.Op(OpCodes.Not, a.Type, a)),
        Op.Abs => Code.Call(MathOf(type), nameof(Math.Abs), a),
        Op.Sqrt => Code.Call(MathOf(type), nameof(Math.Sqrt), a),
        Op.Floor => Code.Call(MathOf(type), nameof(Math.Floor), a),
        Op.Ceil => Code.Call(MathOf(type), nameof(Math.Ceiling), a),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    public static Code Binary(Op op, IrType type, Code a, Code b)
    {
        bool isUnsigned = type.IsInteger && !type.IsSigned;
        return op switch
        {
            Op.Add => Wrap(type, Plain(OpCodes.Add)),
            Op.Sub => Wrap(type, Plain(OpCodes.Sub)),
            Op.Mul => Wrap(type, Plain(OpCodes.Mul)),
            Op.Div => Wrap(type, Plain(isUnsigned ? OpCodes.Div_Un : OpCodes.Div)),
            Op.Rem => Plain(isUnsigned ? OpCodes.Rem_Un : OpCodes.Rem),
            Op.MulHigh => Code.Call(typeof(Scalars), nameof(Scalars.MultiplyHigh), a, b),
            Op.Min => Code.Call(type.IsFloat ? typeof(Scalars) : typeof(Math), nameof(Math.Min), a, b),
            Op.Max => Code.Call(type.IsFloat ? typeof(Scalars) : typeof(Math), nameof(Math.Max), a, b),
            Op.And => Plain(OpCodes.And),
            Op.Or => Plain(OpCodes.Or),
            Op.Xor => Plain(OpCodes.Xor),
            Op.Shl => Wrap(type, Code.Op(OpCodes.Shl, a.Type, a, ShiftCount(type, b))),
            Op.Shr => Code.Op(isUnsigned ? OpCodes.Shr_Un : OpCodes.Shr, a.Type, a, ShiftCount(type, b)),
            Op.Eq => Compare(OpCodes.Ceq),
            Op.Ne => Not(Compare(OpCodes.Ceq)),
            Op.Lt => Compare(isUnsigned ? OpCodes.Clt_Un : OpCodes.Clt),
            Op.Le => Not(Compare(type.IsSigned ? OpCodes.Cgt : OpCodes.Cgt_Un)),
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };

        Code Plain(OpCode opCode) => Code.Op(opCode, a.Type, a, b);
        Code Compare(OpCode opCode) => Code.Op(opCode, typeof(bool), a, b);
    }

    /// <summary>
    /// Divides by <see cref="long.MinValue"/>. The .NET 10 JIT would move a negation of the quotient into that divisor,
    /// where it is lost.
    /// </summary>
    public static Code DivideByLeast(Code a) =>
        Convert(IrType.I32, IrType.I64, Binary(Op.Eq, IrType.I64, a, Code.Of(long.MinValue)));

    /// <summary>Divides where IL's own division might trap on <c>MinValue / -1</c>.</summary>
    public static Code DivideWrapping(Op op, Code a, Code b) =>
        Code.Call(typeof(Scalars), op == Op.Div ? nameof(Scalars.Divide) : nameof(Scalars.Remainder), a, b);

    public static Code Select(IrType type, Code condition, Code a, Code b)
    {
        if (type.Form != Form.Scalar || type.IsReference)
        {
            return Code.Call(typeof(Scalars), nameof(Scalars.Choose), condition, a, b);
        }

        var mask = Code.Op(OpCodes.Neg, typeof(int), condition);
        var held = type.IsFloat ? a.Type : type.ElementBytes == 8 ? typeof(long) : typeof(int);
        return Code.Call(typeof(Scalars), nameof(Scalars.Blend), mask, a.As(held), b.As(held)).As(a.Type);
    }

    public static Code Convert(IrType from, IrType to, Code a)
    {
        var result = to.ElementClrType;
        return (from.Kind, to.Kind) switch
        {
            (Kind.U64, Kind.F32) => Code.Call(typeof(Arithmetic), nameof(Arithmetic.ToSingle), a),
            (Kind.U64, Kind.F64) => Code.Op(OpCodes.Conv_R8, result, Code.Op(OpCodes.Conv_R_Un, result, a)),
            (Kind.U32, Kind.F32 or Kind.F64) => Convert(IrType.I64, to, Convert(from, IrType.I64, a)),
            (_, Kind.F32) => Code.Op(OpCodes.Conv_R4, result, a),
            (_, Kind.F64) => Code.Op(OpCodes.Conv_R8, result, a),

            // .NET's conversions from floats saturate, but only to 32 and 64 bits.
            (Kind.F32 or Kind.F64, _) when to.ElementBytes < 4 => Saturate(to, Convert(from, IrType.I32, a)),
            (Kind.F32 or Kind.F64, Kind.I64) => Code.Op(OpCodes.Conv_I8, result, a),
            (_, Kind.I64 or Kind.U64) => Code.Op(from.IsSigned ? OpCodes.Conv_I8 : OpCodes.Conv_U8, result, a),
            (_, Kind.I32) => Code.Op(OpCodes.Conv_I4, result, a),
            (_, Kind.U32) => Code.Op(OpCodes.Conv_U4, result, a),
            _ => Wrap(to, a),
        };
    }

    public static Code BitCast(IrType to, Code a)
    {
        string name = to.Kind switch
        {
            Kind.I32 => nameof(BitConverter.SingleToInt32Bits),
            Kind.U32 => nameof(BitConverter.SingleToUInt32Bits),
            Kind.I64 => nameof(BitConverter.DoubleToInt64Bits),
            Kind.U64 => nameof(BitConverter.DoubleToUInt64Bits),
            Kind.F32 when a.Type == typeof(int) => nameof(BitConverter.Int32BitsToSingle),
            Kind.F32 => nameof(BitConverter.UInt32BitsToSingle),
            _ when a.Type == typeof(long) => nameof(BitConverter.Int64BitsToDouble),
            _ => nameof(BitConverter.UInt64BitsToDouble),
        };
        return Code.Call(typeof(BitConverter), name, a);
    }

    /// <summary>
    /// Whether a comparison could tell the JIT that an int is at least some negative number. The .NET 10 JIT then adds
    /// c to that bound twice for <c>x + c</c>, and so divides, widens or tests a negative sum as if it were positive.
    /// </summary>
    public static bool MayRevealNegativeBound(Instruction instruction) =>
        instruction.Op.IsComparison()
        && instruction.Operands[0].Type is { IsSigned: true, ElementBytes: <= sizeof(int) }
        && !Array.Exists(instruction.Operands, operand => operand is Constant { Datum.AsInt64: >= 0 });

    /// <summary>Compares signed ints in 64 bits, from which the JIT learns nothing about them.</summary>
    public static Code CompareWide(Op op, Code[] operands) => Binary(
        op, IrType.I64, Convert(IrType.I32, IrType.I64, operands[0]), Convert(IrType.I32, IrType.I64, operands[1]));

    public static Code Not(Code condition) => Code.Op(OpCodes.Ceq, typeof(bool), condition, Code.Of(0));

    public static Code ShiftCount(IrType type, Code count) =>
        Code.Op(OpCodes.And, typeof(int), Code.Op(OpCodes.Conv_I4, typeof(int), count), Code.Of(type.ElementBits - 1));

    private static Code Saturate(IrType to, Code wide)
    {
        var atLeast = Binary(Op.Max, IrType.I32, wide, Code.Of((int)Arithmetic.MinValue(to.Kind)));
        return Binary(Op.Min, IrType.I32, atLeast, Code.Of((int)Arithmetic.MaxValue(to.Kind))).As(to.ElementClrType);
    }

    private static Code Wrap(IrType type, Code a) => type.Kind switch
    {
        Kind.I8 => Code.Op(OpCodes.Conv_I1, typeof(sbyte), a),
        Kind.U8 => Code.Op(OpCodes.Conv_U1, typeof(byte), a),
        Kind.I16 => Code.Op(OpCodes.Conv_I2, typeof(short), a),
        Kind.U16 => Code.Op(OpCodes.Conv_U2, typeof(ushort), a),
        _ => a,
    };

    private static Type MathOf(IrType type) => type.Kind == Kind.F32 ? typeof(MathF) : typeof(Math);
}

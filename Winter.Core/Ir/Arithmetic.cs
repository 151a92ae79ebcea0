using System.Numerics;

namespace Winter.Ir;

/// <summary>The meaning of the arithmetic primitives, shared by the interpreter and by constant folding.</summary>
internal static class Arithmetic
{
    /// <summary>
    /// Computes any arithmetic primitive but <see cref="Op.Select"/>. A unary one ignores <paramref name="b"/>.
    /// </summary>
    public static Datum Evaluate(Op op, Kind operand, Kind result, Datum a, Datum b = default) => (op, operand) switch
    {
        (Op.BitCast, _) => Datum.Wrap(result, a.Bits),
        (Op.Convert, Kind.F32) => FromFloat(a.AsSingle, result),
        (Op.Convert, Kind.F64) => FromFloat(a.AsDouble, result),
        (Op.Convert, _) => FromInteger(a, operand, result),
        (_, Kind.F32) when op.IsComparison() => Datum.Of(Compare(op, a.AsSingle, b.AsSingle)),
        (_, Kind.F64) when op.IsComparison() => Datum.Of(Compare(op, a.AsDouble, b.AsDouble)),
        (_, Kind.U64) when op.IsComparison() => Datum.Of(Compare(op, a.Bits, b.Bits)),
        _ when op.IsComparison() => Datum.Of(Compare(op, a.AsInt64, b.AsInt64)),
        (_, Kind.F32) => Datum.Of(OnFloats(op, a.AsSingle, b.AsSingle)),
        (_, Kind.F64) => Datum.Of(OnFloats(op, a.AsDouble, b.AsDouble)),
        _ => Datum.Wrap(operand, OnIntegers(op, new IrType(operand), a.Bits, b.Bits)),
    };

    /// <summary>Computes <see cref="Op.Fma"/>.</summary>
    public static Datum Fma(Kind kind, Datum a, Datum b, Datum c) => kind == Kind.F32
        ? Datum.Of(MathF.FusedMultiplyAdd(a.AsSingle, b.AsSingle, c.AsSingle))
        : Datum.Of(Math.FusedMultiplyAdd(a.AsDouble, b.AsDouble, c.AsDouble));

    private static bool Compare<T>(Op op, T a, T b) where T : INumber<T> => op switch
    {
        Op.Eq => a == b,
        Op.Ne => a != b,
        Op.Lt => a < b,
        _ => a <= b,
    };

    private static T OnFloats<T>(Op op, T a, T b) where T : IFloatingPointIeee754<T> => op switch
    {
        Op.Add => a + b,
        Op.Sub => a - b,
        Op.Mul => a * b,
        Op.Div => a / b,
        Op.Neg => -a,
        Op.Abs => T.Abs(a),
        Op.Min => a < b ? a : b,
        Op.Max => a > b ? a : b,
        Op.Sqrt => T.Sqrt(a),
        Op.Floor => T.Floor(a),
        Op.Ceil => T.Ceiling(a),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };

    private static ulong OnIntegers(Op op, IrType type, ulong a, ulong b)
    {
        bool signed = type.IsSigned;
        int count = (int)b & (type.ElementBits - 1);
        return op switch
        {
            Op.Add => a + b,
            Op.Sub => a - b,
            Op.Mul => a * b,
            Op.Div when signed => (long)b == -1 ? 0 - a : (ulong)((long)a / (long)b),
            Op.Div => a / b,
            Op.Rem when signed => (long)b == -1 ? 0 : (ulong)((long)a % (long)b),
            Op.Rem => a % b,
            Op.MulHigh when type.Kind == Kind.I64 => (ulong)Math.BigMul((long)a, (long)b, out _),
            Op.MulHigh when type.Kind == Kind.U64 => Math.BigMul(a, b, out _),
            Op.MulHigh => (a * b) >> 32,
            Op.Neg => 0 - a,
            Op.Min => (signed ? (long)a < (long)b : a < b) ? a : b,
            Op.Max => (signed ? (long)a > (long)b : a > b) ? a : b,
            Op.And => a & b,
            Op.Or => a | b,
            Op.Xor => a ^ b,
            Op.Not => ~a,
            Op.Shl => a << count,
            Op.Shr => signed ? (ulong)((long)a >> count) : a >> count,
            _ => throw new ArgumentOutOfRangeException(nameof(op)),
        };
    }

    private static Datum FromInteger(Datum value, Kind from, Kind to) => (from, to) switch
    {
        (Kind.U64, Kind.F32) => Datum.Of(ToSingle(value.Bits)),
        (Kind.U64, Kind.F64) => Datum.Of((double)value.Bits),
        (_, Kind.F32) => Datum.Of((float)value.AsInt64),
        (_, Kind.F64) => Datum.Of((double)value.AsInt64),
        _ => Datum.Wrap(to, value.Bits),
    };

    /// <summary>Rounds once. A cast may go by way of double, and so round twice.</summary>
    public static float ToSingle(ulong value)
    {
        ulong halfRoundedToOdd = (value >> 1) | (value & 1);
        return (long)value >= 0 ? (long)value : (long)halfRoundedToOdd * 2f;
    }

    private static Datum FromFloat(double value, Kind to) => to switch
    {
        Kind.F32 => Datum.Of((float)value),
        Kind.F64 => Datum.Of(value),
        Kind.I64 => new((ulong)(long)value),
        Kind.U64 => new((ulong)value),
        _ => new((ulong)Math.Clamp((long)value, MinValue(to), (long)MaxValue(to))),
    };

    public static long MinValue(Kind kind)
    {
        var type = new IrType(kind);
        return type.IsSigned ? -1L << (type.ElementBits - 1) : 0;
    }

    public static ulong MaxValue(Kind kind)
    {
        var type = new IrType(kind);
        return ulong.MaxValue >> (64 - type.ElementBits + (type.IsSigned ? 1 : 0));
    }
}

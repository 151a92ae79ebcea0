using Winter.Ir;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>Builds the code for the intrinsics that work on numbers, and on vectors element by element.</summary>
internal static class Operators
{
    /// <summary>
    /// Applies an intrinsic to one or two operands, which have the same number of elements as the result.
    /// </summary>
    public static Value[] Apply(
        this PartBuilder builder, Intrinsic intrinsic, TypeLayout result, Value[] left, Value[] right)
    {
        bool hasVectorForm =
            intrinsic != Intrinsic.Convert && !(intrinsic == Intrinsic.Divide && left[0].Type.IsInteger);
        if (!hasVectorForm)
        {
            (left, right) = (builder.ToLeaves(left), builder.ToLeaves(right));
        }

        var results = new Value[left.Length];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = Apply(builder, intrinsic, result.LeafTypes[0], left[i], right[Math.Min(i, right.Length - 1)]);
        }

        return builder.ToParts(result, results);
    }

    /// <summary>
    /// Each element of a value, or of another where that is NaN. Scalar code need not wait for a branch.
    /// </summary>
    public static Value[] UnlessNaN(this PartBuilder builder, TypeLayout layout, Value[] value, Value[] other)
    {
        return builder.ToParts(layout, [.. builder.ToLeaves(value).Zip(builder.ToLeaves(other), Choose)]);

        Value Choose(Value x, Value y) => builder.If(builder.Binary(Op.Eq, x, x), () => [x], () => [y])[0];
    }

    private static Value Apply(
        PartBuilder builder, Intrinsic intrinsic, IrType result, Value a, Value b) => intrinsic switch
        {
            Intrinsic.Add => builder.Binary(Op.Add, a, b),
            Intrinsic.Subtract => builder.Binary(Op.Sub, a, b),
            Intrinsic.Multiply => builder.Binary(Op.Mul, a, b),
            Intrinsic.MultiplyHigh => builder.Binary(Op.MulHigh, a, b),
            Intrinsic.Divide => builder.Binary(Op.Div, a, Divisor(builder, b)),
            Intrinsic.Remainder => builder.Binary(Op.Rem, a, Divisor(builder, b)),
            Intrinsic.Modulo => Modulo(builder, a, Divisor(builder, b)),
            Intrinsic.Negate => builder.Unary(Op.Neg, a),
            Intrinsic.Not => builder.Unary(Op.Not, a),
            Intrinsic.And => builder.Binary(Op.And, a, b),
            Intrinsic.Or => builder.Binary(Op.Or, a, b),
            Intrinsic.Xor => builder.Binary(Op.Xor, a, b),
            Intrinsic.ShiftLeft => builder.Binary(Op.Shl, a, b),
            Intrinsic.ShiftRight => builder.Binary(Op.Shr, a, b),
            Intrinsic.Less => builder.Binary(Op.Lt, a, b),
            Intrinsic.LessOrEqual => builder.Binary(Op.Le, a, b),
            Intrinsic.Greater => builder.Binary(Op.Lt, b, a),
            Intrinsic.GreaterOrEqual => builder.Binary(Op.Le, b, a),
            Intrinsic.Convert => builder.Convert(a, result),
            Intrinsic.BitCast => builder.BitCast(a, result),
            Intrinsic.Sqrt => builder.Unary(Op.Sqrt, a),
            Intrinsic.Floor => builder.Unary(Op.Floor, a),
            Intrinsic.Ceiling => builder.Unary(Op.Ceil, a),
            Intrinsic.Abs => Abs(builder, a),
            Intrinsic.Min => builder.Binary(Op.Min, a, b),
            Intrinsic.Max => builder.Binary(Op.Max, a, b),
            _ => throw new ArgumentOutOfRangeException(nameof(intrinsic)),
        };

    private static Value Divisor(PartBuilder builder, Value divisor)
    {
        if (divisor.Type.IsInteger)
        {
            builder.Check(builder.Binary(Op.Ne, divisor, Constant.Zero(divisor.Type)), FaultKind.DivisionByZero);
        }

        return divisor;
    }

    private static Value Abs(PartBuilder builder, Value a) => a.Type switch
    {
        { IsFloat: true } => builder.Unary(Op.Abs, a),
        { IsSigned: true } => builder.Binary(Op.Max, a, builder.Unary(Op.Neg, a)),
        _ => a,
    };

    private static Value Modulo(PartBuilder builder, Value a, Value divisor)
    {
        if (divisor is Constant { Datum.AsInt64: var size } && long.IsPow2(size))
        {
            return builder.Binary(Op.And, a, Constant.Integer(a.Type, size - 1));
        }

        var remainder = builder.Binary(Op.Rem, a, divisor);
        return a.Type.IsSigned
            ? builder.Select(
                builder.Binary(Op.Lt, remainder, Constant.Zero(a.Type)),
                builder.Binary(Op.Add, remainder, Abs(builder, divisor)),
                remainder)
            : remainder;
    }
}

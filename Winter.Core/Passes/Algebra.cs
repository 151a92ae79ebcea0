using System.Numerics;
using Winter.Ir;

namespace Winter.Passes;

/// <summary>Identities that hold for every input, bit for bit but for a NaN's. None reassociates floats.</summary>
internal static class Algebra
{
    /// <summary>
    /// A simpler value that equals the primitive's result, if there is one. Constants stand last where they may.
    /// </summary>
    public static Value? Simplify(IrBuilder builder, Op op, Value[] operands, IrType type) => (op, operands) switch
    {
        (Op.Select, [Constant condition, var a, var b]) => condition.Datum.AsBool ? a : b,
        (Op.Select, [{ Definition: { Op: Op.Not } not }, var a, var b]) => builder.Select(not.Operands[0], b, a),
        (Op.Select, [var condition, var a, var b]) => Choice(builder, condition, a, b),
        (Op.Extract, [Constant splat, _]) => new Constant(type, splat.Datum),
        (Op.Extract, [{ Definition: { Op: Op.Pack } pack }, Constant index]) => pack.Operands[index.Datum.Bits],
        (Op.Pack, _) => Repack(operands, type),
        (Op.Load, [Constant { Table: { } table }, Constant index]) when index.Datum.Bits < (ulong)table.Length =>
            new Constant(type, Datum.Read(operands[0].Type.Kind, table, (int)index.Datum.Bits)),
        (Op.Fma, [var a, var b, var c]) => OfFma(builder, a, b, c),
        _ when !op.IsArithmetic() => null,
        (Op.Div or Op.Rem, [_, Constant { Datum.Bits: 0 }]) when type.IsInteger => null,
        (_, [Constant a, ..]) when operands[^1] is Constant b => Fold(op, a, b, type),
        (Op.Convert, [var a]) => OfConversion(builder, a, type),
        (_, [var a]) => OfOne(builder, op, a, type),
        (_, [var a, var b]) when op.IsComparison() && Foregone(op, a, b) is { } holds => Constant.Of(holds),
        (_, [{ Type.IsFloat: true } a, var b]) when (BeforeCanonical(a) ?? BeforeCanonical(b)) is not null =>
            builder.Binary(op, BeforeCanonical(a) ?? a, BeforeCanonical(b) ?? b),
        (_, [{ Type.IsFloat: true } a, var b]) => OfFloats(builder, op, a, b),
        (_, [var a, var b]) when op.IsComparison() => OfComparison(builder, op, a, b),
        (_, [var a, Constant b]) => OfIntegerAndConstant(builder, op, a, b),
        (_, [var a, var b]) when a == b => OfEqualIntegers(op, a),
        _ => null,
    };

    /// <summary>The result of an arithmetic primitive. A unary one ignores <paramref name="b"/>.</summary>
    public static Constant Fold(Op op, Constant a, Constant b, IrType type) =>
        new(type, Arithmetic.Evaluate(op, a.Type.Kind, type.Kind, a.Datum, b.Datum));

    /// <summary>
    /// A simpler value that equals <c>condition ? a : b</c>, if there is one. It needs nothing that only one branch
    /// computes.
    /// </summary>
    public static Value? Choice(IrBuilder builder, Value condition, Value a, Value b) => (a, b) switch
    {
        _ when a.Equals(b) => a,
        (Constant { Type.IsBool: true } first, Constant) => NegateUnless(first.Datum.AsBool, builder, condition),
        _ when condition.Definition is not { Op: Op.Lt } => null,
        _ when condition.Definition.Operands.SequenceEqual([a, b]) => builder.Binary(Op.Min, a, b),
        _ when condition.Definition.Operands.SequenceEqual([b, a]) => builder.Binary(Op.Max, a, b),
        _ => null,
    };

    private static Value NegateUnless(bool keeps, IrBuilder builder, Value condition) =>
        keeps ? condition : builder.Unary(Op.Not, condition);

    private static Value? Repack(Value[] elements, IrType type)
    {
        if (elements[0] is Constant first && elements.All(first.Equals))
        {
            return new Constant(type, first.Datum);
        }

        return elements[0].Definition is { Op: Op.Extract, Operands: [var vector, _] } && vector.Type == type
            && elements.Index().All(element => IsElementOf(vector, element.Index, element.Item))
            ? vector
            : null;
    }

    private static bool IsElementOf(Value vector, int index, Value value) =>
        value.Definition is { Op: Op.Extract } extract && extract.Operands.SequenceEqual([vector, Constant.Of(index)]);

    private static Value? OfOne(IrBuilder builder, Op op, Value a, IrType type) => (op, a.Definition) switch
    {
        (Op.Neg or Op.Not or Op.BitCast, { Operands: [var inner] } same) when same.Op == op && inner.Type == type =>
            inner,
        (Op.Abs or Op.Floor or Op.Ceil, { } same) when same.Op == op => a,
        (Op.Abs, { Op: Op.Neg } negation) => builder.Unary(Op.Abs, negation.Operands[0]),
        _ => null,
    };

    private static Value? OfConversion(IrBuilder builder, Value a, IrType type)
    {
        if (a.Type.IsInteger && a.Definition is { Op: Op.Convert, Operands: [{ Type.IsInteger: true } inner] })
        {
            bool needsOnlyLowBits = type.IsInteger && type.ElementBytes <= a.Type.ElementBytes;
            return needsOnlyLowBits || Widens(inner.Type, a.Type) ? builder.Convert(inner, type) : null;
        }

        // Processors convert signed integers directly.
        return type.IsFloat && a.Type.Kind == Kind.U64 && HasTopBitClear(a)
            ? builder.Convert(builder.Convert(a, IrType.I64), type)
            : null;
    }

    private static bool HasTopBitClear(Value unsigned) => unsigned.Definition switch
    {
        { Op: Op.Shr, Operands: [_, Constant count] } => count.Datum.Bits % 64 != 0,
        { Op: Op.And, Operands: [_, Constant mask] } => mask.Datum.Bits <= long.MaxValue,
        _ => false,
    };

    /// <summary>
    /// What <see cref="IrBuilder.CanonicalizeNaN"/> was given, if it made this value. Arithmetic may as well take that,
    /// since it promises no particular NaN. A reduction's functions hand their results to one another in this way.
    /// </summary>
    private static Value? BeforeCanonical(Value value) =>
        value.Definition is { Op: Op.If, Then.Results: [var raw], Else.Results: [var otherwise] } choice
        && choice.Condition.Definition is { Op: Op.Eq, Operands: [var a, var b] }
        && a == raw && b == raw && IsNaN(otherwise)
            ? raw
            : null;

    private static bool IsNaN(Value value) => value is Constant { Type.IsFloat: true, Datum: var datum }
        && double.IsNaN(value.Type.Kind == Kind.F32 ? datum.AsSingle : datum.AsDouble);

    private static Value? OfFloats(IrBuilder builder, Op op, Value a, Value b) => (op, b) switch
    {
        (Op.Mul or Op.Div, Constant one) when one.Equals(Constant.Float(a.Type, 1)) => a,
        (Op.Mul, Constant two) when two.Equals(Constant.Float(a.Type, 2)) => builder.Binary(Op.Add, a, a),
        (Op.Sub, Constant { Datum.Bits: 0 }) => a,
        (Op.Div, Constant divisor) when ExactReciprocal(divisor) is { } factor => builder.Binary(Op.Mul, a, factor),
        (Op.Add, { Definition: { Op: Op.Neg } negation }) => builder.Binary(Op.Sub, a, negation.Operands[0]),
        (Op.Sub, { Definition: { Op: Op.Neg } negation }) => builder.Binary(Op.Add, a, negation.Operands[0]),
        _ => null,
    };

    private static Value? OfFma(IrBuilder builder, Value a, Value b, Value c) => (a, b, c) switch
    {
        (Constant x, Constant y, Constant z) =>
            new Constant(a.Type, Arithmetic.Fma(a.Type.Kind, x.Datum, y.Datum, z.Datum)),
        (Constant, Variable, _) => builder.Add(Op.Fma, [b, a, c], [a.Type])[0],
        ({ Definition: { Op: Op.Neg, Operands: [var x] } }, Constant, _) =>
            builder.Add(Op.Fma, [x, builder.Unary(Op.Neg, b), c], [a.Type])[0],
        _ when b.Equals(Constant.Float(a.Type, 1)) => builder.Binary(Op.Add, a, c),
        _ => null,
    };

    private static Constant? ExactReciprocal(Constant divisor)
    {
        double value = divisor.Type.Kind == Kind.F32 ? divisor.Datum.AsSingle : divisor.Datum.AsDouble;
        bool isExact = double.IsPow2(Math.Abs(value)) && float.IsNormal((float)(1 / value));
        return isExact ? Constant.Float(divisor.Type, 1 / value) : null;
    }

    /// <summary>
    /// The outcome of a comparison with NaN or with an end of its type. None may be left to the .NET 10 JIT, which
    /// works it out for vectors and then takes <c>mask &amp; false</c> to be the mask.
    /// </summary>
    private static bool? Foregone(Op op, Value a, Value b)
    {
        return op switch
        {
            _ when IsNaN(a) || IsNaN(b) => op == Op.Ne,
            Op.Lt when IsLeast(b) || IsGreatest(a) => false,
            Op.Le when IsLeast(a) || IsGreatest(b) => true,
            _ => null,
        };

        static bool IsLeast(Value value) => value is Constant { Type.IsInteger: true } constant
            && constant.Datum.AsInt64 == Arithmetic.MinValue(value.Type.Kind);

        static bool IsGreatest(Value value) => value is Constant { Type.IsInteger: true } constant
            && constant.Datum.Bits == Arithmetic.MaxValue(value.Type.Kind);
    }

    private static Value? OfComparison(IrBuilder builder, Op op, Value a, Value b)
    {
        if (a == b)
        {
            return Constant.Of(op is Op.Eq or Op.Le);
        }

        if (b is Constant { Type.IsBool: true } flag)
        {
            return NegateUnless(flag.Datum.AsBool == (op == Op.Eq), builder, a);
        }

        // Whether a power of two divides a number does not depend on its sign.
        if (op is Op.Eq or Op.Ne && b is Constant { Datum.Bits: 0 }
            && a.Definition is { Op: Op.Rem, Operands: [var dividend, Constant { Datum.AsInt64: var divisor }] }
            && long.IsPow2(divisor))
        {
            return builder.Binary(op, builder.Binary(Op.And, dividend, Constant.Integer(a.Type, divisor - 1)), b);
        }

        // Extending the signs of two integers leaves their order as unsigned ones as it was.
        if (SignExtended(a) is { } first && SignExtended(b) is { } second)
        {
            return builder.Binary(op, builder.Convert(first, IrType.U32), builder.Convert(second, IrType.U32));
        }

        // Lengths are 64 bits wide in the language, but lanes of 32 bits are twice as many.
        return (Unwidened(a) ?? Unwidened(b)) is { Type: var narrow }
            && Narrow(a, narrow) is { } left
            && Narrow(b, narrow) is { } right
            ? builder.Binary(op, left, right)
            : null;
    }

    /// <summary>The I32 that a U64 is made from, or could be.</summary>
    private static Value? SignExtended(Value value) => value switch
    {
        { Type.Kind: not Kind.U64 } => null,
        Constant { Datum.AsInt64: >= int.MinValue and <= int.MaxValue and var number } => Constant.Of((int)number),
        { Definition: { Op: Op.Convert, Operands: [{ Type.Kind: Kind.I32 } inner] } } => inner,
        _ => null,
    };

    private static Value? Unwidened(Value value) =>
        value.Definition is { Op: Op.Convert, Operands: [var inner] } && Widens(inner.Type, value.Type) ? inner : null;

    private static Value? Narrow(Value value, IrType type)
    {
        if (value is not Constant constant)
        {
            return Unwidened(value) is { } inner && inner.Type == type ? inner : null;
        }

        var narrowed = Constant.Integer(type, constant.Datum.AsInt64);
        return narrowed.Datum == constant.Datum ? narrowed : null;
    }

    private static bool Widens(IrType from, IrType to) =>
        from.IsInteger && to.IsInteger && from.ElementBytes < to.ElementBytes && (to.IsSigned || !from.IsSigned);

    private static Value? OfEqualIntegers(Op op, Value a) => op switch
    {
        Op.And or Op.Or or Op.Min or Op.Max => a,
        Op.Sub or Op.Xor => Constant.Zero(a.Type),
        _ => null,
    };

    private static Value? OfIntegerAndConstant(IrBuilder builder, Op op, Value a, Constant b)
    {
        ulong bits = b.Datum.Bits;
        bool isAllOnes = b.Equals(Constant.Integer(a.Type, -1));
        return op switch
        {
            Op.Add or Op.Sub or Op.Or or Op.Xor or Op.Shl or Op.Shr when bits == 0 => a,
            Op.Mul or Op.And when bits == 0 => b,
            Op.Mul or Op.Div when bits == 1 => a,
            Op.Rem when bits == 1 => Constant.Zero(a.Type),
            Op.And when isAllOnes => a,
            Op.Or when isAllOnes => b,
            Op.Xor when isAllOnes => builder.Unary(Op.Not, a),
            Op.Div when !a.Type.IsSigned && BitOperations.IsPow2(bits) =>
                builder.Binary(Op.Shr, a, Constant.Integer(a.Type, BitOperations.Log2(bits))),
            Op.Rem when !a.Type.IsSigned && BitOperations.IsPow2(bits) =>
                builder.Binary(Op.And, a, Constant.Integer(a.Type, (long)bits - 1)),
            Op.Add or Op.Mul or Op.And or Op.Or or Op.Xor => JoinConstants(builder, op, a, b),
            _ => null,
        };
    }

    /// <summary>Makes <c>(x op a) op b</c> into <c>x op (a op b)</c>.</summary>
    private static Value? JoinConstants(IrBuilder builder, Op op, Value left, Constant b) =>
        left.Definition is { Operands: [var x, Constant a] } inner && inner.Op == op
            ? builder.Binary(op, x, builder.Binary(op, a, b))
            : null;
}

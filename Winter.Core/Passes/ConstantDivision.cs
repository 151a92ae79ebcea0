using System.Numerics;
using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Turns integer division by a constant into multiplication and shifts, by the method of Granlund and Montgomery. No
/// SIMD unit divides integers. The JIT does the same for scalar code.
/// </summary>
internal sealed class ConstantDivision(IrFunction source) : Rewriter(source, new SimplifyingBuilder())
{
    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Div, Op.Rem) && function.Body.Descendants().Any(IsByConstant)
            ? new ConstantDivision(function).Run()
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (!IsByConstant(instruction))
        {
            return base.Rewrite(instruction);
        }

        var type = instruction.Result.Type;
        var wide = type.ElementBytes < 4 ? IrType.I32 : type;
        var dividend = Builder.Convert(Map(instruction.Operands[0]), wide);
        var divisor = (Constant)Builder.Convert(instruction.Operands[1], wide);
        var result = wide.IsSigned
            ? DivideSigned(dividend, divisor.Datum.AsInt64)
            : DivideUnsigned(dividend, divisor.Datum.Bits);
        if (instruction.Op == Op.Rem)
        {
            result = Builder.Binary(Op.Sub, dividend, Builder.Binary(Op.Mul, result, divisor));
        }

        return [Builder.Convert(result, type)];
    }

    private static bool IsByConstant(Instruction instruction) =>
        instruction is { Op: Op.Div or Op.Rem, Operands: [{ Type.IsInteger: true }, Constant { Datum.Bits: not 0 }] };

    private static int CeilingLog2(ulong value) => value == 1 ? 0 : BitOperations.Log2(value - 1) + 1;

    private Value DivideSigned(Value n, long divisor)
    {
        int bits = n.Type.ElementBits;
        ulong magnitude = divisor < 0 ? 0 - (ulong)divisor : (ulong)divisor;
        int log = CeilingLog2(magnitude);
        var sign = Apply(Op.Shr, n, (ulong)bits - 1);
        Value quotient;
        if (BitOperations.IsPow2(magnitude))
        {
            // A shift rounds down, so a negative dividend first gets all but one of the divisor added.
            quotient = Apply(Op.Shr, Builder.Binary(Op.Add, n, Apply(Op.And, sign, magnitude - 1)), (ulong)log);
        }
        else
        {
            ulong factor = (ulong)((UInt128.One << (bits + log - 1)) / magnitude) + 1;
            var high = Apply(Op.MulHigh, n, factor);
            quotient = Builder.Binary(Op.Sub, Apply(Op.Shr, Builder.Binary(Op.Add, high, n), (ulong)log - 1), sign);
        }

        return divisor < 0 ? Builder.Unary(Op.Neg, quotient) : quotient;
    }

    private Value DivideUnsigned(Value n, ulong divisor)
    {
        int log = CeilingLog2(divisor);
        if (BitOperations.IsPow2(divisor))
        {
            return Apply(Op.Shr, n, (ulong)log);
        }

        var excess = (UInt128.One << log) - divisor;
        ulong factor = (ulong)((excess << n.Type.ElementBits) / divisor) + 1;
        var high = Apply(Op.MulHigh, n, factor);
        var half = Apply(Op.Shr, Builder.Binary(Op.Sub, n, high), 1);
        return Apply(Op.Shr, Builder.Binary(Op.Add, high, half), (ulong)log - 1);
    }

    private Value Apply(Op op, Value value, ulong constant) =>
        Builder.Binary(op, value, Constant.Integer(value.Type, (long)constant));
}

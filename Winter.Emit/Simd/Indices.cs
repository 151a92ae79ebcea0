using Winter.Ir;

namespace Winter.Simd;

/// <summary>What the last few steps that computed a varying index say about it.</summary>
internal static class Indices
{
    private const int MaxDepth = 12;

    /// <summary>A number that an integer exceeds in no lane, active or not, when it is read as unsigned.</summary>
    public static ulong Greatest(Value index, int depth = 0)
    {
        var type = index.Type;
        if (!type.IsInteger)
        {
            return ulong.MaxValue;
        }

        ulong largest = Arithmetic.MaxValue(type.Kind);
        ulong found = (depth < MaxDepth ? index.Definition : null) switch
        {
            { Op: Op.Convert, Operands: [var inner] } => Greatest(inner, depth + 1),
            { Op: Op.And, Operands: [_, Constant mask] } => mask.Datum.Bits,
            { Op: Op.Shr, Operands: [var inner, Constant count] } when Greatest(inner, depth + 1) is var all
                && all <= largest => all >> ((int)count.Datum.Bits & (type.ElementBits - 1)),
            { Op: Op.Min, Operands: [var inner, Constant limit] } when !type.IsSigned
                || inner.Definition is { Op: Op.Max, Operands: [_, Constant { Datum.AsInt64: >= 0 }] } =>
                limit.Datum.Bits,
            _ => index is Constant constant ? constant.Datum.Bits : ulong.MaxValue,
        };
        return found <= largest ? found : type.IsSigned ? ulong.MaxValue : largest;
    }

    /// <summary>
    /// Whether the indices of neighbouring lanes may well lie close together: they come from integers, such as the
    /// column, and not from data or a hash.
    /// </summary>
    public static bool MayBeClose(Value index, Uniformity uniformity)
    {
        var pending = new Stack<Value>([index]);
        HashSet<Value> seen = [];
        while (pending.TryPop(out var value))
        {
            if (!uniformity.Varies(value) || !seen.Add(value))
            {
                continue;
            }

            switch (value.Definition)
            {
                case null when uniformity.Function.Body.Parameters.Contains(value)
                    && value.Type is { IsInteger: true, ElementBytes: >= sizeof(int) }:
                    break;
                case { Op: Op.If } branch:
                    Array.ForEach(branch.Regions, region => pending.Push(region.YieldFor(value)));
                    break;
                case { Op: Op.Select } choice:
                    Array.ForEach(choice.Operands[1..], pending.Push);
                    break;
                case { Op: Op.Mul, Result.Type.IsInteger: true } product when !IsGentle(product, uniformity):
                    return false;
                case { Op: not Op.Xor } step when step.Op.IsArithmetic():
                    Array.ForEach(step.Operands, pending.Push);
                    break;
                default:
                    return false;
            }
        }

        return true;
    }

    /// <summary>A large factor parts the lanes, unless it multiplies a quotient, such as the row in an index.</summary>
    private static bool IsGentle(Instruction product, Uniformity uniformity) =>
        product.Operands[1] is Constant { Datum.Bits: <= 2 }
        || product.Operands.Where(uniformity.Varies).All(factor => IsQuotient(factor, uniformity, MaxDepth));

    private static bool IsQuotient(Value value, Uniformity uniformity, int depth) => value.Definition switch
    {
        { Op: Op.Div or Op.Shr or Op.MulHigh, Result.Type.IsInteger: true } => true,
        { Op: Op.Add or Op.Sub or Op.Min or Op.Max } step when depth > 0 =>
            step.Operands.Where(uniformity.Varies).All(operand => IsQuotient(operand, uniformity, depth - 1)),
        _ => false,
    };
}

using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;

namespace Winter.Scalar;

/// <summary>
/// The IL for a <c>vector&lt;T, N&gt;</c> held in a SIMD register. Elements past N hold anything, and are never read.
/// </summary>
internal static class RegisterCode
{
    public static Code Compute(IlWriter il, Instruction instruction, Code[] operands)
    {
        if (instruction.Op == Op.Extract)
        {
            return new VectorElement(operands[0], (int)((Constant)instruction.Operands[1]).Datum.Bits);
        }

        var vectors = VectorType.Holding(instruction.Result.Type);
        return instruction.Op switch
        {
            Op.Pack => VectorElement.Join(il, vectors, operands),
            Op.Canonicalize => Canonicalize(il, vectors, il.Keep(operands[0]), instruction.Result.Type.Element),
            _ => vectors.Apply(il, instruction.Op, operands),
        };
    }

    /// <summary>
    /// Goes by way of a register. Given <see cref="BitConverter"/> and bits that were widened from a byte or a short
    /// in memory, the .NET 10 JIT reads four bytes there.
    /// </summary>
    public static Code FloatFromBits(Code bits)
    {
        var vectors = VectorType.Bits128;
        var register = vectors.Call(nameof(Vector128.CreateScalarUnsafe), bits);
        return vectors.Call(nameof(Vector128.ToScalar), vectors.Reinterpret(register, typeof(float)));
    }

    private static Code Canonicalize(IlWriter il, VectorType vectors, Code vector, IrType element)
    {
        var nan = ScalarCode.Number(element, Constant.Float(element, double.NaN).Datum);
        return vectors.Select(vectors.Apply(il, Op.Eq, vector, vector), vector, vectors.Broadcast(nan));
    }
}

using System.Runtime.Intrinsics;
using Winter.Il;
using Winter.Ir;

namespace Winter.Scalar;

/// <summary>
/// The IL for a <c>vector&lt;T, N&gt;</c> held in a SIMD register. Elements past N hold anything, and are never read.
/// </summary>
internal static class RegisterCode
{
    public static Code Compute(ValueEmitter emitter, Instruction instruction, Code[] operands) => instruction.Op switch
    {
        Op.Extract => VectorType.Holding(instruction.Operands[0].Type).Call(nameof(Vector128.GetElement), operands),
        Op.Pack => Pack(emitter.Il, instruction, operands),
        _ => VectorType.Holding(instruction.Result.Type).Apply(emitter.Il, instruction.Op, operands),
    };

    private static Code Pack(IlWriter il, Instruction pack, Code[] elements)
    {
        var type = pack.Result.Type;
        var vectors = VectorType.Holding(type);
        if (pack.Operands.All(pack.Operands[0].Equals))
        {
            return vectors.Broadcast(il.Keep(elements[0]));
        }

        // Padding with ones keeps the unused elements clear of subnormals, which are slow on some processors.
        var padding = ScalarCode.Number(type.Element, type.IsFloat ? Constant.Float(type.Element, 1).Datum : default);
        int room = vectors.Bytes / type.ElementBytes;
        return vectors.Call(nameof(Vector128.Create), [.. elements, .. Enumerable.Repeat(padding, room - elements.Length)]);
    }
}

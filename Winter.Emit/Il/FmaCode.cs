using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Il;

/// <summary>The IL for <see cref="Op.Fma"/>, which has the same bits with the instruction and without.</summary>
internal static class FmaCode
{
    /// <summary>Arm always has the instruction, and without vectors the C library does as well as we could.</summary>
    private static bool NeedsSoftware => Sse2.IsSupported && !Fma.IsSupported;

    public static Code OfScalars(Code[] operands) => NeedsSoftware
        ? InSoftware(operands)
        : Code.Call(
            operands[0].Type == typeof(float) ? typeof(MathF) : typeof(Math), nameof(Math.FusedMultiplyAdd), operands);

    public static Code OfVectors(VectorType vectors, Code[] operands)
    {
        bool isWidest = vectors == VectorType.Bits512;
        if (!(isWidest ? Avx512F.IsSupported : Fma.IsSupported))
        {
            return NeedsSoftware && !isWidest
                ? InSoftware(operands)
                : vectors.Call(nameof(Vector128.FusedMultiplyAdd), operands);
        }

        // The instruction negates for nothing. The JIT misses that once the sign bits are a shared constant.
        string name = (operands[2] is Negation ? nameof(Fma.MultiplySubtract) : nameof(Fma.MultiplyAdd))
            + (operands[0] is Negation != operands[1] is Negation ? "Negated" : "");
        operands = Array.ConvertAll(operands, operand => (operand as Negation)?.Operand ?? operand);
        return isWidest ? Code.Call(typeof(Avx512F), $"Fused{name}", operands) : Code.Call(typeof(Fma), name, operands);
    }

    private static Code InSoftware(Code[] operands) => Code.Call(typeof(SoftwareFma), nameof(SoftwareFma.Of), operands);

    /// <summary>The code that negates a vector of floats. It remembers which.</summary>
    internal sealed class Negation(Code operand, Code negated) : Code(negated.Type, [negated], null)
    {
        public Code Operand { get; } = operand;
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Removes the checks that cannot fail and the comparisons that are already decided. A signed division by a constant
/// becomes the cheaper unsigned one where its dividend is never negative.
/// </summary>
internal sealed class CheckRemoval(IrFunction source, RangeAnalysis ranges) : Rewriter(source, new IrBuilder())
{
    /// <summary>Spares a function the analysis unless it has a check or such a division.</summary>
    public static IrFunction RunIfPromising(IrFunction function) => function.Body.Contains(Op.Check)
        || (function.Body.Contains(Op.Div, Op.Rem)
            && function.Body.Descendants().Any(RangeAnalysis.IsSignedDivisionByConstant))
            ? Run(function)
            : function;

    public static IrFunction Run(IrFunction function)
    {
        var ranges = RangeAnalysis.Quick(function);
        return function.Body.Descendants()
            .Any(instruction => ranges.DecisionAt(instruction) is not null || IsUnsigned(instruction, ranges))
            ? Simplifier.Run(new CheckRemoval(function, ranges).Run())
            : function;
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (IsUnsigned(instruction, ranges))
        {
            // Each unsigned kind follows its signed one.
            var (signed, operands) = (instruction.Result.Type, Map(instruction.Operands));
            var unsigned = new IrType(signed.Kind + 1);
            var result = Builder.Binary(
                instruction.Op, Builder.Convert(operands[0], unsigned), Builder.Convert(operands[1], unsigned));
            return [Builder.Convert(result, signed)];
        }

        return (instruction.Op, ranges.DecisionAt(instruction)) switch
        {
            (Op.Check or Op.ExitUnless, true) => [],
            (Op.If, { } truth) =>
                Builder.If(Constant.Of(truth), () => CopyRegion(instruction.Then), () => CopyRegion(instruction.Else)),
            (Op.Select, { } truth) => [Map(instruction.Operands[truth ? 1 : 2])],
            (var op, { } truth) when op.IsComparison() => [Constant.Of(truth)],
            _ => base.Rewrite(instruction),
        };
    }

    private static bool IsUnsigned(Instruction instruction, RangeAnalysis ranges) =>
        RangeAnalysis.IsSignedDivisionByConstant(instruction) && ranges.RangeAt(instruction).Low >= 0;
}

using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Warns of integer arithmetic whose value is surely not what was meant. It looks at finished trees, so that nothing
/// here can change a type or a value.
/// </summary>
internal sealed class NumberWarnings
{
    private readonly LostFractions fractions = new();

    /// <summary>Checks the body of a function, or the value of a constant.</summary>
    public void Check(BoundExpression code, DiagnosticBag report, bool isConstant = false)
    {
        if (report.HasErrors || (!isConstant && Trees.Descendants(code).All(IsPlain)))
        {
            return;
        }

        var survey = new IntegerSurvey(code);
        fractions.Check(survey, report, isConstant ? code : null);
        if (survey.Operations.Count > 0)
        {
            ConstantOverflow.Check(survey, report);
            XorAsPower.Check(survey, report);
            NarrowWrapping.Check(survey, report);
        }
    }

    /// <summary>Gives the warnings that depend on every use of a constant.</summary>
    public void Finish(DiagnosticBag report) => fractions.CheckConstants(report);

    /// <summary>
    /// Each warning needs a division, a shift, a <c>^</c>, a narrow type or arithmetic on known values. Code that is
    /// all plain has none of them, since only its literals are known, and so it is spared the survey.
    /// </summary>
    private static bool IsPlain(BoundExpression node) => node switch
    {
        BoundLiteral { Origin: not (null or BoundLiteral { Origin: null }) } => false,
        BoundLet let when let.Bindings.Any(binding => binding.Value is BoundLiteral && binding.Value.Type.IsInteger())
            => false,
        _ when node.Type.Scalar() is not PrimitiveType { IsInteger: true } => true,
        { Type: not PrimitiveType { Bits: >= 32 } } => false,
        BoundIntrinsic { Intrinsic: Intrinsic.Add or Intrinsic.Subtract or Intrinsic.Multiply } arithmetic =>
            arithmetic.Arguments is not ([BoundLiteral, BoundLiteral] or [BoundLiteral { Bits: 0 }, _]
                or [_, BoundLiteral { Bits: 0 }]),
        BoundLet let => let.Body is not BoundLiteral,
        _ => node is BoundLiteral or BoundLocal or BoundCall or BoundMember or BoundLoop,
    };
}

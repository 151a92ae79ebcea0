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
        if (report.HasErrors)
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
}

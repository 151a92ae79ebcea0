using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Finds an integer division whose result becomes floating point by itself, as in <c>pow(x, 1 / 3)</c>. A quotient with
/// a name counts only if every read of the name does so: otherwise its author wanted an integer.
/// </summary>
internal sealed class LostFractions
{
    /// <summary>For the value of each <c>let</c> and constant, the reads that have not become floating point.</summary>
    private readonly Dictionary<BoundExpression, int> integerReads = [];

    private readonly HashSet<BoundExpression> seen = [];
    private readonly Stack<(BoundExpression Value, IntegerSurvey Survey)> constants = [];

    public void Check(IntegerSurvey survey, DiagnosticBag report, BoundExpression? constant)
    {
        if (constant is not null && constant.Type.IsInteger())
        {
            constants.Push((constant, survey));
        }

        foreach (var read in survey.Reads)
        {
            var definition = survey.DefinitionOf(read)!;
            integerReads[definition] = integerReads.GetValueOrDefault(definition) + 1;
        }

        foreach (var (value, _, isExplicit) in survey.Conversions.Where(conversion => conversion.To.IsFloating))
        {
            if (!isExplicit)
            {
                Follow(value, survey, report);
            }
            else if (value is BoundIntrinsic { Intrinsic: Intrinsic.Divide } division && survey[value].Value == 0
                && division.Arguments.All(operand => IntegerFacts.Decimal(operand) is not null))
            {
                // Converting by name says that the truncation is meant, but nobody writes 0 as `toFloat(1 / 3)`.
                Follow(value, survey, report);
            }
        }
    }

    /// <summary>A constant is bound after those that it reads, so the last comes first.</summary>
    public void CheckConstants(DiagnosticBag report)
    {
        while (constants.TryPop(out var constant))
        {
            if (integerReads.GetValueOrDefault(constant.Value, -1) == 0)
            {
                Follow(constant.Value, constant.Survey, report);
            }
        }

        integerReads.Clear();
        seen.Clear();
    }

    private static bool IsExact(BoundIntrinsic division, IntegerSurvey survey)
    {
        var dividend = division.Arguments[0];
        if (survey[division.Arguments[1]].Value is not { } divisor || divisor == 0)
        {
            return false;
        }

        return Int128.Abs(divisor) == 1 || Divides(dividend)
            || (dividend is BoundIntrinsic { Intrinsic: Intrinsic.Multiply, Arguments: [var a, var b] }
                && (Divides(a) || Divides(b) || (divisor == 2 && (Neighbours(a, b) || Neighbours(b, a)))));

        bool Divides(BoundExpression multiple) => survey[multiple].Value % divisor == 0;
    }

    /// <summary>Whether these are <c>n</c> and <c>n + 1</c> or <c>n - 1</c>, one of which is even.</summary>
    private static bool Neighbours(BoundExpression n, BoundExpression other) =>
        other is BoundIntrinsic { Intrinsic: Intrinsic.Add or Intrinsic.Subtract, Arguments: [var same, var one] }
        && same.IsWrittenLike(n) && IntegerFacts.Decimal(one) == 1;

    /// <summary><c>n / 8 * 8</c> rounds down, and means to.</summary>
    private static bool RoundsDown(BoundIntrinsic product) =>
        product is { Intrinsic: Intrinsic.Multiply, Arguments: [var first, var factor] }
        && first is BoundIntrinsic { Intrinsic: Intrinsic.Divide } division
        && division.Arguments[1].IsWrittenLike(factor);

    /// <summary>
    /// <c>x - width / 2</c> is an integer with an offset, as an index is, unless a fraction is written out or the
    /// terms are all quotients.
    /// </summary>
    private static IEnumerable<BoundExpression> Offsets(BoundIntrinsic sum, IntegerSurvey survey) =>
        sum.Intrinsic is Intrinsic.Add or Intrinsic.Subtract
        && sum.Arguments.Any(term => survey[term].Value is null && !IsQuotient(term))
            ? sum.Arguments.Where(term => survey[term].Value is null && IsQuotient(term)
                && survey[term.Children[1]].Value is not null)
            : [];

    private static bool IsQuotient(BoundExpression node) => node is BoundIntrinsic { Intrinsic: Intrinsic.Divide };

    private void Follow(BoundExpression value, IntegerSurvey survey, DiagnosticBag report) =>
        survey.Trace(value, seen, node =>
        {
            if (survey.DefinitionOf(node) is { } definition)
            {
                return node.Type.IsInteger() && --integerReads[definition] == 0;
            }

            if (node is not BoundIntrinsic operation)
            {
                return true;
            }

            if (operation.Intrinsic != Intrinsic.Divide)
            {
                seen.UnionWith(Offsets(operation, survey));
                return (IntegerSurvey.IsArithmetic(node) && !RoundsDown(operation))
                    || operation.Intrinsic is Intrinsic.Abs or Intrinsic.Min or Intrinsic.Max or Intrinsic.Convert;
            }

            bool isExact = IsExact(operation, survey);
            if (!isExact)
            {
                var (dividend, divisor) = (operation.Arguments[0], operation.Arguments[1]);
                report.FractionLost(node.Span, survey[node].Value, dividend.Span, IntegerFacts.Decimal(divisor));
            }

            return isExact;
        });
}

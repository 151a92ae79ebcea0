using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Finds a <c>^</c> that was meant as a power: one after a decimal 2 or 10, or one before a small decimal exponent that
/// it touches, as in <c>x^2</c>, or whose result becomes floating point. Among shifts and masks it is what it says.
/// </summary>
internal static class XorAsPower
{
    private const int MaxExponent = 9;

    public static void Check(IntegerSurvey survey, DiagnosticBag report)
    {
        HashSet<BoundExpression>? masked = null;
        HashSet<BoundExpression>? floating = null;
        foreach (var node in survey.Intrinsics.Where(node => node.Intrinsic == Intrinsic.Xor))
        {
            // `^` binds loosely, so in `3 * x^2 + 1` the two that stand beside it are deep in its operands.
            var (left, right) = (Beside(node.Arguments[0], ^1), Beside(node.Arguments[1], 0));
            var (basis, exponent) = (IntegerFacts.Decimal(left), IntegerFacts.Decimal(right));
            bool isSmall = exponent >= 2 && (exponent <= MaxExponent || (basis is not null && exponent <= 64));
            bool looksLikePower = basis == 2 || basis == 10
                || (isSmall && Touch(left, right))
                || (isSmall && node.Type is not PrimitiveType { IsUnsigned: true }
                    && (floating ??= survey.Feeding(conversion => conversion.To.IsFloating)).Contains(node));
            if (looksLikePower && (survey[node].Bits & (BitWork.Shift | BitWork.Pattern)) == 0
                && !(masked ??= survey.Feeding(Intrinsic.And, Intrinsic.Or, Intrinsic.ShiftLeft, Intrinsic.ShiftRight))
                    .Contains(node))
            {
                report.XorIsNotPower(node.Span, left.Span, right.Span, basis, exponent);
            }
        }
    }

    /// <summary>The first or the last operand of a chain of operators, unless a bracket is in the way.</summary>
    private static BoundExpression Beside(BoundExpression operand, Index side)
    {
        while (operand is BoundIntrinsic { Arguments: [_, _] pair, Span: { Source.Text: { } text } whole }
            && pair[side].Span is var part && (side.IsFromEnd
                ? part.End == whole.End && text.AsSpan(whole.End).TrimStart() is not [')', ..]
                : part.Start == whole.Start && text.AsSpan(0, whole.Start).TrimEnd() is not [.., '(']))
        {
            operand = pair[side];
        }

        return operand;
    }

    private static bool Touch(BoundExpression left, BoundExpression right) =>
        left.Span.Source is { } source && source == right.Span.Source && left.Span.End < right.Span.Start
        && source.Text.AsSpan(left.Span.End..right.Span.Start).TrimStart(')') is "^";
}

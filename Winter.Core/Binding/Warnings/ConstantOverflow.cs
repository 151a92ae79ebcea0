using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Finds arithmetic on constants that overflows, as <c>365 * 24 * 60 * 60 * 1000</c> does, and shifts that pass the
/// width of their type. What is made from a hash or a mask, or goes into one, wraps on purpose.
/// </summary>
internal static class ConstantOverflow
{
    public static void Check(IntegerSurvey survey, DiagnosticBag report)
    {
        HashSet<BoundExpression>? masked = null;
        HashSet<BoundExpression>? widened = null;
        foreach (var node in survey.Intrinsics)
        {
            if (node.Type.Scalar() is not PrimitiveType { IsInteger: true } type)
            {
                continue;
            }

            var (first, last) = (node.Arguments[0], node.Arguments[^1]);
            var (a, b, result) = (survey[first], survey[last], survey[node]);
            if (node.Intrinsic is Intrinsic.ShiftLeft or Intrinsic.ShiftRight && b.Value >= type.Bits)
            {
                report.ShiftPassesWidth(node.Span, type, type.Bits, b.Value!.Value, Widening.Of(first, type));
                continue;
            }

            if (!result.MayWrap || a.Value is null || b.Value is null || a.HasWrapped || b.HasWrapped
                || result.Value is not { } wrapped)
            {
                continue;
            }

            // `1 << 31` and `0u - 1u` are masks, until they are made wider.
            bool mayBeMeant = result.IsHash || node.Intrinsic == Intrinsic.ShiftLeft
                || (type.IsUnsigned && (node.Intrinsic == Intrinsic.Negate || a.Value == 0));
            bool isMeant = a.IsHash || b.IsHash
                || (mayBeMeant && !HasRoundFactor(node)
                    && !(widened ??= survey.Feeding(conversion => !conversion.IsExplicit)).Contains(node))
                || (masked ??= survey.Feeding(Intrinsic.And, Intrinsic.Or, Intrinsic.Xor, Intrinsic.ShiftRight))
                    .Contains(node);
            if (!isMeant)
            {
                report.ConstantOverflows(node.Span, type, wrapped, Widening.Of(node, type));
            }
        }
    }

    /// <summary>No hash multiplies by a written multiple of ten.</summary>
    private static bool HasRoundFactor(BoundIntrinsic node) => node.Intrinsic == Intrinsic.Multiply
        && node.Arguments.Any(factor => IntegerFacts.Decimal(factor) % 10 == 0);
}

using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Finds arithmetic of 8 or 16 bits that may wrap before something depends on its size, as in <c>(r + g + b) / 3</c>.
/// C and C# compute such a sum as an <c>int</c>. If only the low bits are used, wrapping makes no difference.
/// </summary>
internal sealed class NarrowWrapping(IntegerSurvey survey, DiagnosticBag report)
{
    /// <summary>A test that protects some arithmetic is near it, and a chain of conditions may be very long.</summary>
    private const int MaxGuardNodes = 200;

    private readonly HashSet<BoundExpression> seen = [];
    private readonly HashSet<BoundExpression> hashed = survey.Feeding(Intrinsic.Xor);
    private readonly Dictionary<BoundExpression, Guard?> guards =
        survey.Operations.DistinctBy(found => found.Node).ToDictionary();

    public static void Check(IntegerSurvey survey, DiagnosticBag report)
    {
        if (survey.Intrinsics.Any(node => IsNarrow(node.Type) && survey[node].MayWrap))
        {
            var search = new NarrowWrapping(survey, report);
            survey.Operations.ForEach(found => search.CheckOperands(found.Node));
        }
    }

    private static bool IsNarrow(TypeSymbol type) => type.Scalar() is PrimitiveType { IsInteger: true, Bits: < 32 };

    private static int? BitsOf(TypeSymbol type) => (type.Scalar() as PrimitiveType)?.Bits;

    /// <summary>Whether an operand is made to fit, as in <c>max(a, b) - b</c> or <c>a - a / 4</c>.</summary>
    private static bool IsKeptInRange(BoundIntrinsic node) =>
        node.Arguments.Any(operand => operand is BoundIntrinsic { Intrinsic: Intrinsic.Min or Intrinsic.Max } limit
            && !limit.Arguments.Any(bound => bound is BoundLiteral))
        || (node is { Intrinsic: Intrinsic.Subtract, Arguments: [var whole, BoundIntrinsic part] }
            && part.Intrinsic is Intrinsic.Divide or Intrinsic.Remainder or Intrinsic.ShiftRight or Intrinsic.And
            && part.Arguments[0].IsWrittenLike(whole));

    /// <summary>
    /// Whether a comparison counts on wrapping: <c>a + b &lt; a</c> tests for it, <c>c - 48 &lt; 10</c> tests a range,
    /// and <c>n + 1 == next</c> steps a counter.
    /// </summary>
    private static bool IsIdiom(BoundExpression side, BoundExpression other, Intrinsic comparison) =>
        side is BoundIntrinsic { Intrinsic: Intrinsic.Add or Intrinsic.Subtract, Arguments: [var a, var b] } sum
        && (a.IsWrittenLike(other) || b.IsWrittenLike(other) || IntegerFacts.Decimal(b) == 1
            || (sum.Intrinsic == Intrinsic.Subtract && comparison is Intrinsic.Equal or Intrinsic.NotEqual)
            || (sum.Intrinsic == Intrinsic.Subtract && b is BoundLiteral && other is BoundLiteral { Bits: > 0 }
                && comparison is Intrinsic.Less or Intrinsic.LessOrEqual
                && sum.Type is PrimitiveType { IsUnsigned: true }));

    private void CheckOperands(BoundExpression user)
    {
        var operands = user.Children;
        var (first, last) = (operands[0], operands[^1]);
        var intrinsic = (user as BoundIntrinsic)?.Intrinsic;
        switch (intrinsic)
        {
            case Intrinsic.Remainder or Intrinsic.Modulo when survey[last].Value is { } size && Int128.IsPow2(size):
                break;
            case Intrinsic.Divide or Intrinsic.Remainder or Intrinsic.Modulo:
                Follow(first, "it is divided");
                Follow(last, "it divides");
                break;
            case Intrinsic.ShiftRight:
                Follow(first, "it is shifted");
                break;
            case Intrinsic.Convert when BitsOf(user.Type) > BitsOf(first.Type):
                Follow(first, "it is widened", includesShifts: true);
                break;
            case Intrinsic.Index or Intrinsic.InBounds:
                Follow(last, "it is used as an index", includesShifts: true);
                break;
            case >= Intrinsic.Equal and <= Intrinsic.GreaterOrEqual and { } comparison:
                Follow(IsIdiom(first, last, comparison) ? null : first, "it is compared");
                Follow(IsIdiom(last, first, comparison) ? null : last, "it is compared");
                break;
            case Intrinsic.Min or Intrinsic.Max or Intrinsic.Abs:
            case null when user is BoundCall { Function: { IsLibrary: true, Name: "clamp" } }:
                Follow(first, "it is compared");
                Follow(last, "it is compared");
                break;
        }
    }

    private void Follow(BoundExpression? value, string use, bool includesShifts = false)
    {
        if (value is null || !IsNarrow(value.Type))
        {
            return;
        }

        survey.Trace(value, seen, node =>
        {
            if (node is not BoundIntrinsic operation)
            {
                return true;
            }

            var facts = survey[node];
            bool isShift = operation.Intrinsic == Intrinsic.ShiftLeft;
            if (facts.IsHash || facts.Value is not null || hashed.Contains(node)
                || !(IntegerSurvey.IsArithmetic(node) || isShift) || IsKeptInRange(operation) || IsGuarded(operation))
            {
                return false;
            }

            // Only the least value wraps when a signed number is negated.
            var type = (PrimitiveType)node.Type.Scalar()!;
            bool wraps = facts.MayWrap && (includesShifts || !isShift)
                && (type.IsUnsigned || operation.Intrinsic != Intrinsic.Negate);
            if (wraps)
            {
                report.NarrowArithmeticWraps(
                    node.Span, type, type.Bits, use, Widening.Of(operation.Arguments[0], type));
            }

            return !wraps;
        });
    }

    /// <summary>Whether conditions around it have looked at each operand, as in <c>a > b ? a - b</c>.</summary>
    private bool IsGuarded(BoundIntrinsic operation)
    {
        List<BoundExpression> tested = [];
        var rest = new Stack<BoundExpression>();
        for (var guard = guards[operation]; guard is not null && tested.Count < MaxGuardNodes; guard = guard.Outer)
        {
            for (rest.Push(guard.Condition); tested.Count < MaxGuardNodes && rest.TryPop(out var node);)
            {
                tested.Add(node);
                node.Children.ToList().ForEach(rest.Push);
            }
        }

        return operation.Arguments.All(
            operand => survey[operand].Value is not null || tested.Exists(operand.IsWrittenLike));
    }
}

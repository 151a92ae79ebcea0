using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Compares the string that a host's function gives with a literal where it lies, and so spares the copy.
/// </summary>
internal static class HostText
{
    /// <summary>Null unless one operand is such a call and the other a literal.</summary>
    public static BoundExpression? Compare(
        Intrinsic comparison, BoundExpression left, BoundExpression right, TextSpan span)
    {
        if ((AreEqual(left, right) ?? AreEqual(right, left)) is not { } test)
        {
            return null;
        }

        return comparison == Intrinsic.Equal ? test : new BoundIntrinsic(Intrinsic.Not, test.Type, [test], span);
    }

    private static BoundCall? AreEqual(BoundExpression value, BoundExpression literal) =>
        value is BoundCall { Function: { Host: { } host } function } call && literal is BoundString text
        && host.ComparedWith(text.CodePoints) is { } test
            ? new(
                new(function.Name, function.Parameters) { ReturnType = PrimitiveType.Bool, Host = test },
                call.Arguments,
                call.Span)
            : null;
}

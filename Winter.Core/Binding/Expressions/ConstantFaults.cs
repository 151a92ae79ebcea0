using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Reports the faults that are certain because an operand is known at compile time. Code that a constant condition
/// rules out is spared, since a branch that is not taken never faults.
/// </summary>
internal static class ConstantFaults
{
    public static void CheckDivisor(BoundExpression divisor, Scope scope)
    {
        if (!divisor.Type.Scalar().IsInteger())
        {
            return;
        }

        foreach (var element in divisor is BoundRepeat or BoundConstruct ? divisor.Children : [divisor])
        {
            if (Known(element, scope) == 0 && scope.Session.Values.MayRun(scope))
            {
                scope.Report.DivisionByZero(element.Span);
                return;
            }
        }
    }

    public static void CheckIndex(BoundExpression sequence, BoundExpression index, Scope scope)
    {
        if (LengthOf(sequence) is not { } length)
        {
            return;
        }

        foreach (var element in index is BoundRepeat or BoundConstruct ? index.Children : [index])
        {
            if (Known(element, scope) is { } value && (value < 0 || value >= length)
                && scope.Session.Values.MayRun(scope))
            {
                scope.Report.IndexOutOfRange(element.Span, value, sequence.Type, length);
            }
        }
    }

    /// <summary>
    /// Narrowing wraps, but the original language refuses a constant that <c>toInt32</c> cannot keep.
    /// </summary>
    public static void CheckFitsInt32(BoundExpression value, Scope scope)
    {
        if (value.Type == PrimitiveType.Int64 && Known(value, scope) is { } known && !PrimitiveType.Int32.Holds(known)
            && scope.Session.Values.MayRun(scope))
        {
            scope.Report.DoesNotFit(value.Span, known, PrimitiveType.Int32);
        }
    }

    /// <summary>The length that a type fixes, or that a varray or a string is written with.</summary>
    private static int? LengthOf(BoundExpression sequence)
    {
        var written = sequence switch
        {
            BoundLocal read => read.Local.Definition,
            BoundConstant use => use.Constant.Value,
            _ => sequence,
        };
        return (sequence.Type as FixedSequenceType)?.Length
            ?? (written as BoundConstruct)?.Members.Count
            ?? (written as BoundString)?.CodePoints.Count;
    }

    private static Int128? Known(BoundExpression value, Scope scope) =>
        value.Type.IsInteger() ? scope.Session.Values.Glance(value)?.Integer : null;
}

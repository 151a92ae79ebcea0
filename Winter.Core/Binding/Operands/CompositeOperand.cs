using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>An operand that hands the type which its place needs on to the operands that it is made of.</summary>
internal abstract class CompositeOperand : AdaptableOperand
{
    protected CompositeOperand(Scope scope, TypeSymbol? type, TextSpan span, Operand[] children)
        : base(scope, type, span)
    {
        Children = children;
        Converts = Array.Exists(children, child => child.Converts)
            && Array.TrueForAll(children, child => child.IsFlexible);
    }

    protected Operand[] Children { get; }

    /// <summary>The cost that a child's conversion must stay below.</summary>
    protected virtual long CostLimit => ConversionCost.Impossible;

    /// <summary>
    /// Whether a result of some type owes its numbers to literals. An integer that became a float counts.
    /// </summary>
    protected static bool AreFlexible(Operand[] children, TypeSymbol? type) =>
        type.Scalar().IsFloating()
            ? Array.TrueForAll(children, child => child.IsFlexible || child.Type.Scalar().IsInteger())
            : Array.TrueForAll(children, child => child.IsFlexible);

    protected static bool AnyError(Operand[] children) => Array.Exists(children, child => child.IsError);

    /// <summary>
    /// The type that a child needs for the whole to have a type, or null if the whole cannot have it.
    /// </summary>
    protected abstract TypeSymbol? ChildType(TypeSymbol target, int index);

    protected abstract BoundExpression Assemble(TypeSymbol target, BoundExpression[] children);

    /// <summary>The same construct with other children.</summary>
    protected abstract Operand With(Operand[] children);

    /// <summary>Reports why children that all have types still give the whole none.</summary>
    protected virtual Operand Conflict() => Scope.Error(Span);

    protected override long? CostOfAdapting(TypeSymbol target)
    {
        long? worst = Children.Length > 0 || ChildType(target, 0) is not null ? 0 : null;
        for (int i = 0; i < Children.Length; i++)
        {
            if (ChildType(target, i) is not { } type || Children[i].Cost(type) is not { } cost || cost >= CostLimit)
            {
                return null;
            }

            worst = Math.Max(worst!.Value, cost);
        }

        return worst;
    }

    protected override BoundExpression Build(TypeSymbol target)
    {
        var built = new BoundExpression[Children.Length];
        bool failed = false;
        for (int i = 0; i < built.Length; i++)
        {
            built[i] = Children[i].To(ChildType(target, i)!);
            failed |= built[i].Type.IsError;
        }

        return failed ? new BoundError(Span) : Assemble(target, built);
    }

    /// <summary>Points at the first child that is to blame, if the whole has the right shape.</summary>
    protected override BoundExpression Refuse(TypeSymbol target)
    {
        for (int i = 0; i < Children.Length && ChildType(target, i) is { } type; i++)
        {
            if (Children[i].Cost(type) is null)
            {
                Children[i].To(type);
                return new BoundError(Span);
            }
        }

        return base.Refuse(target);
    }

    protected override Operand Settle() => Array.Exists(Children, child => child.Type is null)
        ? With([.. Children.Select(child => child.Settled())]).Settled()
        : Conflict();
}

using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// An operand that may be built anew for another type. Where it cannot, it is built with its own type and converts as
/// any finished expression does.
/// </summary>
internal abstract class AdaptableOperand(Scope scope, TypeSymbol? type, TextSpan span) : Operand(scope, type, span)
{
    /// <summary>
    /// Each operand of a long chain asks the one below it, so an answer must not be worked out twice.
    /// </summary>
    private List<(TypeSymbol Target, long? Cost)>? adaptations;

    private Operand? finished;

    /// <summary>It with its own type, only to be looked at. This reports nothing.</summary>
    protected virtual BoundExpression Sample => Scope.Try(Natural).Result;

    /// <summary>What building it with a type other than its own would cost, or null if it cannot be done.</summary>
    protected abstract long? CostOfAdapting(TypeSymbol target);

    /// <summary>Builds it with its own type, or with one for which there is a cost.</summary>
    protected abstract BoundExpression Build(TypeSymbol target);

    /// <summary>Reports why it cannot have a type.</summary>
    protected virtual BoundExpression Refuse(TypeSymbol target) => Scope.Typed(Natural()).To(target);

    protected sealed override long? CostOf(TypeSymbol target)
    {
        if (Adapting(target) is { } cost)
        {
            return cost;
        }

        return (Type.IsNumber() && target.IsNumber()) || Type is { HasHoles: true }
            ? (finished ??= Scope.Typed(Sample)).Cost(target)
            : null;
    }

    protected sealed override BoundExpression Convert(TypeSymbol target)
    {
        if (Type == target || Adapting(target) is not null)
        {
            return Build(target);
        }

        return CostOf(target) is null ? Refuse(target) : Scope.Typed(Natural()).To(target);
    }

    private long? Adapting(TypeSymbol target)
    {
        foreach (var adaptation in adaptations ??= [])
        {
            if (adaptation.Target == target)
            {
                return adaptation.Cost;
            }
        }

        long? cost = CostOfAdapting(target);
        adaptations.Add((target, cost));
        return cost;
    }
}

/// <summary>
/// A call whose type came from unsuffixed literals, so that <c>x * sqrt(2.0)</c> is a float if <c>x</c> is.
/// An integer one does not become a float this way, since that could change what a division means.
/// </summary>
internal sealed class RebindableOperand(
    Scope scope, Operand natural, Func<TypeSymbol, BoundExpression?> rebind)
    : AdaptableOperand(scope, natural.Type, natural.Span)
{
    private readonly List<(BoundExpression? Result, Findings Findings)> trials = [];

    public override string Description => natural.Description;

    protected override long? CostOfAdapting(TypeSymbol target)
    {
        if (Type.IsInteger() && target.IsFloating() && !Converts)
        {
            return null;
        }

        var trial = Scope.Try(() => rebind(target));
        if (trial.Findings.HasErrors || trial.Result?.Type != target)
        {
            return null;
        }

        trials.Add(trial);
        return ConversionCost.Rebinding;
    }

    protected override BoundExpression Build(TypeSymbol target) =>
        target == Type ? natural.To(target) : Scope.Keep(trials.Find(trial => trial.Result!.Type == target))!;

    /// <summary>With no type of its own, the errors in binding it for the type that is needed say the most.</summary>
    protected override BoundExpression Refuse(TypeSymbol target) =>
        Type is null && rebind(target) is { } result ? Scope.Typed(result).To(target) : base.Refuse(target);

    protected override Operand Settle() => natural.Settled();
}

/// <summary>Something that has no type unless its place gives one. Without one, it reports an error.</summary>
internal sealed class UntypedOperand(Scope scope, TextSpan span, string description, Action report)
    : Operand(scope, null, span)
{
    public override string Description => description;

    protected override long? CostOf(TypeSymbol target) => null;

    protected override BoundExpression Convert(TypeSymbol target) => Natural();

    protected override Operand Settle()
    {
        report();
        return Scope.Error(Span);
    }
}

using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A loop whose state starts from literals, or from something with holes. In <c>loop s = 0 for x in floats : s + x</c>
/// only the body shows that the 0 is a float. The loop's place may ask for yet another type.
/// </summary>
internal sealed class LoopOperand : AdaptableOperand
{
    private readonly Operand start;
    private readonly TypeVariable state;

    private LoopOperand(Operand start, TypeVariable state, TypeSymbol? type, TextSpan span)
        : base(start.Scope, type, span)
    {
        (this.start, this.state) = (start, state);
        IsFlexible = true;
    }

    public override string Description => Type?.ToString() ?? "a loop";

    /// <summary>An integer may be evaluated, to see whether it is known at compile time.</summary>
    protected override BoundExpression Sample =>
        IsPredicted && Type.IsInteger() ? state.Confirm(Type!).Code : state.With(Type!).Code;

    /// <summary>Whether the body is yet to be bound, and reported on, with its own type.</summary>
    private bool IsPredicted { get; init; }

    public static Operand Create(Operand start, TextSpan span, ExpressionSyntax? syntax, Func<TypeSymbol, Attempt> bind)
    {
        var scope = start.Scope;
        if (start is { Type.HasHoles: false, IsFlexible: false })
        {
            return scope.Typed(bind(start.Type).Code);
        }

        var state = new TypeVariable(scope, span, syntax, type => type.IsError ? Sketch(start, bind) : bind(type));
        var first = start.Type
            ?? (Holes.OwnType(start) is { HasHoles: true, IsError: false } own
                ? own
                : state.With(PrimitiveType.Error).Wanted);
        if (first is null)
        {
            return new LoopOperand(start, state, null, span);
        }

        var (solved, outcome) = Solve(start, state, first);
        if (outcome is { IsPredicted: true, Findings.HasErrors: false, Code.Type.IsError: false })
        {
            return new LoopOperand(start, state, solved, span) { IsPredicted = true };
        }

        outcome = state.Confirm(solved);
        scope.Context.Findings.Absorb(outcome.Findings);
        return outcome.Code.Type.IsError ? scope.Error(span) : new LoopOperand(start, state, solved, span);
    }

    public static bool CanStartAs(Operand start, TypeSymbol? type) =>
        type is { IsError: false } && start.Cost(type) < ConversionCost.Widening;

    /// <summary>An integer does not become a float if that could change what a division means.</summary>
    protected override long? CostOfAdapting(TypeSymbol target) =>
        CanStartAs(start, target)
        && !(Type.IsInteger() && target.IsFloating() && DividesIntegers(state.With(Type!).Code))
        && state.With(target) is { Findings.HasErrors: false } outcome && outcome.Code.Type == target
            ? ConversionCost.Rebinding
            : null;

    protected override BoundExpression Build(TypeSymbol target)
    {
        if (target != Type || IsPredicted)
        {
            state.With(target);
            Scope.Context.Findings.Absorb(state.Confirm(target).Findings);
        }

        return state.Build(target);
    }

    /// <summary>With no type of its own, the errors in binding it for the type that is needed say the most.</summary>
    protected override BoundExpression Refuse(TypeSymbol target) =>
        Type is null && CanStartAs(start, target) ? Scope.Typed(Build(target)).To(target) : base.Refuse(target);

    protected override Operand Settle()
    {
        Scope.Report.CannotInferState(start.Span);
        return Scope.Error(Span);
    }

    /// <summary>
    /// Gives the state the type that the body asks for, until it asks for nothing new. The last type with which the
    /// body is sound is the answer.
    /// </summary>
    private static (TypeSymbol Type, Outcome Outcome) Solve(
        Operand start, TypeVariable state, TypeSymbol type)
    {
        var outcome = state.With(type);
        var best = (type, outcome);
        HashSet<TypeSymbol> asked = [];
        int fillings = Holes.MaxRoundsFor(type);
        while (outcome.Wanted is not null && Holes.Fill(outcome.Wanted, type, start.Scope) is var wanted
            && wanted != type && asked.Add(wanted) && CanStartAs(start, wanted) && (!type.HasHoles || fillings-- > 0))
        {
            outcome = state.With(wanted);
            best = outcome.Findings.HasErrors && !type.HasHoles ? best : (wanted, outcome);
            type = wanted;
        }

        return best;
    }

    /// <summary>Finds the type that the body gives to a state that starts with none, such as a lambda.</summary>
    private static Attempt Sketch(Operand start, Func<TypeSymbol, Attempt> bind)
    {
        start.Scope.Context.Findings.WantTypesOnly();
        var sketch = StandInType.For(start);
        var code = bind(sketch).Code;
        return new(
            code, StandInType.Resolve(sketch) is { IsOpen: false } type && CanStartAs(start, type) ? type : null);
    }

    private static bool DividesIntegers(BoundExpression loop) => Trees.Descendants(loop)
        .Any(node => node is BoundIntrinsic { Intrinsic: Intrinsic.Divide } && node.Type.IsInteger());
}

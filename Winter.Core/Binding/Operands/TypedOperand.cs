using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// An expression whose type is fixed. It converts in four ways only: an integer known at compile time becomes a float,
/// a number widens, a generic function value becomes a function of definite types, and holes are filled.
/// </summary>
internal sealed class TypedOperand(Scope scope, BoundExpression expression)
    : Operand(scope, expression.Type, expression.Span)
{
    private (bool IsAsked, BoundLiteral? Literal) known;

    public BoundExpression Expression { get; } = expression;

    private FunctionTemplate? Template => FunctionTemplate.Of(Type);

    public override TypeSymbol? ParameterType(int index, int arity) =>
        Template?.Parameters is { } declared && declared.Count == arity
            ? declared[index]
            : base.ParameterType(index, arity);

    public override Operand Specialize(IReadOnlyList<TypeSymbol> parameters) =>
        Template?.Specialize(this, parameters) ?? this;

    protected override long? CostOf(TypeSymbol target)
    {
        if (Template is not null)
        {
            return FunctionOperand.CostByTrial(this, target);
        }

        if (Type is not PrimitiveType source || target is not PrimitiveType wanted)
        {
            return CanFillHoles(target) ? ConversionCost.FillingHoles : null;
        }

        if (KnownInteger(wanted) is { } value && wanted.Holds(value))
        {
            return CostOfBecomingFloat(target);
        }

        // The nearest type wins: an integer before a float, then the narrower, then one of the same signedness.
        int distance = (wanted.IsFloating ? 200 : 0) + wanted.Bits + (wanted.IsUnsigned == source.IsUnsigned ? 0 : 1);
        return source.WidensTo(wanted) || IsRounded(source, wanted) ? ConversionCost.Widening + distance : null;
    }

    protected override BoundExpression Convert(TypeSymbol target)
    {
        if (Type == target)
        {
            return Expression;
        }

        if (Template is not null && target is FunctionType function)
        {
            return Specialize(function.Parameters).To(target);
        }

        if (Type is PrimitiveType source && target is PrimitiveType wanted)
        {
            if (source.WidensTo(wanted) || IsRounded(source, wanted))
            {
                Scope.Context.Findings.Widens |= Expression is not BoundLiteral || source.IsFloating;
                var wide = Numbers.Convert(Expression, wanted, Span);
                return wide is BoundLiteral literal && source.IsInteger ? literal.StandingFor(Expression, Span) : wide;
            }

            if (KnownInteger(wanted) is { } value)
            {
                if (wanted.Holds(value))
                {
                    return BoundLiteral.OfInteger(wanted, value).StandingFor(Expression, Span);
                }

                Scope.Report.NotExact(Span, value, wanted);
                return new BoundError(Span);
            }
        }

        if (CanFillHoles(target))
        {
            return Scope.Session.Conversions.Convert(Expression, target);
        }

        Demands.Note(this, target);
        return Type.IsInteger() && target.IsFloating() && Scope.Session.Values.TryBlameBudget(Expression, Scope)
            ? new BoundError(Span)
            : Mismatch(target);
    }

    /// <summary>
    /// In float code, an integer that would widen to a double may be rounded to a float. Not so if the host has made
    /// literals floats, as programs in the original language expect.
    /// </summary>
    private bool IsRounded(PrimitiveType source, PrimitiveType target) =>
        Scope.Context.Floats is not null && target == PrimitiveType.Float && source is { IsInteger: true, Bits: 32 }
        && (Scope.Session.Options.FloatLiteralsAreDouble || Scope.Place.Literals is not null)
        && KnownInteger(target) is null && Scope.IsFloat(Span, DoubleSource.Integer);

    private bool CanFillHoles(TypeSymbol target) => Type!.HasHoles && Holes.CanBecome(Type, target);

    private Int128? KnownInteger(PrimitiveType target)
    {
        if (!target.IsFloating || !Type.IsInteger())
        {
            return null;
        }

        if (!known.IsAsked)
        {
            known = (true, Scope.Session.Values.Of(Expression));
        }

        return known.Literal?.Integer;
    }
}

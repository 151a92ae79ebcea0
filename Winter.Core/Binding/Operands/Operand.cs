using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// What implicit conversions cost. Overload resolution takes the cheapest, and each class outweighs the last.
/// </summary>
internal static class ConversionCost
{
    /// <summary>An integer known at compile time becomes the floating-point type that literals default to.</summary>
    public const long ToDefaultFloat = 1;

    public const long ToOtherFloat = 2;

    /// <summary>
    /// A built-in that the original language lacks, such as <c>max</c> of two ints. A call that used to reach a
    /// program's own function by turning ints into floats must go on doing so.
    /// </summary>
    public const long NewerBuiltIn = 100;

    /// <summary>An unsuffixed literal takes another type than its own.</summary>
    public const long Literal = 1_000;

    /// <summary>A value takes a type argument that it lacked.</summary>
    public const long FillingHoles = 1_000;

    /// <summary>A call or a loop is bound again, for its literals to take another type.</summary>
    public const long Rebinding = 1_100;

    /// <summary>A number after <c>@</c> takes another type. The literals beside it adapt first.</summary>
    public const long Asked = 10_000;

    public const long Widening = 1_000_000;

    /// <summary>Stands in a sum for a conversion that does not exist.</summary>
    public const long Impossible = 1L << 40;
}

/// <summary>
/// An expression that has been bound but not yet told which type its place needs. This is how types flow inwards: a
/// literal, the branches of an <c>if</c> or a lambda are finished by <see cref="To"/>. Each piece of syntax becomes an
/// operand once, however many overloads ask what a conversion would cost.
/// </summary>
internal abstract class Operand(Scope scope, TypeSymbol? type, TextSpan span)
{
    public Scope Scope { get; } = scope;

    /// <summary>
    /// The type that it has when nothing else decides. Null if it waits for one, as <c>None</c> does.
    /// </summary>
    public TypeSymbol? Type { get; } = type;

    public TextSpan Span { get; } = span;

    public bool IsError => Type is { IsError: true };

    /// <summary>Whether the numbers in its type all come from unsuffixed literals.</summary>
    public bool IsFlexible { get; init; }

    /// <summary>Whether it is flexible by way of an <c>@</c>, and so may change between integers and floats.</summary>
    public bool Converts { get; init; }

    /// <summary>The likeliest type, even for an operand that has none of its own.</summary>
    public virtual TypeSymbol? Fallback => Type;

    /// <summary>What it is, for a message.</summary>
    public virtual string Description => Type?.ToString() ?? "?";

    /// <summary>What converting to a type would cost, or null if it cannot be done. This reports nothing.</summary>
    public long? Cost(TypeSymbol target)
    {
        if (Type == target || IsError || target.IsError || StandInType.IsIn(target))
        {
            return 0;
        }

        return DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(target, CostOf) : CostOf(target);
    }

    /// <summary>The expression with the given type, or an error that has been reported.</summary>
    public BoundExpression To(TypeSymbol target)
    {
        if (IsError || target.IsError)
        {
            return new BoundError(Span);
        }

        if (StandInType.IsIn(target) && (Type is not null || this is not (TupleOperand or ChoiceOperand)))
        {
            StandInType.Teach(target, Type);
            return Placeholder(target);
        }

        if (IsFlexible || Type is null)
        {
            Scope.Session.Log?.Note(Span, Scope, target);
        }

        return DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(target, Convert) : Convert(target);
    }

    public BoundExpression ToOrNatural(TypeSymbol? target) => target is null ? Natural() : To(target);

    /// <summary>The expression with the type that it has when nothing else decides.</summary>
    public BoundExpression Natural()
    {
        var settled = Settled();
        return settled.To(settled.Type!);
    }

    /// <summary>An operand that has a type, since none is going to come from outside. It may be an error.</summary>
    public Operand Settled()
    {
        if (Type is not null)
        {
            return this;
        }

        return DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(this, operand => operand.Settle()) : Settle();
    }

    /// <summary>
    /// For a function that takes <paramref name="arity"/> arguments, the type of one, if that is fixed.
    /// </summary>
    public virtual TypeSymbol? ParameterType(int index, int arity) =>
        Type is FunctionType function && function.Parameters.Count == arity ? function.Parameters[index] : null;

    /// <summary>For a function that waits for the types of its parameters, the function that has these.</summary>
    public virtual Operand Specialize(IReadOnlyList<TypeSymbol> parameters) => this;

    protected abstract long? CostOf(TypeSymbol target);

    protected abstract BoundExpression Convert(TypeSymbol target);

    protected virtual Operand Settle() => Scope.Error(Span);

    /// <summary>For an integer that is known at compile time, what it costs to become a floating-point type.</summary>
    protected long CostOfBecomingFloat(TypeSymbol target) =>
        target == (Scope.IsFloat(Span, DoubleSource.KnownInteger) ? PrimitiveType.Float : Scope.DefaultFloat)
            ? ConversionCost.ToDefaultFloat
            : ConversionCost.ToOtherFloat;

    /// <summary>A value of a type, for a tree that is only wanted for its types.</summary>
    protected BoundLocal Placeholder(TypeSymbol type) => new(new LocalSymbol("", type), Span);

    protected BoundError Mismatch(TypeSymbol target)
    {
        Scope.Report.TypeMismatch(Span, target, Description, Advice.ForConversion(Type, target));
        DoubleOrigins.Explain([this], floats => floats[0].Cost(target) is not null);
        return new BoundError(Span);
    }
}

/// <summary>A call of a function whose return type is still being inferred. It agrees with any type, for now.</summary>
internal sealed class UnknownOperand : Operand
{
    /// <remarks>It counts as a literal, so that in <c>f(n - 1) * 0.5</c> the 0.5 does not decide the type.</remarks>
    public UnknownOperand(Scope scope, TextSpan span)
        : base(scope, null, span) => IsFlexible = true;

    protected override long? CostOf(TypeSymbol target) => 0;

    protected override BoundExpression Convert(TypeSymbol target) => Placeholder(target);
}

using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Stands for the type of a loop's variable that starts from something with no type, such as a lambda, while the
/// body is bound once to see what it makes of that. Reading the variable gives its starting value, and the first type
/// that is converted to this one is the answer. No finished tree has such a type. A <c>let</c> of a
/// recursive call has one too, while that call's type is unknown.
/// </summary>
internal sealed class StandInType : TypeSymbol
{
    private TypeSymbol? learned;

    private StandInType(Operand start)
        : base(0)
    {
        Start = start;
        IsOpen = true;
    }

    public Operand Start { get; }

    /// <summary>The type of an operand, with a stand-in for each part that has none.</summary>
    public static TypeSymbol For(Operand start) => start.Type
        ?? (start is TupleOperand tuple ? new TupleType([.. tuple.Elements.Select(For)]) : new StandInType(start));

    public static bool IsIn(TypeSymbol type) =>
        type is StandInType || (type is TupleType { IsOpen: true } && type.Components.Any(IsIn));

    /// <summary>Gives each stand-in within <paramref name="target"/> its part of <paramref name="given"/>.</summary>
    public static void Teach(TypeSymbol target, TypeSymbol? given)
    {
        if (target is StandInType standIn && given is { IsOpen: false, IsError: false })
        {
            standIn.learned ??= given;
        }
        else if (target is TupleType && given is TupleType)
        {
            target.Components.Zip(given.Components).ToList().ForEach(part => Teach(part.First, part.Second));
        }
    }

    /// <summary>The type with what its stand-ins have learned. It stays open if one has learned nothing.</summary>
    public static TypeSymbol Resolve(TypeSymbol type) => type switch
    {
        StandInType standIn => standIn.learned ?? type,
        TupleType { IsOpen: true } => new TupleType([.. type.Components.Select(Resolve)]),
        _ => type,
    };

    public override string ToString() => Start.Description;

    protected override bool HasShapeOf(TypeSymbol other) => ReferenceEquals(this, other);
}

using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// <c>@e</c>: a number, or a vector or an array of them, that converts to the type that its place needs. Like a
/// literal, it has its own type if nothing decides.
/// </summary>
internal sealed class ConversionOperand : Operand
{
    private readonly BoundExpression value;

    private ConversionOperand(Scope scope, BoundExpression value, TextSpan span)
        : base(scope, value.Type, span)
    {
        this.value = value;
        (IsFlexible, Converts) = (true, true);
    }

    public static Operand Create(Operand operand, TextSpan span)
    {
        if (operand is UnknownOperand)
        {
            return operand;
        }

        var (scope, value) = (operand.Scope, operand.Natural());
        if (Number(value.Type) is null && !value.Type.IsError)
        {
            string? advice = Advice.ForConversion(value.Type, PrimitiveType.Int32);
            scope.Report.TypeMismatch(value.Span, "a number", value.Type, advice);
        }

        return Number(value.Type) is null ? scope.Error(span) : new ConversionOperand(scope, value, span);
    }

    /// <summary>Where any integer will do, as for an index, a conversion of a float gives an <c>int</c>.</summary>
    public static Operand AsInteger(Operand operand) =>
        operand.Converts && operand.Type.IsFloating() && operand.Cost(PrimitiveType.Int32) is not null
            ? new ConversionOperand(operand.Scope, operand.To(PrimitiveType.Int32), operand.Span)
            : operand;

    /// <summary>Of several types, a floating-point one is best, and then one that loses nothing.</summary>
    protected override long? CostOf(TypeSymbol target)
    {
        if (Number(target) is not { } to || !(Type.IsNumber() ? target.IsNumber() : value.Type.IsShapedLike(target)))
        {
            return null;
        }

        int integers = TypeFacts.Integers.Length;
        return ConversionCost.Asked + (to.IsFloating
            ? CostOfBecomingFloat(to)
            : to.Rank() + (integers * (Number(value.Type)!.WidensTo(to) ? 1 : 2)));
    }

    protected override BoundExpression Convert(TypeSymbol target) =>
        Cost(target) is null ? Mismatch(target)
        : target is ArrayType array && target != Type
            ? Trees.Elementwise(array, [value], element => Numbers.Convert(element[0], array.Element, Span), Span)
        : Numbers.Convert(value, target, Span);

    private static PrimitiveType? Number(TypeSymbol type) =>
        ((type as FixedSequenceType)?.Element ?? type) is PrimitiveType { IsNumeric: true } number ? number : null;
}

using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>
/// An unsuffixed integer. It is an <c>int</c> if it fits one, and otherwise waits for a type that it does fit.
/// </summary>
internal sealed class IntegerOperand : Operand
{
    private readonly IntegerLiteral syntax;

    private IntegerOperand(Scope scope, IntegerLiteral syntax)
        : base(scope, Fits(syntax, PrimitiveType.Int32) ? PrimitiveType.Int32 : null, syntax.Span)
    {
        this.syntax = syntax;
        IsFlexible = true;
    }

    public override string Description => "int";

    /// <summary>As a float, a bit pattern has the value that it has as an <c>int</c>.</summary>
    private Int128 SignedValue => Type is null ? syntax.Value : PrimitiveType.Int32.Wrap(syntax.Value);

    public static Operand Bind(IntegerLiteral syntax, Scope scope)
    {
        var operand = new IntegerOperand(scope, syntax);
        if (syntax.Suffix is null && scope.Context.Floats is { IsEverything: false } floats
            && floats.Chosen.ContainsKey(syntax.Span))
        {
            double value = (double)operand.SignedValue;
            return FloatOperand.Bind(new FloatLiteral(syntax.Span, value, (float)value, FloatSuffix.None), scope);
        }

        return syntax.Suffix is { } suffix
            ? scope.Typed(operand.To(PrimitiveType.Integer(suffix.Bits, !suffix.IsSigned)))
            : operand;
    }

    protected override long? CostOf(TypeSymbol target) => target switch
    {
        PrimitiveType { IsFloating: true } type when type.Holds(SignedValue) =>
            CostOfBecomingFloat(target) + (Type is null ? 2 * ConversionCost.Literal : 0),
        PrimitiveType { IsInteger: true } type when Fits(syntax, type) =>
            ConversionCost.Literal + type.Rank(),
        _ => null,
    };

    protected override BoundExpression Convert(TypeSymbol target)
    {
        if (target is not PrimitiveType { IsNumeric: true } type)
        {
            Scope.Report.TypeMismatch(Span, target, Description, Advice.ForConversion(PrimitiveType.Int32, target));
        }
        else if (type.IsInteger ? Fits(syntax, type) : type.Holds(SignedValue))
        {
            return BoundLiteral.OfInteger(type, type.IsInteger ? syntax.Value : SignedValue, Span);
        }
        else if (type.IsInteger)
        {
            Scope.Report.DoesNotFit(Span, syntax, type);
        }
        else
        {
            Scope.Report.NotExact(Span, SignedValue, type);
        }

        return new BoundError(Span);
    }

    protected override Operand Settle()
    {
        string? suffix = Fits(syntax, PrimitiveType.Int64) ? "i64" : Fits(syntax, PrimitiveType.UInt64) ? "u64" : null;
        Scope.Report.DoesNotFit(
            Span, syntax, PrimitiveType.Int32, suffix is null ? null : $"for a wider type, write `{syntax}{suffix}`");
        return Scope.Error(Span);
    }

    private static bool Fits(IntegerLiteral literal, PrimitiveType type) =>
        type.Holds(literal.Value) || (literal.IsBitPattern && Int128.Abs(literal.Value) >> type.Bits == 0);
}

/// <summary>An unsuffixed floating-point number, which is rounded once, to whichever width it gets.</summary>
internal sealed class FloatOperand : Operand
{
    private readonly FloatLiteral syntax;

    private FloatOperand(Scope scope, FloatLiteral syntax)
        : base(
            scope,
            scope.IsFloat(syntax.Span, DoubleSource.Literal) ? PrimitiveType.Float : scope.DefaultFloat,
            syntax.Span)
    {
        this.syntax = syntax;
        IsFlexible = true;
    }

    public static Operand Bind(FloatLiteral syntax, Scope scope) => syntax.Suffix switch
    {
        FloatSuffix.Float => scope.Typed(Literal(syntax, PrimitiveType.Float)),
        FloatSuffix.Double => scope.Typed(Literal(syntax, PrimitiveType.Double)),
        _ => new FloatOperand(scope, syntax),
    };

    protected override long? CostOf(TypeSymbol target) => target.IsFloating() ? ConversionCost.Literal : null;

    protected override BoundExpression Convert(TypeSymbol target)
    {
        if (target == PrimitiveType.Float && float.IsInfinity(syntax.AsFloat) && double.IsFinite(syntax.AsDouble))
        {
            Scope.Report.FloatLiteralOutOfRange(Span, "float", isTooLarge: true);
        }

        return target is PrimitiveType { IsFloating: true } type ? Literal(syntax, type) : Mismatch(target);
    }

    private static BoundLiteral Literal(FloatLiteral syntax, PrimitiveType type) =>
        BoundLiteral.OfFloating(type, type == PrimitiveType.Float ? syntax.AsFloat : syntax.AsDouble, syntax.Span);
}

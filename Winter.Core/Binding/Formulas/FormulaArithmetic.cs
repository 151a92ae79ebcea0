using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>
/// Where a formula's arithmetic differs from a program's, so that it gives what a calculator would: <c>7 / 2</c> is
/// 3.5, <c>10^3</c> is 1000, and any integer may meet any floating-point number.
/// </summary>
internal static class FormulaArithmetic
{
    public static Operand Apply(Operation operation, BinaryOperator op, Operand left, Operand right)
    {
        bool isReal = op is BinaryOperator.Divide or BinaryOperator.BitwiseXor;
        if (isReal && IsInteger(left) && IsInteger(right))
        {
            (left, right) = (AsDoubles(left), AsDoubles(right));
        }

        (left, right) = (Beside(left, right), Beside(right, left));
        return op == BinaryOperator.BitwiseXor
            ? Power(operation, left, right)
            : OperatorBinder.Apply(operation, [left, right]);
    }

    /// <summary>The value of a whole formula. Any number converts to a result that is floating-point.</summary>
    public static BoundExpression Result(Operand value, TypeSymbol? wanted) =>
        wanted.IsFloating() && value.Type.IsNumber() && value.Cost(wanted!) is null
            ? As(value, wanted!).Natural()
            : value.ToOrNatural(wanted);

    private static bool IsInteger(Operand operand) => operand.Type.Scalar().IsInteger() || operand is IntegerOperand;

    private static Operand AsDoubles(Operand integers)
    {
        if (integers.Type is not SequenceType sequence)
        {
            return As(integers, PrimitiveType.Double);
        }

        var item = new LocalSymbol("", sequence.Element);
        var each = Numbers.Convert(new BoundLocal(item), PrimitiveType.Double, integers.Span);
        return integers.Scope.Typed(
            new BoundMap(sequence.Of(each.Type), [new(item, integers.Natural())], each, integers.Span));
    }

    /// <summary>A literal needs no help, and must stay free to follow the other operand.</summary>
    private static Operand Beside(Operand operand, Operand other) =>
        operand.Type.IsInteger() && !operand.IsFlexible && other.Type.IsFloating() ? As(operand, other.Type!) : operand;

    private static Operand As(Operand number, TypeSymbol type) => number.Scope.Typed(
        number.Type is null ? number.To(type) : Numbers.Convert(number.Natural(), type, number.Span));

    /// <summary>A square is one multiplication, which rounds at least as well as <c>pow</c>.</summary>
    private static Operand Power(Operation operation, Operand number, Operand exponent)
    {
        var (_, scope, span, symbol) = operation;
        if (!number.Type.IsFloating() || exponent.Span.Text is not "2")
        {
            return OverloadResolver.Resolve(new CallSite(scope, "pow", symbol, span, [number, exponent]));
        }

        List<LetBinding> bindings = [];
        var shared = Trees.Share(number.Natural(), bindings);
        return scope.Typed(
            Trees.Let(bindings, new BoundIntrinsic(Intrinsic.Multiply, shared.Type, [shared, shared], span)));
    }
}

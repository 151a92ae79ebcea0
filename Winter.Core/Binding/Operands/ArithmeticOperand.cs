using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// A built-in operator on numbers, or on vectors or arrays of them. If its operands are literals it adapts with them,
/// but never from integers to floats: <c>1 / 2</c> is 0 wherever it stands. <c>@a / @b</c> does.
/// </summary>
internal sealed class ArithmeticOperand : CompositeOperand
{
    private readonly Operation operation;
    private readonly Operand[] written;

    private ArithmeticOperand(Operation operation, TypeSymbol? type, Operand[] children, Operand[] written)
        : base(operation.Scope, type, operation.Span, children)
    {
        (this.operation, this.written) = (operation, written);
        IsFlexible = true;
    }

    /// <summary>Operands do not widen one by one: the sum wraps at its own width, and then that widens.</summary>
    protected override long CostLimit => ConversionCost.Widening;

    /// <summary>Null if the operator is not built in for these operands.</summary>
    public static Operand? Create(Operation operation, Operand[] written)
    {
        var operands = written switch
        {
            [{ Type: FixedSequenceType shape } left, var right] when IsScalar(right) =>
                [left, SequenceOperand.Splat(right, shape)],
            [var left, { Type: FixedSequenceType shape } right] when IsScalar(left) =>
                [SequenceOperand.Splat(left, shape), right],
            _ => written,
        };

        // The count of a shift may be any integer, and only a literal takes its type from the count.
        bool countsApart = operation.Rule.IsShift && operands[1].Type.IsInteger() && operands[0].Type.IsInteger();
        var type = countsApart && !operands[0].IsFlexible ? operands[0].Type : CommonType.Of(operands);
        type = countsApart && (type is not PrimitiveType { Bits: >= 32 }) ? operands[0].Type : type;
        bool isFlexible = AreFlexible(countsApart ? operands[..1] : operands, type);
        if (type is null)
        {
            bool mayAgree = isFlexible && Array.TrueForAll(written, o => o.Type is null || o.Type.Scalar().IsNumber());
            return mayAgree || Array.TrueForAll(written, operand => operand is UnknownOperand)
                ? new ArithmeticOperand(operation, null, operands, written)
                : null;
        }

        if (!Accepts(operation, type))
        {
            return null;
        }

        var operand = new ArithmeticOperand(operation, type, operands, written);
        return isFlexible ? operand : operation.Scope.Typed(operand.Build(type));
    }

    protected override TypeSymbol? ChildType(TypeSymbol target, int index)
    {
        if (!Accepts(operation, target)
            || (Type is not null && !Converts && Type.Scalar().IsFloating() != target.Scalar().IsFloating()))
        {
            return null;
        }

        return index == 1 && operation.Rule.IsShift && Children[1].Type.IsInteger() && target.IsInteger()
            ? Children[1].Type
            : target;
    }

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children)
    {
        var intrinsic = operation.Rule.Intrinsic;
        bool isDirect = target is VectorType && intrinsic != Intrinsic.Remainder && !operation.Rule.IsShift;
        if (intrinsic is Intrinsic.Divide or Intrinsic.Remainder)
        {
            ConstantFaults.CheckDivisor(children[1], Scope);
        }

        if (target is FixedSequenceType sequence && !isDirect)
        {
            return Trees.Elementwise(sequence, children, elements => Scalar(sequence.Element, elements), Span);
        }

        return Scalar(target, children);
    }

    protected override Operand With(Operand[] children) => OperatorBinder.Apply(operation, children);

    protected override BoundExpression Refuse(TypeSymbol target) => Scope.Typed(Natural()).To(target);

    protected override Operand Settle() => OperatorBinder.Refuse(operation, written);

    private static bool IsScalar(Operand operand) => operand.Type.IsNumber() || operand is IntegerOperand;

    private static bool Accepts(Operation operation, TypeSymbol type) =>
        operation.Rule.Accepts(type is FixedSequenceType sequence ? sequence.Element : type);

    private BoundExpression Scalar(TypeSymbol type, BoundExpression[] operands)
    {
        if (operation.Rule.Intrinsic == Intrinsic.Remainder && type.IsFloating())
        {
            return OverloadResolver.CallLibrary("_frem_", operands, Scope, Span);
        }

        return operation.Rule.IsShift
            ? new BoundIntrinsic(
                operation.Rule.Intrinsic, type, [operands[0], Numbers.Convert(operands[1], type, Span)], Span)
            : Contraction.Of(new BoundIntrinsic(operation.Rule.Intrinsic, type, operands, Span), Scope);
    }
}

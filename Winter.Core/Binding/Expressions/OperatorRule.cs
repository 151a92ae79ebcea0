using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>One use of an operator.</summary>
internal sealed record Operation(OperatorRule Rule, Scope Scope, TextSpan Span, TextSpan SymbolSpan);

/// <summary>What an operator does, what it is built in for, and the name by which a program overloads it.</summary>
internal sealed record OperatorRule(
    string Symbol, Intrinsic Intrinsic, Func<TypeSymbol, bool> Accepts, string? Overload = null)
{
    private static readonly OperatorRule Negate = new("-", Intrinsic.Negate, TypeFacts.IsNumber, "op_unary_minus");
    private static readonly OperatorRule Complement = new("~", Intrinsic.Not, TypeFacts.IsInteger);
    private static readonly OperatorRule?[] Binary = new OperatorRule?[(int)BinaryOperator.Or];

    public bool IsComparison => Intrinsic is >= Intrinsic.Equal and <= Intrinsic.GreaterOrEqual;

    public bool IsShift => Intrinsic is Intrinsic.ShiftLeft or Intrinsic.ShiftRight;

    public static OperatorRule Of(UnaryOperator op) => op == UnaryOperator.Negate ? Negate : Complement;

    public static OperatorRule Of(BinaryOperator op) => Binary[(int)op] ??= op switch
    {
        BinaryOperator.Add => new(op.Symbol(), Intrinsic.Add, TypeFacts.IsNumber, "op_add"),
        BinaryOperator.Subtract => new(op.Symbol(), Intrinsic.Subtract, TypeFacts.IsNumber, "op_sub"),
        BinaryOperator.Multiply => new(op.Symbol(), Intrinsic.Multiply, TypeFacts.IsNumber, "op_mul"),
        BinaryOperator.Divide => new(op.Symbol(), Intrinsic.Divide, TypeFacts.IsNumber, "op_div"),
        BinaryOperator.Remainder => new(op.Symbol(), Intrinsic.Remainder, TypeFacts.IsNumber, "op_mod"),
        BinaryOperator.ShiftLeft => new(op.Symbol(), Intrinsic.ShiftLeft, TypeFacts.IsInteger),
        BinaryOperator.ShiftRight => new(op.Symbol(), Intrinsic.ShiftRight, TypeFacts.IsInteger),
        BinaryOperator.BitwiseAnd => new(op.Symbol(), Intrinsic.And, HasBits),
        BinaryOperator.BitwiseOr => new(op.Symbol(), Intrinsic.Or, HasBits),
        BinaryOperator.BitwiseXor => new(op.Symbol(), Intrinsic.Xor, HasBits),
        BinaryOperator.Equal => new(op.Symbol(), Intrinsic.Equal, IsEquatable, "op_eq"),
        BinaryOperator.NotEqual => new(op.Symbol(), Intrinsic.NotEqual, IsEquatable, "op_neq"),
        BinaryOperator.Less => new(op.Symbol(), Intrinsic.Less, IsOrdered, "op_lt"),
        BinaryOperator.LessOrEqual => new(op.Symbol(), Intrinsic.LessOrEqual, IsOrdered, "op_lte"),
        BinaryOperator.Greater => new(op.Symbol(), Intrinsic.Greater, IsOrdered, "op_gt"),
        BinaryOperator.GreaterOrEqual => new(op.Symbol(), Intrinsic.GreaterOrEqual, IsOrdered, "op_gte"),
        _ => throw new ArgumentOutOfRangeException(nameof(op), "The logical operators are conditionals."),
    };

    private static bool HasBits(TypeSymbol type) => type.IsInteger() || type == PrimitiveType.Bool;

    private static bool IsOrdered(TypeSymbol type) => type.IsNumber() || type == PrimitiveType.Char || type is EnumType;

    private static bool IsEquatable(TypeSymbol type) =>
        type is PrimitiveType || !(type.IsCallable() || type.Contains(TypeFacts.IsCallable));
}

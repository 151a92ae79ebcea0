using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// Makes <c>a * b + c</c> into <c>fma(a, b, c)</c> where the options ask for that. It goes by how an expression is
/// written, before any folding or inlining, so that constants and every back end fuse the same products.
/// </summary>
internal static class Contraction
{
    /// <summary>The core library is left as written, since its error bounds count on each rounding.</summary>
    public static bool AppliesTo(TypeSymbol type, Scope scope) =>
        scope.Session.Options.FuseMultiplyAdd && scope.Place.Module is not CoreLibrary && type.Scalar().IsFloating();

    /// <summary>The operation, or what it contracts to. Of two products the first is fused.</summary>
    public static BoundExpression Of(BoundIntrinsic operation, Scope scope)
    {
        if (operation.Intrinsic is not (Intrinsic.Add or Intrinsic.Subtract) || !AppliesTo(operation.Type, scope))
        {
            return operation;
        }

        // The term before a product is still evaluated first.
        List<LetBinding> first = [];
        return operation.Arguments switch
        {
            [BoundIntrinsic { Intrinsic: Intrinsic.Multiply, Arguments: [var a, var b] }, var c] =>
                Fused(a, b, Signed(c)),
            [var c, BoundIntrinsic { Intrinsic: Intrinsic.Multiply, Arguments: [var a, var b] }] =>
                Trees.Let(first, Fused(Signed(a), b, Trees.Share(c, first))),
            _ => operation,
        };

        BoundIntrinsic Fused(params BoundExpression[] operands) =>
            new(Intrinsic.MultiplyAdd, operation.Type, operands, operation.Span);

        BoundExpression Signed(BoundExpression term) => operation.Intrinsic == Intrinsic.Add
            ? term
            : new BoundIntrinsic(Intrinsic.Negate, term.Type, [term], term.Span);
    }
}

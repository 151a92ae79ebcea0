using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>
/// Tells which functions of the compiler's library can meet a bad index, divisor or size, or run out of steps or time
/// in a loop. Few can. The rare paths of the maths, which are marked <c>!noinline</c>, are short and have no budget.
/// </summary>
internal static class LibraryFaults
{
    public static bool CanOccurIn(FunctionSymbol function) =>
        function is { IsLibrary: true, NoInline: false } && (LoweredSymbol.Of(function).CanFault ??= Search(function));

    private static bool Search(FunctionSymbol function)
    {
        HashSet<FunctionSymbol> reached = [function];
        var rest = new Stack<BoundExpression>([function.Body!]);
        while (rest.TryPop(out var node))
        {
            if (IsLoop(node) || (node is BoundIntrinsic operation && IsChecked(operation)))
            {
                return true;
            }

            var callee = (node as BoundCall)?.Function ?? (node as BoundFunctionValue)?.Function;
            if (callee is { IsLibrary: true, NoInline: false } && reached.Add(callee))
            {
                rest.Push(callee.Body!);
            }

            foreach (var child in node.Children)
            {
                rest.Push(child);
            }
        }

        return false;
    }

    /// <summary>What goes over the elements of a vector is unrolled.</summary>
    private static bool IsLoop(BoundExpression node) => node is BoundIterate
        or BoundLoop { Generator: not { Source.Type: VectorType } } or BoundMap { Type: not VectorType };

    private static bool IsChecked(BoundIntrinsic operation) => operation.Intrinsic switch
    {
        Intrinsic.Divide or Intrinsic.Remainder or Intrinsic.Modulo =>
            operation.Arguments[1] is not BoundLiteral && TypeLayout.Of(operation.Type).LeafTypes[0].IsInteger,
        Intrinsic.Index or Intrinsic.Update =>
            operation.Arguments is not [{ Type: FixedSequenceType }, BoundLiteral, ..],
        Intrinsic.MakeVArray or Intrinsic.Concatenate or Intrinsic.NonEmpty => true,
        _ => false,
    };
}

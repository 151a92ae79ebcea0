using Winter.Ir;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// Makes the functions that a host calls. They go from leaves to leaves, and a result that is NaN is .NET's own. Floats
/// inside buffers and boxes are left to whoever copies them out, as <see cref="ValueCodec"/> does.
/// </summary>
internal static class EntryPoint
{
    /// <summary>Every back end cuts a larger function into calls anyway, so one more costs nothing.</summary>
    private const int MaxCopiedSize = 1500;

    private static readonly object Key = new();

    /// <summary>The entry to a function that has a body, or to a constant.</summary>
    public static IrFunction For(GlobalSymbol symbol, VectorLayout vectors)
    {
        var function = Lowerer.Lower(symbol, vectors);
        bool isEntry = !Array.Exists(function.ParameterTypes, type => type.IsVector)
            && !Array.Exists(function.ResultTypes, type => type.IsVector || type.IsFloat);
        return isEntry ? function : function.FindDerived<IrFunction>(Key) ?? function.AddDerived(Key, Wrap(function));
    }

    /// <summary>The entry to any function value of a type. It takes the closure, and then the arguments.</summary>
    public static IrFunction ForClosure(FunctionType type, TextSpan span)
    {
        var results = TypeLayout.Of(type.Result).LeafTypes;
        IrType[] parameters = [IrType.Object, .. TypeLayout.PartsOf(type.Parameters, VectorLayout.Split)];
        var builder = new IrBuilder { Span = span };
        return builder.Define(
            new IrFunction("invoke", span, parameters, results),
            leaves => Array.ConvertAll(builder.Add(Op.CallClosure, leaves, results), builder.CanonicalizeNaN));
    }

    private static IrFunction Wrap(IrFunction function)
    {
        var builder = new PartBuilder(VectorLayout.Registers) { Span = function.Span };
        var entry =
            new IrFunction(function.Name, function.Span, Split(function.ParameterTypes), Split(function.ResultTypes));
        return builder.Define(entry, leaves =>
        {
            // With its own copy of the body, the entry takes a script through the passes once rather than twice.
            var parts = builder.ToParts(function.ParameterTypes, leaves);
            var results = function is { Inlining: Inlining.Default, Body.Size: <= MaxCopiedSize }
                && !function.Summary.IsRecursive
                ? new Rewriter(function, builder).Inline(parts)
                : builder.Call(function, parts);
            return builder.ToLeaves(Array.ConvertAll(results, builder.CanonicalizeNaN));
        });
    }

    private static IrType[] Split(IrType[] parts) =>
        [.. parts.SelectMany(part => Enumerable.Repeat(part.IsVector ? part.Element : part, part.Count))];
}

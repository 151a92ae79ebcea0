using System.Globalization;
using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>The built-ins that pick or combine the elements of vectors.</summary>
internal static class VectorBuiltIns
{
    private const string Axes = "xyzw";

    public static Overload[]? Named(string name) => name switch
    {
        "dot" => [new RuleOverload("dot(vector, vector)", call => Dot(call, null))],
        ['d', 'o', 't', >= '1' and <= '4' and var digit] =>
            [new RuleOverload($"{name}(vector, vector), each of at least {digit} elements", call => Dot(call, digit - '0'))],
        "shuffle" => [new RuleOverload("shuffle(vector, constant vector of integers)", Shuffle)],
        ['e', '0'] or ['e', >= '1' and <= '9', ..]
            when int.TryParse(name.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < VectorType.MaxLength =>
            [Picking(name, [index])],
        _ => null,
    };

    /// <summary>The function for a name such as <c>x</c> or <c>zyx</c>.</summary>
    public static Overload? Swizzle(string name) => name.Length is > 0 and <= VectorType.MaxLength && name.All(Axes.Contains)
        ? Picking(name, [.. name.Select(axis => Axes.IndexOf(axis, StringComparison.Ordinal))])
        : null;

    /// <summary>The name by which <c>with</c> knows an element.</summary>
    public static string ElementName(int index) => index < Axes.Length ? Axes[index..(index + 1)] : $"e{index}";

    private static RuleOverload Picking(string name, int[] indices) => new(
        $"{name}(vector of at least {indices.Max() + 1} elements)",
        call => call.Arguments is [{ Type: VectorType vector }] && indices.Max() < vector.Length
            ? call.Taking([vector], arguments => indices is [var only]
                ? new BoundMember(vector.Element, arguments[0], only, call.Span)
                : Shuffled(arguments[0], indices, call))
            : null);

    private static BoundIntrinsic Shuffled(BoundExpression vector, int[] indices, CallSite call) => new(
        Intrinsic.Shuffle,
        new VectorType(vector.Type.Scalar()!, indices.Length),
        [vector, .. indices.Select(index => new BoundLiteral(PrimitiveType.Int32, index))],
        call.Span);

    private static Match? Shuffle(CallSite call) =>
        call.Arguments is [{ Type: VectorType vector }, { Type: VectorType mask }] && mask.Element.IsInteger()
            ? call.Taking([vector, mask], arguments =>
            {
                var indices = new int[mask.Length];
                for (int i = 0; i < indices.Length; i++)
                {
                    var element = (arguments[1] as BoundConstruct)?.Members[i] ?? new BoundMember(mask.Element, arguments[1], i, arguments[1].Span);
                    if (ExpressionBinder.KnownInteger(element, call.Scope, "an index of a shuffle") is not { } index)
                    {
                        return new BoundError(call.Span);
                    }

                    if (index < 0 || index >= vector.Length)
                    {
                        call.Scope.Report.IndexOutOfRange(element.Span, index, vector, vector.Length);
                        return new BoundError(call.Span);
                    }

                    indices[i] = (int)index;
                }

                return Shuffled(arguments[0], indices, call);
            })
            : null;

    /// <summary>The products are added from the first to the last, so that every back end gives the same bits.</summary>
    private static Match? Dot(CallSite call, int? count) =>
        call.Arguments is [_, _] && CommonType.Of(call.Arguments) is VectorType vector && vector.Length >= (count ?? 0)
            ? call.Taking([vector, vector], arguments =>
            {
                List<LetBinding> bindings = [];
                var products = Trees.Share(new BoundIntrinsic(Intrinsic.Multiply, vector, arguments, call.Span), bindings);
                var total = Enumerable.Range(0, count ?? vector.Length)
                    .Select(BoundExpression (i) => new BoundMember(vector.Element, products, i, call.Span))
                    .Aggregate((sum, next) => new BoundIntrinsic(Intrinsic.Add, vector.Element, [sum, next], call.Span));
                return Trees.Let(bindings, total);
            })
            : null;
}

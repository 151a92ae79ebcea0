using System.Globalization;
using Winter.Diagnostics;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>The built-ins that pick or combine the elements of vectors.</summary>
internal static class VectorBuiltIns
{
    private const string Axes = "xyzw";

    /// <summary>GLSL's other names for the axes, of colours and of texture coordinates.</summary>
    private static readonly string[] Alphabets = [Axes, "rgba", "stpq"];

    public static Overload[]? Named(string name) => name switch
    {
        "dot" => [new RuleOverload("dot(vector, vector)", call => Dot(call, null))],
        "dot1" or "dot2" or "dot3" or "dot4" =>
            [new RuleOverload($"{name}(vectors of at least {name[^1]} elements)", call => Dot(call, name[^1] - '0'))],
        "shuffle" => [new RuleOverload("shuffle(vector, constant vector of integers)", Shuffle)],
        "e0" or ['e', >= '1' and <= '9', ..] when ElementIndex(name) is { } index => [Picking(name, [index])],
        _ => null,
    };

    /// <summary>The function for a name such as <c>x</c> or <c>zyx</c>.</summary>
    public static Overload? Swizzle(string name) =>
        name.All(Axes.Contains) && Picked(name) is { } indices ? Picking(name, indices) : null;

    /// <summary>
    /// A swizzle such as <c>v.rgb</c>. Programs have functions called <c>g</c> or <c>bar</c>, so this is only for what
    /// follows a dot, when no function takes the call.
    /// </summary>
    public static Operand? ColourSwizzle(CallSite call) =>
        call.IsDotted && Picked(call.Name) is { } indices ? Picking(call.Name, indices).Match(call)?.Apply() : null;

    /// <summary>The elements that a swizzle names, or null if the name is none.</summary>
    public static int[]? Picked(string name) =>
        name.Length is > 0 and <= VectorType.MaxLength
        && Array.Find(Alphabets, letters => name.All(letters.Contains)) is { } alphabet
            ? [.. name.Select(axis => alphabet.IndexOf(axis, StringComparison.Ordinal))]
            : null;

    /// <summary>A vector's elements, by the names that <c>with</c> knows them by.</summary>
    public static Field[] Fields(VectorType type) =>
    [
        .. Enumerable
            .Range(0, type.Length)
            .Select(i => new Field(i < Axes.Length ? $"{Axes[i]}" : $"e{i}", type.Element)),
    ];

    private static int? ElementIndex(string name) =>
        int.TryParse(name.AsSpan(1), NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && index < VectorType.MaxLength
            ? index
            : null;

    private static RuleOverload Picking(string name, int[] indices) => new(
        $"{name}(vector of at least {indices.Max() + 1} elements)",
        call => call.Arguments is [{ Type: VectorType vector }] && indices.Max() < vector.Length
            ? call.Taking([vector], arguments => indices is [var only]
                ? new BoundMember(vector.Element, arguments[0], only, call.Span)
                : Shuffled(arguments[0], indices, call))
            : null);

    private static Match? Shuffle(CallSite call) =>
        call.Arguments is [{ Type: VectorType vector }, { Type: VectorType mask }] && mask.Element.IsInteger()
            ? call.Taking([vector, mask], arguments => KnownIndices(arguments[1], vector, call.Scope) is { } indices
                ? Shuffled(arguments[0], indices, call)
                : new BoundError(call.Span))
            : null;

    private static int[]? KnownIndices(BoundExpression mask, VectorType vector, Scope scope)
    {
        var indices = new int[((VectorType)mask.Type).Length];
        for (int i = 0; i < indices.Length; i++)
        {
            var element = Trees.Member(mask, i);
            if (ExpressionBinder.KnownInteger(element, scope, "an index of a shuffle") is not { } index)
            {
                return null;
            }

            if (index < 0 || index >= vector.Length)
            {
                scope.Report.IndexOutOfRange(element.Span, index, vector, vector.Length);
                return null;
            }

            indices[i] = (int)index;
        }

        return indices;
    }

    private static BoundIntrinsic Shuffled(BoundExpression vector, int[] indices, CallSite call) => new(
        Intrinsic.Shuffle,
        new VectorType(vector.Type.Scalar()!, indices.Length),
        [vector, .. indices.Select(index => new BoundLiteral(PrimitiveType.Int32, index))],
        call.Span);

    /// <summary>
    /// The products are added from the first to the last, so that every back end gives the same bits.
    /// </summary>
    private static Match? Dot(CallSite call, int? count)
    {
        if (call.Arguments is not [_, _] || CommonType.Of(call.Arguments) is not VectorType type || type.Length < count)
        {
            return null;
        }

        return call.Taking([type, type], arguments =>
        {
            List<LetBinding> bindings = [];
            BoundExpression[] vectors = Contraction.AppliesTo(type, call.Scope)
                ? [.. arguments.Select(vector => Trees.Share(vector, bindings))]
                : [Trees.Share(new BoundIntrinsic(Intrinsic.Multiply, type, arguments, call.Span), bindings)];
            var total = Enumerable.Range(0, count ?? type.Length)
                .Select(i => Array.ConvertAll(vectors, vector => Trees.Member(vector, i)))
                .Select(factors => factors is [var product] ? product : Apply(Intrinsic.Multiply, factors))
                .Aggregate((sum, next) => Contraction.Of(Apply(Intrinsic.Add, [sum, next]), call.Scope));
            return Trees.Let(bindings, total);
        });

        BoundIntrinsic Apply(Intrinsic intrinsic, BoundExpression[] operands) =>
            new(intrinsic, type.Element, operands, call.Span);
    }
}

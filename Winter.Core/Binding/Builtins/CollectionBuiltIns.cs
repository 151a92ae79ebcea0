using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>The built-ins on arrays, varrays, tuples and text.</summary>
internal static class CollectionBuiltIns
{
    public static Overload[]? Named(string name) => name switch
    {
        "length" => [new RuleOverload("length(array, varray, vector, tuple or string) int64", Length)],
        "elem" =>
        [
            new RuleOverload("elem(array, varray, vector or string, integer)", Element),
            new RuleOverload("elem(tuple, constant integer)", TupleElement),
            new RuleOverload("elem(array or varray, vector of integers)", Gather),
        ],
        "_at" => [new RuleOverload("_at(array, integer)", call => Indexing(call, Intrinsic.IndexUnchecked))],
        "inBounds" => [new RuleOverload("inBounds(array, varray, vector or string, integer) bool", InBounds)],
        "update" => [new RuleOverload("update(array, varray or vector, integer, element)", Update)],
        "makeVArray" => [new RuleOverload("makeVArray(value, integer)", MakeVArray)],
        "concatStrings" => [Fixed(name, [PrimitiveType.String, PrimitiveType.String], Intrinsic.Concatenate, PrimitiveType.String)],
        "codePoint" => [Fixed(name, [PrimitiveType.Char], Intrinsic.Convert, PrimitiveType.Int32)],
        "toString" => [Fixed(name, [PrimitiveType.Char], Intrinsic.CharToString, PrimitiveType.String)],
        _ => null,
    };

    private static RuleOverload Fixed(string name, TypeSymbol[] parameters, Intrinsic intrinsic, TypeSymbol result) => new(
        $"{name}({string.Join<TypeSymbol>(", ", parameters)}) {result}",
        call => call.Arguments.Length == parameters.Length ? call.Taking(parameters, intrinsic, result) : null);

    private static Match? Length(CallSite call) => call.Arguments switch
    {
        [{ Type: FixedSequenceType type }] => call.Taking([type], _ => new BoundLiteral(PrimitiveType.Int64, type.Length, call.Span)),
        [{ Type: TupleType type }] => call.Taking([type], _ => new BoundLiteral(PrimitiveType.Int64, type.Elements.Count, call.Span)),
        [{ Type: { } type }] when type.Indexed() is not null => call.Taking([type], Intrinsic.Length, PrimitiveType.Int64),
        _ => null,
    };

    private static Match? Element(CallSite call) => Indexing(call, Intrinsic.Index);

    private static Match? Indexing(CallSite call, Intrinsic intrinsic) =>
        call.Arguments is [{ Type: { } type }, var index] && type.Indexed() is { } element && BuiltIns.IntegerType(index) is { } integer
            ? call.Taking([type, integer], arguments =>
            {
                ConstantFaults.CheckIndex(type, arguments[1], call.Scope);
                return type is VectorType vector && arguments[1] is BoundLiteral known && known.Integer >= 0 && known.Integer < vector.Length
                    ? new BoundMember(element, arguments[0], (int)known.Integer, call.Span)
                    : new BoundIntrinsic(intrinsic, element, arguments, call.Span);
            })
            : null;

    private static Match? TupleElement(CallSite call) =>
        call.Arguments is [{ Type: TupleType tuple }, var index] && BuiltIns.IntegerType(index) is { } integer
            ? call.Taking([tuple, integer], arguments =>
            {
                var position = ExpressionBinder.KnownInteger(arguments[1], call.Scope, "a tuple's index");
                if (position >= 0 && position < tuple.Elements.Count)
                {
                    return new BoundMember(tuple.Elements[(int)position], arguments[0], (int)position, call.Span);
                }

                if (position is { } outside)
                {
                    call.Scope.Report.IndexOutOfRange(index.Span, outside, tuple, tuple.Elements.Count);
                }

                return new BoundError(call.Span);
            })
            : null;

    private static Match? Gather(CallSite call) =>
        call.Arguments is [{ Type: SequenceType table }, { Type: VectorType indices }] && table.Element.IsNumber() && indices.Element.IsInteger()
            ? call.Taking([table, indices], arguments =>
            {
                ConstantFaults.CheckIndex(table, arguments[1], call.Scope);
                List<LetBinding> bindings = [];
                var shared = Trees.Share(arguments[0], bindings);
                return Trees.Let(bindings, Trees.Elementwise(
                    indices, [arguments[1]], index => new BoundIntrinsic(Intrinsic.Index, table.Element, [shared, index[0]], call.Span), call.Span));
            })
            : null;

    private static Match? InBounds(CallSite call) =>
        call.Arguments is [{ Type: { } type }, var index] && type.Indexed() is not null && BuiltIns.IntegerType(index) is { } integer
            ? call.Taking([type, integer], Intrinsic.InBounds, PrimitiveType.Bool)
            : null;

    private static Match? Update(CallSite call)
    {
        if (call.Arguments is not [{ Type: SequenceType own } sequence, var index, var value] || BuiltIns.IntegerType(index) is not { } integer)
        {
            return null;
        }

        // In update([0, 0]a, i, x) it is the new element that says what the literals are.
        var type = sequence.IsFlexible && !value.IsFlexible && value.Type.IsNumber() && sequence.Cost(own.Of(value.Type!)) is not null
            || (value.Cost(own.Element) is null && value.Type.IsNumber())
            ? own.Of(value.Type!)
            : own;
        return call.Taking([type, integer, type.Element], arguments =>
        {
            ConstantFaults.CheckIndex(type, arguments[1], call.Scope);
            return new BoundIntrinsic(Intrinsic.Update, type, arguments, call.Span);
        });
    }

    private static Match? MakeVArray(CallSite call) => call.Arguments is [var value, var count] && BuiltIns.IntegerType(count) is { } integer
        ? new Match([null, integer], () => SequenceOperand.Create(call.Scope, call.Span, CollectionKind.VArray, [value], 1, count.To(integer)))
        : null;
}

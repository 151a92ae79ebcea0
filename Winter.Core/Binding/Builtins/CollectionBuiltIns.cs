using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>The built-ins on arrays, varrays, tuples and text.</summary>
internal static class CollectionBuiltIns
{
    private static readonly PrimitiveType Text = PrimitiveType.String;

    public static Overload[]? Named(string name) => name switch
    {
        "length" => [new RuleOverload("length(array, varray, vector, tuple, string or range) int64", Length)],
        "elem" =>
        [
            new RuleOverload("elem(array, varray, vector or string, integer)", call => Element(call, Intrinsic.Index)),
            new RuleOverload("elem(tuple, constant integer)", TupleElement),
            new RuleOverload("elem(array or varray, vector of integers)", Gather),
        ],
        "_at" => [new RuleOverload("_at(array, integer)", call => Element(call, Intrinsic.IndexUnchecked))],
        "_nonEmpty" => [new RuleOverload("_nonEmpty(varray)", NonEmpty)],
        "inBounds" => [new RuleOverload("inBounds(array, varray, vector or string, integer) bool", InBounds)],
        "update" => [new RuleOverload("update(array, varray or vector, integer, element)", Update)],
        "makeVArray" => [new RuleOverload("makeVArray(value, integer)", MakeVArray)],
        "concatStrings" => [Fixed(name, [Text, Text], Intrinsic.Concatenate, Text)],
        "codePoint" => [Fixed(name, [PrimitiveType.Char], Intrinsic.Convert, PrimitiveType.Int32)],
        "toString" => [Fixed(name, [PrimitiveType.Char], Intrinsic.CharToString, Text)],
        _ => null,
    };

    private static RuleOverload Fixed(string name, TypeSymbol[] types, Intrinsic intrinsic, TypeSymbol result) => new(
        $"{name}({string.Join<TypeSymbol>(", ", types)}) {result}",
        call => call.Arguments.Length == types.Length ? call.Taking(types, intrinsic, result) : null);

    /// <summary>The types of a call's first two arguments, if the second is an integer and there are so many.</summary>
    private static (TypeSymbol Target, TypeSymbol Index)? Indexing(CallSite call, int arity = 2) =>
        call.Arguments.Length == arity
        && call.Arguments[0].Type is { } target
        && BuiltIns.IntegerType(call.Arguments[1]) is { } index
            ? (target, index)
            : null;

    private static Match? Length(CallSite call)
    {
        return call.Arguments is not [{ Type: { } type }] ? null : type switch
        {
            FixedSequenceType sequence => Known(sequence.Length),
            TupleType tuple => Known(tuple.Elements.Count),
            RangeType => call.Taking([type], arguments => RangeLength(arguments[0], call.Span)),
            _ => type.Indexed() is null ? null : call.Taking([type], Intrinsic.Length, PrimitiveType.Int64),
        };

        Match Known(int length) => call.Taking([type], _ => new BoundLiteral(PrimitiveType.Int64, length, call.Span));
    }

    private static BoundExpression RangeLength(BoundExpression range, TextSpan span)
    {
        List<LetBinding> bindings = [];
        var shared = Trees.Share(range, bindings);
        var (start, end, type) = (Trees.Member(shared, 0), Trees.Member(shared, 1), PrimitiveType.Int64);
        var length = new BoundIf(
            new BoundIntrinsic(Intrinsic.Less, PrimitiveType.Bool, [start, end], span),
            new BoundIntrinsic(
                Intrinsic.Subtract, type, [Numbers.Convert(end, type, span), Numbers.Convert(start, type, span)], span),
            new BoundLiteral(type, 0, span),
            span);
        return Trees.Let(bindings, length);
    }

    private static Match? Element(CallSite call, Intrinsic intrinsic)
    {
        if (Indexing(call) is not var (type, integer) || type.Indexed() is not { } element)
        {
            return null;
        }

        return call.Taking([type, integer], arguments =>
        {
            ConstantFaults.CheckIndex(arguments[0], arguments[1], call.Scope);
            var index = (arguments[1] as BoundLiteral)?.Integer;
            return type is VectorType vector && index >= 0 && index < vector.Length
                ? new BoundMember(element, arguments[0], (int)index, call.Span)
                : new BoundIntrinsic(intrinsic, element, arguments, call.Span);
        });
    }

    private static Match? TupleElement(CallSite call)
    {
        if (Indexing(call) is not (TupleType tuple, var integer))
        {
            return null;
        }

        var match = call.Taking([tuple, integer], arguments =>
        {
            var index = ExpressionBinder.KnownInteger(arguments[1], call.Scope, "a tuple's index");
            if (index >= 0 && index < tuple.Elements.Count)
            {
                return new BoundMember(tuple.Elements[(int)index], arguments[0], (int)index, call.Span);
            }

            if (index is { } outside)
            {
                call.Scope.Report.IndexOutOfRange(arguments[1].Span, outside, tuple, tuple.Elements.Count);
            }

            return new BoundError(call.Span);
        });

        // Otherwise an element would seem to owe its type to a literal index.
        return match with { Parameters = [tuple, null] };
    }

    private static Match? Gather(CallSite call)
    {
        if (call.Arguments is not [{ Type: SequenceType table }, { Type: VectorType indices }]
            || !table.Element.IsNumber()
            || !indices.Element.IsInteger())
        {
            return null;
        }

        return call.Taking([table, indices], arguments =>
        {
            ConstantFaults.CheckIndex(arguments[0], arguments[1], call.Scope);
            List<LetBinding> bindings = [];
            var shared = Trees.Share(arguments[0], bindings);
            return Trees.Let(bindings, Trees.Elementwise(indices, [arguments[1]], Read, call.Span));

            BoundExpression Read(BoundExpression[] index) =>
                new BoundIntrinsic(Intrinsic.Index, table.Element, [shared, index[0]], call.Span);
        });
    }

    private static Match? InBounds(CallSite call) => Indexing(call) is var (type, integer) && type.Indexed() is not null
        ? call.Taking([type, integer], Intrinsic.InBounds, PrimitiveType.Bool)
        : null;

    private static Match? NonEmpty(CallSite call) =>
        call.Arguments is [{ Type: VArrayType type }] ? call.Taking([type], Intrinsic.NonEmpty, type) : null;

    private static Match? Update(CallSite call)
    {
        if (Indexing(call, arity: 3) is not (SequenceType type, var integer))
        {
            return null;
        }

        // In update([0, 0]a, i, x) it is the new element that says what the literals are.
        var (sequence, value) = (call.Arguments[0], call.Arguments[2]);
        bool valueLeads = (sequence.IsFlexible && !value.IsFlexible) || value.Cost(type.Element) is null;
        if (valueLeads && value.Type.IsNumber() && sequence.Cost(type.Of(value.Type!)) is not null)
        {
            type = type.Of(value.Type!);
        }
        else if (type.HasHoles)
        {
            type = type.Of(Holes.Fill(type.Element, Holes.OwnType(value), call.Scope));
        }
        else if (value.Cost(type.Element) is not < ConversionCost.Widening)
        {
            Demands.Note(sequence, value.Type);
        }

        return call.Taking([type, integer, type.Element], arguments =>
        {
            ConstantFaults.CheckIndex(arguments[0], arguments[1], call.Scope);
            return new BoundIntrinsic(Intrinsic.Update, type, arguments, call.Span);
        });
    }

    private static Match? MakeVArray(CallSite call)
    {
        return call.Arguments is [var value, var count] && BuiltIns.IntegerType(count) is { } integer
            ? new Match([null, integer], Apply)
            : null;

        Operand Apply() =>
            SequenceOperand.Create(call.Scope, call.Span, CollectionKind.VArray, [value], 1, count.To(integer));
    }
}

using Winter.Ir;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>What Winter types are made of.</summary>
internal static class Members
{
    /// <summary>The types of the members, if there is a fixed list of them.</summary>
    public static IReadOnlyList<TypeSymbol>? Of(TypeSymbol type) => type switch
    {
        StructType record => [.. record.Fields.Select(field => field.Type)],
        TupleType tuple => tuple.Elements,
        RangeType range => [range.Element, range.Element],
        FixedSequenceType sequence when TypeLayout.Of(type) is FlatLayout =>
            [.. Enumerable.Repeat(sequence.Element, sequence.Length)],
        _ => null,
    };

    public static IrType[] LeavesOf(TypeSymbol type) => TypeLayout.Of(type).LeafTypes;

    /// <summary>Shares out the leaves of several values that stand one after another.</summary>
    public static T[][] Split<T>(T[] leaves, IEnumerable<TypeSymbol> types) => Split(leaves, types.Select(LeavesOf));

    /// <inheritdoc cref="Split{T}(T[], IEnumerable{TypeSymbol})"/>
    public static T[][] Split<T>(T[] leaves, IEnumerable<IrType[]> values)
    {
        int end = 0;
        return [.. values.Select(value => leaves[end..(end += value.Length)])];
    }

    /// <summary>A type, and every type that a value of it can hold.</summary>
    public static IEnumerable<TypeSymbol> Within(TypeSymbol root)
    {
        HashSet<TypeSymbol> seen = [root];
        var pending = new Stack<TypeSymbol>([root]);
        while (pending.TryPop(out var type))
        {
            yield return type;
            var inner = type switch
            {
                StructType record => record.Fields.Select(field => field.Type),
                DataType data => data.Cases.SelectMany(dataCase => dataCase.Fields).Select(field => field.Type),
                _ => type.Components,
            };
            foreach (var member in inner.Where(seen.Add))
            {
                pending.Push(member);
            }
        }
    }

    public static bool HoldsFunctions(TypeSymbol type) =>
        type is not PrimitiveType && Within(type).Any(inner => inner is FunctionType);

    /// <summary>
    /// Whether the interpreter and compiled code hold a value alike, as they do unless it has boxes or closures.
    /// </summary>
    public static bool IsPortable(TypeSymbol type) => type is PrimitiveType || !Within(type).Any(
        inner => inner is FunctionType
            || TypeLayout.Of(inner) is DataLayout { IsBoxed: true } or RecordLayout { IsBoxed: true });
}

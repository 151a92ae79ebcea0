using System.Collections.Immutable;
using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>The questions that the typing rules ask of a type. A missing type answers no to each.</summary>
internal static class TypeFacts
{
    /// <summary>Sixteen million elements: more than any table needs, and little enough to allocate.</summary>
    public const int MaxArrayLength = 1 << 24;

    public static ImmutableArray<PrimitiveType> Integers { get; } =
    [
        PrimitiveType.Int32, PrimitiveType.Int64, PrimitiveType.UInt32, PrimitiveType.UInt64,
        PrimitiveType.Int16, PrimitiveType.UInt16, PrimitiveType.Int8, PrimitiveType.UInt8,
    ];

    public static IReadOnlyList<PrimitiveType> Floats { get; } = [PrimitiveType.Float, PrimitiveType.Double];

    public static IReadOnlyList<PrimitiveType> Numbers { get; } = [.. Integers, .. Floats];

    /// <summary>Where several integer types would do, the one of least rank is taken.</summary>
    public static int Rank(this PrimitiveType integer) => Integers.IndexOf(integer);

    public static bool IsNumber(this TypeSymbol? type) => type is PrimitiveType { IsNumeric: true };

    public static bool IsInteger(this TypeSymbol? type) => type is PrimitiveType { IsInteger: true };

    public static bool IsFloating(this TypeSymbol? type) => type is PrimitiveType { IsFloating: true };

    /// <summary>Whether a syntax error may have cost the type some members, so that none is to be missed.</summary>
    public static bool IsPartial(this TypeSymbol? type) =>
        type is NamedType { Origin: TypeDeclaration { Syntax.IsPartial: true } };

    public static bool IsCallable(this TypeSymbol? type) =>
        type is FunctionType or StructType { Origin: FunctionTemplate };

    /// <summary>Whether a type is some other, or has it between its angle brackets.</summary>
    public static bool IsSpelledWith(this TypeSymbol? type, PrimitiveType part) =>
        type is PrimitiveType or null ? type == part : type.Components.Any(inner => inner.IsSpelledWith(part));

    /// <summary>The element of a sequence, and any other type itself.</summary>
    public static TypeSymbol? Scalar(this TypeSymbol? type) => type is SequenceType sequence ? sequence.Element : type;

    /// <summary>What indexing gives, or null if the type cannot be indexed by a value.</summary>
    public static TypeSymbol? Indexed(this TypeSymbol? type) =>
        type == PrimitiveType.String ? PrimitiveType.Char : (type as SequenceType)?.Element;

    /// <summary>What a loop over the type visits, or null if there can be no such loop.</summary>
    public static TypeSymbol? Item(this TypeSymbol? type) => type is RangeType range ? range.Element : type.Indexed();

    /// <summary>Whether <paramref name="target"/> is another numeric type that has every value of this one.</summary>
    public static bool WidensTo(this PrimitiveType source, PrimitiveType target) =>
        source.IsNumeric && source.Bits < target.Bits
        && (target.IsFloating || (source.IsInteger && (source.IsUnsigned || !target.IsUnsigned)));

    /// <summary>The fields of a struct or of one case of a data type.</summary>
    public static IReadOnlyList<Field> FieldsOf(this TypeSymbol type, int dataCase) =>
        type is DataType data ? data.Cases[dataCase].Fields : ((StructType)type).Fields;

    /// <summary>What <c>with</c> and <c>use</c> know by name, or null unless this is a struct or a vector.</summary>
    public static IReadOnlyList<Field>? NamedFields(this TypeSymbol type) => type switch
    {
        StructType { Origin: not FunctionTemplate } structure => structure.Fields,
        VectorType vector => VectorBuiltIns.Fields(vector),
        _ => null,
    };

    public static int FieldIndex(this StructType type, string name) =>
        IndexOf(type.Fields, field => field.Name == name);

    public static int CaseIndex(this DataType type, string name) => IndexOf(type.Cases, other => other.Name == name);

    /// <summary>The types of the values directly inside a value. A function has none that count.</summary>
    public static IEnumerable<TypeSymbol> Contents(this TypeSymbol type) => type switch
    {
        StructType structure => structure.Fields.Select(field => field.Type),
        DataType data => data.Cases.SelectMany(dataCase => dataCase.Fields).Select(field => field.Type),
        FunctionType => [],
        _ => type.Components,
    };

    /// <summary>Whether some type inside this one, at any depth, passes a test.</summary>
    public static bool Contains(this TypeSymbol type, Func<TypeSymbol, bool> test, Func<TypeSymbol, bool>? enter = null)
    {
        var seen = new HashSet<TypeSymbol>();
        var rest = new Stack<TypeSymbol>(type.Contents());
        while (rest.TryPop(out var inner))
        {
            if (test(inner))
            {
                return true;
            }

            foreach (var next in seen.Add(inner) && (enter?.Invoke(inner) ?? true) ? inner.Contents() : [])
            {
                rest.Push(next);
            }
        }

        return false;
    }

    public static SequenceType Sequence(CollectionKind kind, TypeSymbol element, int length) => kind switch
    {
        CollectionKind.Array => new ArrayType(element, length),
        CollectionKind.Vector => new VectorType(element, length),
        _ => new VArrayType(element),
    };

    /// <summary>Whether two types differ only in their components.</summary>
    public static bool IsShapedLike(this TypeSymbol type, TypeSymbol other) => (type, other) switch
    {
        (NamedType a, NamedType b) => a.Origin == b.Origin,
        (FixedSequenceType a, FixedSequenceType b) => a.GetType() == b.GetType() && a.Length == b.Length,
        _ when type.Components.Count == 0 => type == other,
        _ => type.GetType() == other.GetType() && type.Components.Count == other.Components.Count,
    };

    private static int IndexOf<T>(IReadOnlyList<T> items, Func<T, bool> test) =>
        items.TakeWhile(item => !test(item)).Count() is var index && index < items.Count ? index : -1;
}

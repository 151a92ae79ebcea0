using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>Decides whether the values of a Winter type can cross as those of a .NET type, and how.</summary>
internal sealed class Marshallers
{
    /// <summary>Types that nest deeper than this hold themselves, and in some way that no marshaller follows.</summary>
    private const int MaxDepth = 64;

    /// <summary>A plug-in's type keeps the programs that used it alive, so it remembers only so many.</summary>
    private const int MaxKnownForPlugIn = 256;

    private static readonly ConditionalWeakTable<object, ConcurrentDictionary<(object, Direction), Marshaller?>> Known =
        [];

    private readonly Dictionary<(TypeSymbol, Type, Direction), RecursiveMarshaller> unfinished = [];
    private Direction direction;
    private int depth;

    private Marshallers(Direction direction) => this.direction = direction;

    /// <summary>Gives null if the two types do not match.</summary>
    public static Marshaller? For(TypeSymbol type, Type clrType, Direction direction) =>
        new Marshallers(direction).Match(type, clrType);

    /// <summary>The same marshaller each time, for conversions of boxed values, whose code it keeps.</summary>
    public static Marshaller? Shared(TypeSymbol type, Type clrType, Direction direction)
    {
        // It lives as long as the type that may be dropped: one in a host's plug-in, or else a program's own.
        bool isInPlugIn = clrType.IsCollectible;
        var (owner, key) = isInPlugIn || type is PrimitiveType ? ((object)clrType, (object)type) : (type, clrType);
        var known = Known.GetValue(owner, static _ => new(concurrencyLevel: 1, capacity: 1));
        if (known.TryGetValue((key, direction), out var marshaller))
        {
            return marshaller;
        }

        if (isInPlugIn && known.Count >= MaxKnownForPlugIn)
        {
            known.Clear();
        }

        return known.GetOrAdd((key, direction), For(type, clrType, direction));
    }

    /// <summary>The direction is that of the function, and so of its result.</summary>
    public static CallMarshaller? ForCall(FunctionType type, HostSignature signature, Direction direction) =>
        new Marshallers(direction).MatchCall(type, signature);

    /// <summary>A marshaller for each of the host's values, or null if any does not match.</summary>
    public static Marshaller[]? ForInputs(IReadOnlyList<TypeSymbol> types, IReadOnlyList<Type> clrTypes) =>
        new Marshallers(Direction.ToWinter).MatchAll(types, clrTypes);

    private static Marshaller? MatchPrimitive(PrimitiveType type, Type clrType) => type.Kind switch
    {
        PrimitiveKind.String => clrType == typeof(string) ? new StringMarshaller() : null,
        PrimitiveKind.Char => clrType == typeof(Rune) || clrType == typeof(char) ? new CharMarshaller(clrType) : null,
        PrimitiveKind.Opaque => CanBeOpaque(clrType) ? new OpaqueMarshaller(clrType) : null,
        _ => (clrType.IsEnum ? clrType.GetEnumUnderlyingType() : clrType) == Members.LeavesOf(type)[0].ElementClrType
            ? new NumberMarshaller(type, clrType)
            : null,
    };

    // A number where an opaque belongs is far likelier to be a slip than a wish.
    private static bool CanBeOpaque(Type type) => type == typeof(nint) || type == typeof(nuint)
        || !(type.IsPrimitive || type.IsByRefLike || type.IsByRef || type.IsFunctionPointer || type == typeof(void));

    /// <summary>The type for a case: one with its name under <paramref name="root"/>, in the same assembly.</summary>
    private static Type? SubtypeFor(DataCase dataCase, Type root) =>
        root.GetNestedTypes().Concat(LoadableTypes(root.Assembly))
            .Where(type => !type.IsAbstract && ClrLayout.AreAlike(ClrNames.Bare(type), dataCase.Name))
            .Select(type => type.IsGenericTypeDefinition ? Close(type, root.GenericTypeArguments) : type)
            .FirstOrDefault(root.IsAssignableFrom);

    private static IEnumerable<Type> LoadableTypes(Assembly assembly)
    {
        try
        {
            return assembly.GetTypes();
        }
        catch (ReflectionTypeLoadException partly)
        {
            return partly.Types.OfType<Type>();
        }
    }

    private static Type? Close(Type generic, Type[] arguments)
    {
        try
        {
            return generic.MakeGenericType(arguments);
        }
        catch (ArgumentException)
        {
            // It only shares the name, and has other type parameters.
            return null;
        }
    }

    private Marshaller? Match(TypeSymbol type, Type clrType)
    {
        if (depth == MaxDepth)
        {
            return null;
        }

        depth++;
        var marshaller = type switch
        {
            _ when clrType == typeof(WinterValue) => new ValueMarshaller(type),
            PrimitiveType primitive => MatchPrimitive(primitive, clrType),
            StructType when ObjectTypes.ClassOf(type) is { } origin =>
                ObjectMarshaller.Suits(origin, clrType, direction) ? new ObjectMarshaller(type, clrType) : null,
            EnumType members => EnumMarshaller.Suits(members, clrType) ? new EnumMarshaller(members, clrType) : null,
            FunctionType function =>
                HostSignature.OfDelegate(clrType) is { } signature && MatchCall(function, signature) is { } call
                    ? new DelegateMarshaller(function, clrType, call)
                    : null,
            DataType data =>
                data.IsRecursive && !clrType.IsValueType ? MatchRecursive(data, clrType) : MatchData(data, clrType),
            SequenceType sequence when SequenceMarshaller.ElementOf(clrType, TypeLayout.Of(type)) is { } element =>
                Match(sequence.Element, element) is { } each
                    ? new SequenceMarshaller((SequenceLayout)TypeLayout.Of(type), clrType, each)
                    : null,
            VectorType when RegisterMarshaller.Suits(clrType) =>
                MatchRecord(TypeLayout.Of(type), Members.Of(type), null, clrType) is { } fields
                    ? new RegisterMarshaller(TypeLayout.Of(type), fields)
                    : null,
            _ => MatchRecord(TypeLayout.Of(type), Members.Of(type), (type as StructType)?.Fields, clrType)
                ?? MatchWrapped(type, clrType),
        };
        depth--;
        return marshaller;
    }

    private Marshaller[]? MatchAll(IReadOnlyList<TypeSymbol> types, IReadOnlyList<Type> clrTypes)
    {
        if (types.Count != clrTypes.Count)
        {
            return null;
        }

        Marshaller[] found = [.. types.Zip(clrTypes, Match).TakeWhile(marshaller => marshaller is not null)!];
        return found.Length == types.Count ? found : null;
    }

    private CallMarshaller? MatchCall(FunctionType type, HostSignature signature)
    {
        var ofResult = direction;
        direction = ofResult switch
        {
            Direction.ToWinter => Direction.ToHost,
            Direction.ToHost => Direction.ToWinter,
            _ => ofResult,
        };
        var arguments = MatchAll(type.Parameters, signature.Arguments);
        direction = ofResult;
        return arguments is not null && Match(type.Result, signature.Result) is { } result
            ? new CallMarshaller(signature, arguments, result)
            : null;
    }

    private RecordMarshaller? MatchRecord(
        TypeLayout layout, IReadOnlyList<TypeSymbol>? members, IReadOnlyList<Field>? fields, Type clrType) =>
        members is not null && RecordShape.Of(clrType, members.Count, fields)?.For(clrType, direction) is { } shape
        && MatchAll(members, Array.ConvertAll(shape.Order, part => shape.Parts[part].Type)) is { } marshallers
            ? new RecordMarshaller(layout, clrType, marshallers, shape)
            : null;

    /// <summary>A struct that only wraps a vector has that vector's leaves, and crosses as it does.</summary>
    private Marshaller? MatchWrapped(TypeSymbol type, Type clrType) =>
        type is StructType { Fields: [{ Type: VectorType vector }] } ? Match(vector, clrType) : null;

    private RecursiveMarshaller? MatchRecursive(DataType type, Type clrType)
    {
        var key = (type, clrType, direction);
        if (unfinished.TryGetValue(key, out var marshaller))
        {
            return marshaller;
        }

        marshaller = unfinished[key] = new RecursiveMarshaller((DataLayout)TypeLayout.Of(type), clrType);
        var cases = MatchData(type, clrType);
        unfinished.Remove(key);
        marshaller.Cases = cases!;
        return cases is null ? null : marshaller;
    }

    private DataMarshaller? MatchData(DataType type, Type clrType)
    {
        var layout = (DataLayout)TypeLayout.Of(type);
        return (MatchHierarchy(type, layout, clrType) ?? MatchOptional(type, clrType)) is { } cases
            ? new DataMarshaller(layout, clrType, cases)
            : null;
    }

    private CaseShape[]? MatchHierarchy(DataType type, DataLayout layout, Type root)
    {
        List<CaseShape> shapes = [];
        foreach (var (dataCase, fields) in type.Cases.Zip(layout.Cases))
        {
            TypeSymbol[] members = [.. dataCase.Fields.Select(field => field.Type)];
            if (root.IsSealed || SubtypeFor(dataCase, root) is not { } subtype
                || MatchRecord(fields, members, dataCase.Fields, subtype) is not { } payload)
            {
                return null;
            }

            shapes.Add(CaseShape.Subtype(payload));
        }

        return [.. shapes];
    }

    /// <summary>A type of two cases, one with a field and one with none, is that field's type or null.</summary>
    private CaseShape[]? MatchOptional(DataType type, Type clrType) =>
        type.Cases.Count == 2 && type.Cases.SelectMany(dataCase => dataCase.Fields).ToList() is [var field]
        && field.Type is not DataType && field.Type != PrimitiveType.Opaque
        && (clrType.IsValueType ? Nullable.GetUnderlyingType(clrType) : clrType) is { IsByRef: false } present
        && Match(field.Type, present) is { } payload
            ? [.. type.Cases.Select(each => CaseShape.Optional(clrType, each.Fields.Count == 0 ? null : payload))]
            : null;
}

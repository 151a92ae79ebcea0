using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>The type that a value has on the other side when nothing says which it should have.</summary>
internal static class NaturalTypes
{
    /// <summary>
    /// A .NET type deeper than this holds itself, and a Winter type heavier than this is best left as it is.
    /// </summary>
    private const int MaxSize = 32;

    private const int TupleFields = 7;

    private static readonly Dictionary<Type, TypeSymbol> BuiltIn = new()
    {
        [typeof(bool)] = PrimitiveType.Bool,
        [typeof(sbyte)] = PrimitiveType.Int8,
        [typeof(byte)] = PrimitiveType.UInt8,
        [typeof(short)] = PrimitiveType.Int16,
        [typeof(ushort)] = PrimitiveType.UInt16,
        [typeof(int)] = PrimitiveType.Int32,
        [typeof(uint)] = PrimitiveType.UInt32,
        [typeof(long)] = PrimitiveType.Int64,
        [typeof(ulong)] = PrimitiveType.UInt64,
        [typeof(float)] = PrimitiveType.Float,
        [typeof(double)] = PrimitiveType.Double,
        [typeof(Rune)] = PrimitiveType.Char,
        [typeof(string)] = PrimitiveType.String,
        [typeof(object)] = PrimitiveType.Opaque,
        [typeof(Vector2)] = new VectorType(PrimitiveType.Float, 2),
        [typeof(Vector3)] = new VectorType(PrimitiveType.Float, 3),
        [typeof(Vector4)] = new VectorType(PrimitiveType.Float, 4),
    };

    private static readonly Dictionary<TypeSymbol, Type> BuiltInClr = BuiltIn.ToDictionary(
        pair => pair.Value, pair => pair.Key);
    private static readonly ConditionalWeakTable<Type, TypeSymbol?> Declared = [];

    /// <summary>Gives null for a type that crosses only where a program says what it stands for.</summary>
    public static TypeSymbol? InWinter(Type type) => InWinter(type, 0);

    public static FunctionType? InWinter(HostSignature signature) => InWinter(signature, 0);

    /// <summary>What has no counterpart in .NET is a <see cref="WinterValue"/>.</summary>
    public static Type InClr(TypeSymbol type) => type switch
    {
        _ when BuiltInClr.TryGetValue(type, out var clrType) => clrType,
        NamedType named when OriginOf(named) is { } declared
            && Marshallers.Shared(type, declared, Direction.ToHost) is not null => declared,
        SequenceType { Depth: < MaxSize } sequence => InClr(sequence.Element).MakeArrayType(),
        TupleType { Weight: < MaxSize } tuple => TupleOf([.. tuple.Elements.Select(InClr)]),
        _ => typeof(WinterValue),
    };

    /// <summary>The .NET type that a struct or an enum was made from, if any.</summary>
    public static Type? OriginOf(NamedType type) =>
        type.Origin is WeakReference<Type> origin && origin.TryGetTarget(out var clrType) ? clrType : null;

    /// <summary>The members of a .NET enum, as they were declared.</summary>
    public static IEnumerable<(string Name, Int128 Value)> MembersOf(Type type) =>
        from field in type.GetFields(BindingFlags.Public | BindingFlags.Static)
        orderby field.MetadataToken
        select (field.Name, BoxedNumbers.IntegerOf(field.GetRawConstantValue()!));

    /// <summary>Any combination of such an enum's members is a value, so Winter sees it as a number.</summary>
    public static bool IsFlags(Type type) => type.IsEnum && type.IsDefined(typeof(FlagsAttribute));

    /// <summary>The <c>[Flags]</c> enums that a type mentions, since its Winter type no longer shows them.</summary>
    public static IEnumerable<Type> FlagsWithin(Type type) => IsFlags(type) ? [type]
        : InWinter(type) is null or PrimitiveType or EnumType ? []
        : SequenceMarshaller.ElementOf(type) is { } element ? FlagsWithin(element)
        : HostSignature.OfDelegate(type) is { } signature ? FlagsWithin(signature)
        : ClrLayout.PartsOf(type)!.Select(part => part.Type).Distinct().SelectMany(FlagsWithin);

    /// <inheritdoc cref="FlagsWithin(Type)"/>
    public static IEnumerable<Type> FlagsWithin(HostSignature signature) =>
        signature.Arguments.Append(signature.Result).SelectMany(FlagsWithin);

    /// <summary>An enum whose members all fit an int has that base, whatever its size.</summary>
    public static EnumType OfEnum(Type type)
    {
        var members = MembersOf(type).ToList();
        var number = !IsFlags(type) && members.TrueForAll(member => PrimitiveType.Int32.Holds(member.Value))
            ? PrimitiveType.Int32
            : (PrimitiveType)BuiltIn[type.GetEnumUnderlyingType()];
        var named = members.ConvertAll(member => new EnumMember(member.Name, (long)member.Value));
        return new EnumType(type.Name, OriginFor(type), number, named)
        {
            HasWideMembers = !IsFlags(type) && number != PrimitiveType.Int32,
        };
    }

    /// <summary>A program remembers the instances of its generics, and may outlive a type's plug-in.</summary>
    private static WeakReference<Type> OriginFor(Type type) => new(type);

    private static TypeSymbol? InWinter(Type type, int depth) => type switch
    {
        _ when BuiltIn.TryGetValue(type, out var builtIn) => builtIn,
        _ when type == typeof(char) => PrimitiveType.Char,
        _ when depth > MaxSize || type == typeof(WinterValue) || type == typeof(void)
            || type == typeof(CancellationToken) => null,
        _ when IsFlags(type) => BuiltIn[type.GetEnumUnderlyingType()],
        _ when SequenceMarshaller.ElementOf(type) is { } element =>
            InWinter(element, depth + 1) is { } each ? new VArrayType(each) : null,
        _ when HostSignature.OfDelegate(type) is { } signature => InWinter(signature, depth + 1),
        { IsByRefLike: true } or { IsByRef: true } => null,
        { IsValueType: true } =>
            Declared.TryGetValue(type, out var known) ? known : Declared.GetOrAdd(type, OfStruct(type, depth + 1)),
        _ => PrimitiveType.Opaque,
    };

    private static FunctionType? InWinter(HostSignature signature, int depth) =>
        InWinter([.. signature.Arguments, signature.Result], depth) is [.. var parameters, var result]
            ? new FunctionType(parameters, result)
            : null;

    private static TypeSymbol[]? InWinter(Type[] types, int depth)
    {
        TypeSymbol[] found = [.. types.Select(type => InWinter(type, depth)).TakeWhile(type => type is not null)!];
        return found.Length == types.Length ? found : null;
    }

    private static TypeSymbol? OfStruct(Type type, int depth)
    {
        if (type.IsEnum)
        {
            return OfEnum(type);
        }

        if (ClrLayout.PartsOf(type) is not { } parts)
        {
            return Nullable.GetUnderlyingType(type) is null ? PrimitiveType.Opaque : null;
        }

        return InWinter(Array.ConvertAll(parts, part => part.Type), depth) switch
        {
            null => null,
            var members when ClrLayout.IsTuple(type) => new TupleType(members),
            [PrimitiveType { IsNumeric: true } lane, ..] when ClrLayout.IsSimdVector(type) =>
                new VectorType(lane, parts.Length),
            [var element, ..] when ClrLayout.IsInlineArray(type) => new ArrayType(element, parts.Length),
            _ when type.IsGenericType => null,
            var members => new StructType(type.Name, OriginFor(type), [])
            {
                Fields = [.. parts.Zip(members, (part, member) => new Field(CamelCase(part.Name!), member))],
            },
        };
    }

    /// <summary><c>Position</c> becomes <c>position</c>, and <c>UVScale</c> becomes <c>uvScale</c>.</summary>
    public static string CamelCase(string name)
    {
        int capitals = name.TakeWhile(char.IsUpper).Count();
        int lowered = capitals > 1 && capitals < name.Length && char.IsLower(name[capitals]) ? capitals - 1 : capitals;
        return name[..lowered].ToLowerInvariant() + name[lowered..];
    }

    private static Type TupleOf(Type[] elements)
    {
        Type[] fields = elements.Length > TupleFields
            ? [.. elements[..TupleFields], TupleOf(elements[TupleFields..])]
            : elements;
        string name = FormattableString.Invariant($"System.ValueTuple`{fields.Length}");
        return Type.GetType(name, throwOnError: true)!.MakeGenericType(fields);
    }
}

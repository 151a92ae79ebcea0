using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Winter.Il;
using static Winter.Marshalling.ClrMembers;

namespace Winter.Marshalling;

/// <summary>Finds out what .NET types are made of.</summary>
internal static class ClrLayout
{
    private static readonly Type[] SimdVectors =
        [typeof(Vector64<>), typeof(Vector128<>), typeof(Vector256<>), typeof(Vector512<>)];
    private static readonly ConditionalWeakTable<Type, ClrPart[]?> Parts = [];
    private static readonly ConditionalWeakTable<Type, int[]> Offsets = [];

    /// <summary>The size of an element of an array of the type.</summary>
    public static int SizeOf(Type type) => RuntimeHelpers.SizeOf(type.TypeHandle);

    public static bool IsTuple(Type type) =>
        type is { IsValueType: true, IsGenericType: true, Namespace: nameof(System) }
        && type.IsAssignableTo(typeof(ITuple));

    public static bool IsSimdVector(Type type) =>
        type.IsGenericType && SimdVectors.Contains(type.GetGenericTypeDefinition());

    /// <summary>The struct that C# makes for a <c>fixed</c> buffer counts as one too.</summary>
    public static bool IsInlineArray(Type type) =>
        type.IsDefined(typeof(InlineArrayAttribute)) || type.IsDefined(typeof(UnsafeValueTypeAttribute));

    /// <summary>The type of the elements, if the type is an inline array of that length.</summary>
    public static Type? InlineElementOf(Type type, int length) =>
        IsInlineArray(type) && FieldsOf(type).First().FieldType is var element
        && SizeOf(type) == (long)length * SizeOf(element)
            ? element
            : null;

    /// <summary>Whether a type is a struct, a class or an interface whose members a program may use.</summary>
    public static bool MayHaveParts(Type type) => !(type.IsPrimitive || type.IsEnum || type.HasElementType
        || type.IsByRefLike || type == typeof(object) || type == typeof(string)
        || Nullable.GetUnderlyingType(type) is not null);

    /// <summary>
    /// What a type stores, or null if it is no mere record of its parts: it may have a field that it keeps private.
    /// </summary>
    public static ClrPart[]? PartsOf(Type type) => Parts.GetValue(type, FindParts);

    /// <summary>Where each part lies in a struct. Only the JIT knows, so this runs a little code.</summary>
    public static int[] OffsetsOf(Type type) => Offsets.GetValue(type, static type =>
    {
        var parts = PartsOf(type)!;
        var il = new DynamicMethodWriter("offsets", typeof(void), typeof(int[]));
        var start = il.Blank(type).Address;
        foreach (var (i, part) in parts.Index())
        {
            var offset = Code.Op(
                OpCodes.Conv_I4, typeof(int), Code.Op(OpCodes.Sub, typeof(nint), part.Address!(start), start));
            il.Do(Code.Op(OpCodes.Stelem_I4, typeof(void), il.Argument(0), Code.Of(i), offset));
        }

        il.Return();
        int[] offsets = new int[parts.Length];
        il.Method.CreateDelegate<Action<int[]>>()(offsets);
        return offsets;
    });

    /// <summary>
    /// Whether two names differ only as the two languages' customs do: <c>tex_coord</c> is <c>TexCoord</c>.
    /// </summary>
    public static bool AreAlike(string? first, string? second) => first is not null
        && string.Equals(first.Replace("_", ""), second?.Replace("_", ""), StringComparison.OrdinalIgnoreCase);

    private static ClrPart[]? FindParts(Type type)
    {
        if (type.IsAbstract || !MayHaveParts(type))
        {
            return null;
        }

        if (IsSimdVector(type) || IsInlineArray(type))
        {
            return ElementsOf(
                type, IsSimdVector(type) ? type.GenericTypeArguments[0] : FieldsOf(type).First().FieldType);
        }

        if (IsTuple(type))
        {
            return [.. FieldsOf(type).SelectMany(TupleElements)];
        }

        // A member that hides or overrides another may bring a field of its own.
        ClrPart?[] parts =
        [
            .. from fields in FieldsOf(type).GroupBy(NameOf)
               select fields.Key is null ? null : Named(type, fields.Key, fields.Last()),
        ];
        return parts.Contains(null) ? null : Array.ConvertAll(parts, part => part!);
    }

    private static ClrPart[] ElementsOf(Type type, Type element)
    {
        int size = SizeOf(element);
        var offsets = Enumerable.Range(0, SizeOf(type) / size).Select(i => i * size);
        return [.. offsets.Select(offset => new ClrPart(null, element, start => start.Offset(offset)))];
    }

    private static IEnumerable<ClrPart> TupleElements(FieldInfo field) =>
        field.Name == "Rest" && IsTuple(field.FieldType)
            ? from part in PartsOf(field.FieldType)!
              select part with { Address = tuple => part.Address!(tuple.FieldAddress(field)) }
            : [new ClrPart(null, field.FieldType, tuple => tuple.FieldAddress(field))];
}

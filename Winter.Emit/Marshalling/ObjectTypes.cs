using System.Reflection;
using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>
/// The host's classes and interfaces as formulas see them. A value is the object itself, in a struct whose one field
/// no program can name, and each public property or field is a function that reads it in place.
/// </summary>
internal static class ObjectTypes
{
    /// <summary>A collection that nests deeper than this holds itself.</summary>
    private const int MaxDepth = 32;

    private static readonly ConditionalWeakTable<Type, StructType> Types = [];
    private static readonly ConditionalWeakTable<Type, FunctionSymbol[]> Getters = [];

    /// <summary>As <see cref="NaturalTypes.InWinter(Type)"/>, except that the host's classes are not opaque.</summary>
    public static TypeSymbol? InWinter(Type type) => InWinter(type, 0);

    /// <summary>The class or interface that a type stands for, if it is one of these.</summary>
    public static Type? ClassOf(TypeSymbol type) =>
        type is StructType own && NaturalTypes.OriginOf(own) is { IsValueType: false } origin ? origin : null;

    /// <summary>A function for each member that Winter has a type for. There are none for any other type.</summary>
    public static FunctionSymbol[] GettersOf(TypeSymbol type) => ClassOf(type) is { } owner
        ? Getters.GetValue(
            owner, _ => [.. MembersOf(owner).Select(part => GetterOf(type, owner, part)).OfType<FunctionSymbol>()])
        : [];

    /// <summary>The members that anyone may read, each under the name that a formula uses.</summary>
    public static IEnumerable<ClrPart> MembersOf(Type type) =>
        (type.IsInterface ? [type, .. type.GetInterfaces()] : new[] { type })
        .SelectMany(owner => owner.GetMembers(BindingFlags.Public | BindingFlags.Instance))
        .Where(member => member is FieldInfo
            || (member is PropertyInfo { GetMethod.IsPublic: true } property && property.GetIndexParameters() is []))
        .DistinctBy(member => NaturalTypes.CamelCase(member.Name))
        .Select(member => ClrMembers.Named(type, member.Name, store: null))
        .OfType<ClrPart>()
        .Select(part => part with { Name = NaturalTypes.CamelCase(part.Name!) });

    public static WinterRuntimeException NullFault(string member, FaultSite site) =>
        new(FaultKind.HostFunction, site.Span, $"the host's '{member}' is null");

    private static TypeSymbol? InWinter(Type type, int depth) => NaturalTypes.InWinter(type) switch
    {
        VArrayType when depth < MaxDepth && InWinter(SequenceMarshaller.ElementOf(type)!, depth + 1) is { } element =>
            new VArrayType(element),
        PrimitiveType { Kind: PrimitiveKind.Opaque } when IsHostsClass(type) => Types.GetValue(type, Declare),
        var natural => natural,
    };

    /// <summary>
    /// The platform's own classes stay opaque, so that no property leads a formula to reflection, files or processes.
    /// </summary>
    private static bool IsHostsClass(Type type) => type is { IsValueType: false, HasElementType: false }
        && !type.IsFunctionPointer
        && type.Namespace?.Split('.')[0] is not ("System" or "Microsoft");

    private static StructType Declare(Type type) =>
        new(ClrNames.Bare(type), new WeakReference<Type>(type), []) { Fields = [new("$object", PrimitiveType.Opaque)] };

    private static FunctionSymbol? GetterOf(TypeSymbol type, Type owner, ClrPart part)
    {
        if (part.Type.IsByRefLike || InWinter(part.Type) is not { } result)
        {
            return null;
        }

        var signature = new FunctionType([type], result);
        if (Marshallers.ForCall(signature, new([owner], part.Type), Direction.ToWinter) is not { } call)
        {
            return null;
        }

        var code = new HostMethod(part.Name!, signature, call, isPure: true, cost: 1, Read)
        {
            ReadsField = part.Getter is not { } getter
                || ((!getter.IsVirtual || getter.IsFinal) && PlainCode.FieldReadBy(getter) is not null),
        };
        return new FunctionSymbol(part.Name!, [new LocalSymbol("owner", type)]) { ReturnType = result, Host = code };

        Code Read(Crossing crossing, Code[] arguments)
        {
            var value = crossing.Il.Save(part.Read(arguments[0]));
            if (!part.Type.IsValueType && result != PrimitiveType.Opaque)
            {
                crossing.Il.If(value.IsNull(), () => crossing.Il.Throw(
                    Code.Call(typeof(ObjectTypes), nameof(NullFault), ObjectCode.Text(part.Name!), crossing.Site())));
            }

            return value;
        }
    }
}

using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>
/// Makes a host's value into a constant of literals, which programs compute with as they do with their own.
/// </summary>
internal static class HostConstants
{
    public static ConstantSymbol Create(string name, object value) =>
        WinterValue.Borrow(value) is { } held && Members.Within(held.Symbol).All(HasLiterals)
            ? new ConstantSymbol(name, LiteralOf(held)) { IsComputed = true }
            : throw new ArgumentException(
                $"A {CallArguments.Describe(value)} cannot be a constant. A function with no parameters can give it.",
                nameof(value));

    private static bool HasLiterals(TypeSymbol type) =>
        type is NamedType named
            ? NaturalTypes.OriginOf(named) is not null
            : type is not FunctionType && type != PrimitiveType.Opaque;

    private static BoundExpression LiteralOf(WinterValue value) => value.Symbol switch
    {
        PrimitiveType { Kind: PrimitiveKind.String } =>
            new BoundString(((int[]?)value.Leaves[1].Reference ?? [])[..value.Count]),
        var type when TypeLayout.Of(type) is AtomLayout => new BoundLiteral(type, value.Leaves[0].AsInt64),
        var type =>
            new BoundConstruct(type, [.. Enumerable.Range(0, value.Count).Select(i => LiteralOf(value[i]))], default),
    };
}

using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Formulas;

/// <summary>A name that the host gives a formula.</summary>
/// <param name="Name">The name.</param>
/// <param name="ClrType">The type of its values, or null if all that is known is a value that is null.</param>
/// <param name="Type">Its type in Winter, or null if it has none.</param>
internal sealed record Variable(string Name, Type? ClrType, TypeSymbol? Type)
{
    public static Variable Of(string name, Type clrType) => new(name, clrType, ObjectTypes.InWinter(clrType));

    public static Variable Holding(string name, object? value) => value switch
    {
        null => new(name, null, PrimitiveType.Opaque),
        WinterValue held => new(name, typeof(WinterValue), held.Symbol),
        _ => Of(name, value.GetType()),
    };
}

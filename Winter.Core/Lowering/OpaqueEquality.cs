using Winter.Ir;

namespace Winter.Lowering;

/// <summary>
/// Compares the objects of two opaques. A value of a .NET struct gets a new box each time that it crosses, so it is
/// compared by its own <see cref="object.Equals(object)"/>. Any other object equals only itself.
/// </summary>
internal static class OpaqueEquality
{
    /// <summary>The bits of an object that has been given no number of its own, and so is told by reference.</summary>
    public const long Unnumbered = long.MinValue;

    public static NativeFunction Instance { get; } = new(
        typeof(OpaqueEquality).GetMethod(nameof(AreEqualValues))!,
        [IrType.Object, IrType.Object],
        [IrType.Bool],
        cost: 0,
        arguments => [Datum.Of(AreEqualValues(arguments[0].Reference, arguments[1].Reference))])
    {
        MayReachHost = true,
    };

    public static bool AreEqualValues(object? left, object? right) =>
        left is ValueType ? left.Equals(right) : left is not null && left == right;
}

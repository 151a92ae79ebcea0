using Winter.Ir;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// Compares the objects of two opaques. A value of a .NET struct gets a new box each time that it crosses, so it is
/// compared by its own <see cref="object.Equals(object)"/>. Any other object equals only itself.
/// </summary>
internal sealed class OpaqueEquality()
    : HostFunction("==", [IrType.Object, IrType.Object], [IrType.Bool], isPure: true, cost: 0)
{
    public static OpaqueEquality Instance { get; } = new();

    public static bool AreEqualValues(object? left, object? right) => left is ValueType && left.Equals(right);

    public override Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site) =>
        [Datum.Of(AreEqualValues(arguments[0].Reference, arguments[1].Reference))];
}

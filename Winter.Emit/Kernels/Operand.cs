using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>A value of the host's in each element of a port.</summary>
/// <param name="port">The port.</param>
/// <param name="marshaller">The value's types.</param>
/// <param name="index">How many such values come before it in the element, which in a reduction is a pair.</param>
internal sealed class Operand(int port, Marshaller marshaller, int index = 0)
{
    public int Port => port;

    public Marshaller Marshaller => marshaller;

    public int HostOffset => index * HostSize;

    public int HostSize => ClrLayout.SizeOf(Marshaller.ClrType);

    /// <summary>How a device holds the value, or null if its size is not fixed.</summary>
    public ElementFormat? Format => field ??= Marshaller.IsPlain
        ? new ElementFormat(HostSize, [.. Marshaller.Places()])
        : ElementFormat.Packed(Marshaller.Layout);

    /// <summary>Whether it has enums that a kernel would load just as they lie.</summary>
    public bool NeedsEnumsChecked => Marshaller.IsPlain && Places.Any(leaf => leaf.Place.Enum is not null);

    public IEnumerable<PortPlace> Places =>
        Format!.Places.Select(place => new PortPlace(Port, place.Moved(index * Format.Size)));
}

using Winter.Ir;
using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>
/// The host keeps an element's numbers together, and a varray keeps a column for each. This has the kernels that go
/// from one to the other, on a device. Each is compiled when it is first needed.
/// </summary>
/// <param name="model">Gives those kernels their name and their place in the source.</param>
/// <param name="element">The host's type.</param>
/// <param name="settings">The device.</param>
internal sealed class ColumnFormat(IrFunction model, Marshaller element, KernelSettings settings)
{
    private DeviceKernel? split;
    private DeviceKernel? join;

    public Marshaller Element => element;

    public KernelDevice Device => settings.Device;

    /// <summary>The number in each column.</summary>
    public Marshaller[] Numbers { get; } = NumbersOf(element);

    /// <summary>Whether an array of the elements is the one column.</summary>
    public bool IsVerbatim { get; } = element.Leaves is [var only] && only.ElementClrType == element.ClrType;

    /// <summary>Whether an element is made of numbers alone, with no large array among them.</summary>
    public static bool Suits(Marshaller element) =>
        Array.TrueForAll(element.Leaves, leaf => leaf.Form == Form.Scalar && !leaf.IsReference);

    public static Marshaller[] NumbersOf(Marshaller element) => Array.ConvertAll(
        element.Leaves,
        leaf => Marshallers.For(NaturalTypes.InWinter(leaf.ElementClrType)!, leaf.ElementClrType, Direction.Stored)!);

    public DeviceKernel Splitter(CancellationToken cancellation) =>
        split ??= settings.Compile(KernelLayout.Copying(model, [element], Numbers), cancellation);

    public DeviceKernel Joiner(CancellationToken cancellation) =>
        join ??= settings.Compile(KernelLayout.Copying(model, Numbers, [element]), cancellation);

    /// <summary>Gives room for so many elements: the old room if that will do, which is otherwise freed.</summary>
    public Columns Reserve(Columns? old, int length)
    {
        // Another device copies all of a uniform's memory at each launch.
        if (old?.Capacity >= length && (Device == KernelDevice.Cpu || old.Capacity / 2 <= length))
        {
            return old;
        }

        old?.Dispose();
        return new Columns(this, length);
    }
}

using Winter.Il;
using Winter.Ir;
using Winter.Marshalling;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Kernels;

/// <summary>Converts the elements of a port between a host's type that is not plain and its packed format.</summary>
internal sealed unsafe class Staging
{
    private readonly Conversion convert;
    private readonly int hostSize;

    public Staging(Operand operand, bool isOutput, TextSpan span)
    {
        (hostSize, Size, IsOutput) = (operand.HostSize, operand.Format!.Size, isOutput);
        var il = ObjectCode.NewMethod<Conversion>(operand.Marshaller.ClrType.Name);
        var crossing = new Crossing(il, il.Argument(2), span) { MayLend = true };
        var (marshaller, places) = (operand.Marshaller, operand.Format.Places);
        var (host, packed) = (il.Argument(0), il.Argument(1));
        if (isOutput)
        {
            Code[] leaves = [.. places.Select(place => il.Save(Read(place, packed.Offset(place.Offset))))];
            il.Do(host.Write(il.Save(marshaller.FromLeaves(crossing, leaves))));
        }
        else
        {
            foreach (var (place, leaf) in places.Zip(marshaller.ToLeaves(crossing, host.Read(marshaller.ClrType))))
            {
                il.Do(Write(place, packed.Offset(place.Offset), leaf));
            }
        }

        il.Return();
        convert = il.Method.CreateDelegate<Conversion>();
    }

    private delegate void Conversion(nint host, nint packed, ref RunState state);

    /// <summary>The size of a packed element.</summary>
    public int Size { get; }

    public bool IsOutput { get; }

    public static T[] ReadColumn<T>(nint address, int length) where T : unmanaged =>
        new ReadOnlySpan<T>((void*)address, length).ToArray();

    public static void WriteColumn<T>(nint address, int length, T[] column) where T : unmanaged =>
        column.AsSpan(0, length).CopyTo(new Span<T>((void*)address, length));

    /// <summary>Packs a range of an input's elements row after row, or unpacks that of an output.</summary>
    public void Convert(Port host, KernelRange range, nint packed, KernelLaunch launch)
    {
        RunState.Start(out var state, RunLimits.None);
        (state.Deadline, state.Cancellation) = (launch.Deadline, launch.Cancellation);
        for (long y = range.Y; y < range.Y + range.Height; y++)
        {
            for (long x = range.X; x < range.X + range.Width; x++, packed += Size)
            {
                convert(host.Start + (nint)(((y * range.Pitch) + x) * hostSize), packed, ref state);
            }
        }
    }

    private static Code Read(Place place, Code address) => place.IsColumn
        ? Code.Call(typeof(Staging), nameof(ReadColumn), [place.Type.ElementClrType], address, Code.Of(place.Count))
        : address.Read(place.Type.ElementClrType);

    private static Code Write(Place place, Code address, Code leaf) => place.IsColumn
        ? Code.Call(
            typeof(Staging),
            nameof(WriteColumn),
            [place.Type.ElementClrType],
            address,
            Code.Of(place.Count),
            leaf.As(ClrTypes.Of(IrType.BufferOf(place.Type))))
        : address.Write(leaf.As(place.Type.ElementClrType));
}

using System.Drawing;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>A range, and where its elements lie in the host's spans.</summary>
internal readonly unsafe ref struct HostRange(KernelRange range, ReadOnlySpan<nint> ports, int[] strides)
{
    private readonly ReadOnlySpan<nint> ports = ports;

    public int Pitch => range.Pitch;

    public byte* ElementAt(int port, int x, int y) =>
        (byte*)ports[port] + ((((long)(y - range.Y) * range.Pitch) + x - range.X) * strides[port]);

    /// <summary>The number by which a fault names an element.</summary>
    public long IndexOf(Point element) => ((long)element.Y * range.GridWidth) + element.X;
}

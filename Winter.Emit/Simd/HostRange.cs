using System.Drawing;
using System.Runtime.CompilerServices;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>A range, and where its elements lie in the host's spans.</summary>
internal readonly unsafe ref struct HostRange(KernelRange range, ReadOnlySpan<nint> ports, int[] strides)
{
    private readonly ReadOnlySpan<nint> ports = ports;

    public int Pitch => range.Pitch;

    public byte* ElementAt(int port, int x, int y) => (byte*)ports[port] + (Distance(x, y) * strides[port]);

    /// <summary>Writes the address of an element in each port.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Locate(int x, int y, nint* addresses)
    {
        nint distance = (nint)Distance(x, y);
        for (int port = 0; port < ports.Length; port++)
        {
            addresses[port] = ports[port] + (distance * strides[port]);
        }
    }

    /// <summary>The number by which a fault names an element.</summary>
    public long IndexOf(Point element) => ((long)element.Y * range.GridWidth) + element.X;

    private long Distance(int x, int y) => ((long)(y - range.Y) * range.Pitch) + x - range.X;
}

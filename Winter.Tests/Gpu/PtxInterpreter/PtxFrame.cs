using System.Runtime.InteropServices;

namespace Winter.Tests.Gpu.PtxInterpreter;

/// <summary>One call of a PTX function, in one thread.</summary>
/// <param name="Global">The buffers of the launch.</param>
/// <param name="Thread">The thread's number. Each is a group by itself.</param>
/// <param name="Registers">The bits of each register.</param>
/// <param name="Own">The function's parameters and local arrays, and the arguments of its calls.</param>
internal sealed record PtxFrame(byte[][] Global, int Thread, ulong[] Registers, byte[] Own)
{
    /// <summary>The index of the next instruction.</summary>
    public int Next { get; set; }

    /// <summary>The high half of an address picks the memory, and is zero for the frame's own.</summary>
    public static ulong AddressOf(int buffer) => (ulong)(buffer + 1) << 32;

    public ulong Load(ulong address, int size)
    {
        ulong bits = 0;
        At(address, size).CopyTo(MemoryMarshal.AsBytes(new Span<ulong>(ref bits)));
        return bits;
    }

    public void Store(ulong address, int size, ulong bits) =>
        MemoryMarshal.AsBytes(new Span<ulong>(ref bits))[..size].CopyTo(At(address, size));

    private Span<byte> At(ulong address, int size) => address % (ulong)size == 0
        ? (address < AddressOf(0) ? Own : Global[(address >> 32) - 1]).AsSpan((int)address, size)
        : throw new DataMisalignedException();
}

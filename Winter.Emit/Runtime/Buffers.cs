using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Winter.Runtime;

/// <summary>The buffer primitives. An empty buffer may be null.</summary>
internal static class Buffers
{
    // Shorter buffers are left to the polls, which watch the heap.
    private const int LargeLength = 1 << 14;

    // From this size on, filling a buffer takes far longer than asking whether there is room for it.
    private const int HugeBytes = 1 << 20;

    private static readonly ConditionalWeakTable<Array, byte[]> PinnedTables = [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static T[] New<T>(int length, FaultSite site) =>
        length < LargeLength ? new T[length] : NewLarge<T>(length, site);

    public static T[] Copy<T>(T[]? source, int length, FaultSite site) =>
        Blit(New<T>(length, site), 0, source, 0, length);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Capacity<T>(T[]? buffer) => buffer?.Length ?? 0;

    public static T[] Blit<T>(T[] target, int targetStart, T[]? source, int sourceStart, int count)
    {
        new ReadOnlySpan<T>(source, sourceStart, count).CopyTo(target.AsSpan(targetStart));
        return target;
    }

    /// <summary>A copy of a table of numbers that never moves, so that code can hold its address.</summary>
    public static byte[] Pin(Array table) => PinnedTables.GetValue(table, static table =>
    {
        int length = Buffer.ByteLength(table);

        // The slack lets vector code read whole registers from a short table.
        const int Slack = 512;
        byte[] pinned = GC.AllocateArray<byte>(length + Slack, pinned: true);
        MemoryMarshal.CreateReadOnlySpan(ref MemoryMarshal.GetArrayDataReference(table), length).CopyTo(pinned);
        return pinned;
    });

    private static T[] NewLarge<T>(int length, FaultSite site)
    {
        try
        {
            return length < HugeBytes / Unsafe.SizeOf<T>() ? new T[length] : HeapRoom.New<T>(length, site.Span);
        }
        catch (OutOfMemoryException exception)
        {
            throw HeapRoom.Fault(site.Span, exception);
        }
    }
}

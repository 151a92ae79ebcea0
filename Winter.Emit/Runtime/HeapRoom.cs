using Winter.Text;

namespace Winter.Runtime;

/// <summary>
/// Keeps a script from filling the process's memory, whether or not it has a budget. Waiting for an allocation to fail
/// would not do: Linux grants more memory than it has, and kills the process that then uses it.
/// </summary>
internal static class HeapRoom
{
    private static readonly long MaxHeapBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>A look may take a full collection, so the process allocates this much before the next.</summary>
    private static readonly long BytesBetweenLooks = MaxHeapBytes / 16;

    /// <summary>
    /// A call is not blamed until it has allocated this much itself. Many threads may each be so far ahead at once.
    /// </summary>
    private static readonly long BytesBeforeBlame = MaxHeapBytes / 256;

    private static readonly Lock Gate = new();
    private static long nextLook;

    public static bool Holds(long bytes) =>
        GC.GetTotalMemory(forceFullCollection: false) + bytes <= MaxHeapBytes
        || GC.GetTotalMemory(forceFullCollection: true) + bytes <= MaxHeapBytes;

    /// <summary>Faults if a call that makes many small values has filled the heap.</summary>
    /// <param name="due">What the thread will have allocated when the call may be blamed, or at first zero.</param>
    /// <param name="span">Where the call is.</param>
    public static void Watch(ref long due, TextSpan span)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        if (allocated >= due)
        {
            due = due > 0 && IsFoundFull() ? throw Fault(span) : allocated + BytesBeforeBlame;
        }
    }

    public static WinterRuntimeException Fault(TextSpan span, OutOfMemoryException? cause = null) =>
        new(FaultKind.AllocationLimit, span, "there is not enough memory", cause);

    /// <summary>Other calls wait while one looks, and so add nothing meanwhile.</summary>
    private static bool IsFoundFull()
    {
        lock (Gate)
        {
            if (GC.GetTotalAllocatedBytes() < nextLook)
            {
                return false;
            }

            bool isFull = !Holds(0);
            nextLook = isFull ? 0 : GC.GetTotalAllocatedBytes() + BytesBetweenLooks;
            return isFull;
        }
    }
}

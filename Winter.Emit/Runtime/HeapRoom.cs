using Winter.Text;

namespace Winter.Runtime;

/// <summary>
/// Keeps a script from filling the process's memory, whether or not it has a budget. Waiting for an allocation to fail
/// would not do: Linux grants more memory than it has, and kills the process that then uses it.
/// </summary>
internal static class HeapRoom
{
    private static readonly long MaxHeapBytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 4 * 3;

    /// <summary>A call is not looked at, and so not blamed, until it has allocated this much itself.</summary>
    private static readonly long BytesBetweenLooks = MaxHeapBytes / 16;

    public static bool Holds(long bytes) =>
        GC.GetTotalMemory(forceFullCollection: false) + bytes <= MaxHeapBytes
        || GC.GetTotalMemory(forceFullCollection: true) + bytes <= MaxHeapBytes;

    /// <summary>Faults if a call that makes many small values has filled the heap.</summary>
    /// <param name="nextLook">What the thread will have allocated when a look is next due. A call starts at zero.</param>
    /// <param name="span">Where the call is.</param>
    public static void Watch(ref long nextLook, TextSpan span)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        if (allocated < nextLook)
        {
            return;
        }

        if (nextLook > 0 && !Holds(0))
        {
            throw Fault(span);
        }

        nextLook = allocated + BytesBetweenLooks;
    }

    public static WinterRuntimeException Fault(TextSpan span, OutOfMemoryException? cause = null) =>
        new(FaultKind.AllocationLimit, span, "there is not enough memory", cause);
}

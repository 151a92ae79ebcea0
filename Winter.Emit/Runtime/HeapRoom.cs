using System.Runtime.CompilerServices;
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

    /// <summary>What a call may allocate with no regard for other threads. Many may take so much at once.</summary>
    private static readonly long UnwatchedBytes = MaxHeapBytes / 1024;

    private static readonly Lock Gate = new();
    private static long nextLook;

    /// <summary>Makes an array if there is room for it.</summary>
    public static T[] New<T>(int length, TextSpan span)
    {
        long bytes = (long)length * Unsafe.SizeOf<T>();
        if (bytes < UnwatchedBytes)
        {
            return Make();
        }

        // Otherwise each of several threads could be promised the same room.
        lock (Gate)
        {
            return Make();
        }

        T[] Make() => Holds(bytes) ? new T[length] : throw Fault(span);
    }

    /// <summary>Faults if a call that makes many small values has filled the heap.</summary>
    /// <param name="due">What the thread will have allocated when it is next watched, or at first zero.</param>
    /// <param name="span">Where the call is.</param>
    public static void Watch(ref long due, TextSpan span)
    {
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        if (allocated >= due)
        {
            due = due > 0 && IsFoundFull() ? throw Fault(span) : allocated + UnwatchedBytes;
        }
    }

    public static WinterRuntimeException Fault(TextSpan span, OutOfMemoryException? cause = null) =>
        new(FaultKind.AllocationLimit, span, "there is not enough memory", cause);

    private static bool Holds(long bytes)
    {
        if (Fits())
        {
            return true;
        }

        // GetTotalMemory can collect too, but then it waits for finalizers, which may be waiting for this thread.
        GC.Collect();
        return Fits();

        bool Fits() => GC.GetTotalMemory(forceFullCollection: false) + bytes <= MaxHeapBytes;
    }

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

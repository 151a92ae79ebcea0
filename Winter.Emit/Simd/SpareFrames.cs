using System.Collections.Concurrent;

namespace Winter.Simd;

/// <summary>Keeps a kernel's frames between ranges, since making one takes longer than a short range does.</summary>
internal sealed class SpareFrames
{
    private readonly ConcurrentQueue<ActiveFrame> others = [];

    /// <summary>A lone thread needs only this, which is quicker to reach.</summary>
    private ActiveFrame? first;

    public ActiveFrame? Take() =>
        Interlocked.Exchange(ref first, null) ?? (others.TryDequeue(out var frame) ? frame : null);

    // If two threads race, one frame is lost, and another is made when it is needed.
    public void Keep(ActiveFrame frame)
    {
        if (Volatile.Read(ref first) is null)
        {
            Volatile.Write(ref first, frame);
        }
        else
        {
            others.Enqueue(frame);
        }
    }
}

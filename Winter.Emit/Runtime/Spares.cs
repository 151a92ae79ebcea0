using System.Collections.Concurrent;

namespace Winter.Runtime;

/// <summary>
/// Keeps what a kernel's runs have finished with, since making it again takes longer than a short run.
/// </summary>
internal sealed class Spares<T>
    where T : class
{
    private readonly ConcurrentQueue<T> others = [];

    /// <summary>A lone thread needs only this, which is quicker to reach.</summary>
    private T? first;

    public T? Take() =>
        Interlocked.Exchange(ref first, null) ?? (others.TryDequeue(out var spare) ? spare : null);

    // If two threads race, one spare is lost, and another is made when it is needed.
    public void Keep(T spare)
    {
        if (Volatile.Read(ref first) is null)
        {
            Volatile.Write(ref first, spare);
        }
        else
        {
            others.Enqueue(spare);
        }
    }
}

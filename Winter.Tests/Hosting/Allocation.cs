namespace Winter.Tests.Hosting;

internal static class Allocation
{
    /// <summary>
    /// The bytes that an action allocates on this thread once it is warm. The runtime's own noise is left out.
    /// </summary>
    public static long Of(Action action) => Enumerable.Range(0, 4).Min(_ =>
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    });
}

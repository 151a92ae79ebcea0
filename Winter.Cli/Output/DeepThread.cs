namespace Winter.Cli.Output;

/// <summary>Threads' stacks differ between systems, and how deep a program may recurse should not.</summary>
internal static class DeepThread
{
    private const int StackBytes = 16 << 20;

    /// <summary>Starts work on a thread of its own, which does not keep the process alive.</summary>
    public static Task<T> Start<T>(Func<T> work)
    {
        var task = new Task<T>(work);
        new Thread(() => task.RunSynchronously(), StackBytes) { IsBackground = true }.Start();
        return task;
    }
}

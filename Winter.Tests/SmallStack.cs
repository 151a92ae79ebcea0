namespace Winter.Tests;

internal static class SmallStack
{
    /// <summary>
    /// Runs a test on a thread with the 1 MB stack that Windows gives, where an overflow ends the process.
    /// </summary>
    public static void Run(Action test)
    {
        var task = new Task(test);
        new Thread(task.RunSynchronously, maxStackSize: 1 << 20).Start();
        task.GetAwaiter().GetResult();
    }
}

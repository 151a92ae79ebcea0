using System.Runtime;

namespace Winter.Bench.Harness;

/// <summary>Waits for the JIT to give the code that is about to be timed its last form.</summary>
internal static class Tiering
{
    /// <summary>The JIT moves methods to their next tier on a thread of its own.</summary>
    private static long MethodsPromoted =>
        JitInfo.GetCompiledMethodCount() - JitInfo.GetCompiledMethodCount(currentThread: true);

    /// <summary>Repeats a round of work until the JIT promotes nothing during one.</summary>
    public static void Settle(Action round, int maxRounds)
    {
        for (int count = 0; count < maxRounds; count++)
        {
            long before = MethodsPromoted;
            round();
            if (MethodsPromoted == before)
            {
                return;
            }
        }
    }
}

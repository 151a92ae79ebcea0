using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Winter.Text;

/// <summary>
/// Lets a recursive walk go on when the stack runs low. A long sum or <c>else if</c> chain is a deep tree, and a
/// stack overflow would end the host's process. The walk moves to another thread, so it must not retake a lock.
/// </summary>
internal static class DeepRecursion
{
    private const int FreshStackBytes = 16 << 20;

    public static bool IsStackLow => !RuntimeHelpers.TryEnsureSufficientExecutionStack();

    /// <summary>
    /// Runs <paramref name="walk"/> on a new thread. Passing the state keeps closures off the hot path.
    /// </summary>
    public static TResult OnFreshStack<TState, TResult>(TState state, Func<TState, TResult> walk)
    {
        TResult result = default!;
        OnFreshStack(state, s => { result = walk(s); });
        return result;
    }

    /// <inheritdoc cref="OnFreshStack{TState, TResult}"/>
    public static void OnFreshStack<TState>(TState state, Action<TState> walk)
    {
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(Run, FreshStackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();

        void Run()
        {
            try
            {
                walk(state);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}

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

    /// <summary>Every walk asks this at each level, so it also polls the <see cref="CompileBudget"/>.</summary>
    public static bool IsStackLow
    {
        get
        {
            CompileBudget.Poll();
            return !RuntimeHelpers.TryEnsureSufficientExecutionStack();
        }
    }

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
        var budget = CompileBudget.Current;
        using var handedOver = CompileBudget.Enter(null);
        var thread = new Thread(Run, FreshStackBytes) { IsBackground = true };
        thread.Start();
        thread.Join();
        failure?.Throw();

        void Run()
        {
            try
            {
                using var takenOver = CompileBudget.Enter(budget);
                walk(state);
            }
            catch (Exception exception)
            {
                failure = ExceptionDispatchInfo.Capture(exception);
            }
        }
    }
}

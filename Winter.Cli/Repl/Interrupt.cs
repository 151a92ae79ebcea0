using System.Runtime.InteropServices;
using Winter.Cli.Output;

namespace Winter.Cli.Repl;

/// <summary>Makes Ctrl+C stop one piece of work, and not the process.</summary>
internal static class Interrupt
{
    /// <summary>Until the result is disposed of, Ctrl+C does nothing but this.</summary>
    public static PosixSignalRegistration Handle(Action action) =>
        PosixSignalRegistration.Create(PosixSignal.SIGINT, signal =>
        {
            signal.Cancel = true;
            action();
        });

    /// <summary>
    /// Compiling heeds no token, so the work has a thread of its own, and is left to end there by itself. It must
    /// therefore change nothing.
    /// </summary>
    /// <exception cref="OperationCanceledException">Ctrl+C was pressed.</exception>
    public static T Allow<T>(Func<CancellationToken, T> work, CancellationToken closing)
    {
        // It is never disposed of, since a signal or the abandoned work may still be using it.
        var stop = new CancellationTokenSource();
        using var key = Handle(stop.Cancel);
        using var link = closing.Register(stop.Cancel);
        stop.Token.ThrowIfCancellationRequested();
        return DeepThread.Start(() => work(stop.Token)).WaitAsync(stop.Token).GetAwaiter().GetResult();
    }
}

using System.Runtime.InteropServices;

namespace Winter.Gpu.Drivers;

/// <summary>
/// Puts back the process's signal handlers. PoCL, and the LLVM inside many OpenCL drivers, install their own as they
/// start or compile. A null reference or a division by zero anywhere in the host would then kill the process, where
/// .NET's handlers throw an exception.
/// </summary>
internal static partial class SignalGuard
{
    /// <summary>The standard signals of Linux and macOS are numbered from 1 to this.</summary>
    private const int Signals = 31;

    /// <summary>More than <c>struct sigaction</c> takes anywhere. Its fields are never looked at.</summary>
    private const int ActionBytes = 256;

    private static readonly Lock Gate = new();

    public static T Around<T>(Func<T> callDriver)
    {
        if (OperatingSystem.IsWindows())
        {
            return callDriver();
        }

        // Otherwise one thread could save the handlers that another is about to undo.
        lock (Gate)
        {
            byte[][] actions = [.. Enumerable.Range(1, Signals).Select(ActionOf)];
            try
            {
                return callDriver();
            }
            finally
            {
                Restore(actions);
            }
        }
    }

    private static byte[] ActionOf(int signal)
    {
        byte[] action = new byte[ActionBytes];
        _ = SignalAction(signal, null, action);
        return action;
    }

    // SIGKILL and SIGSTOP refuse any action, and have not changed either.
    private static void Restore(byte[][] actions)
    {
        foreach (var (index, action) in actions.Index())
        {
            _ = SignalAction(index + 1, action, null);
        }
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SignalAction(int signal, [In] byte[]? action, [Out] byte[]? previous);
}

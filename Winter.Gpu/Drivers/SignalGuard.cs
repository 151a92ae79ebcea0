using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Winter.Gpu.Drivers;

/// <summary>
/// Takes a driver's signal handlers out again. PoCL, and the LLVM inside many OpenCL drivers, install their own as they
/// start or compile. A null reference or a division by zero anywhere in the host would then kill the process, where
/// .NET's handlers throw an exception.
/// </summary>
/// <remarks>
/// The host's other threads may change handlers meanwhile, and that must last. So a handler counts as the driver's only
/// if it lies in a library that had none before the call.
/// </remarks>
internal static unsafe partial class SignalGuard
{
    /// <summary>The standard signals of Linux and macOS are numbered from 1 to this.</summary>
    private const int Signals = 31;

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
            var held = HoldRuntimeHandlers();
            SignalAction[] saved = [.. Enumerable.Range(1, Signals).Select(ActionOf)];
            try
            {
                return callDriver();
            }
            finally
            {
                UndoDriver(saved);
                Array.ForEach(held, registration => registration.Dispose());
            }
        }
    }

    /// <summary>
    /// .NET installs its handler of a signal when the host first asks. If that came during the call, and the driver
    /// then replaced it, there would be none to put back. So we ask first, for the signals that both may want.
    /// </summary>
    private static PosixSignalRegistration[] HoldRuntimeHandlers() => Array.ConvertAll(
        [PosixSignal.SIGHUP, PosixSignal.SIGINT, PosixSignal.SIGQUIT, PosixSignal.SIGTERM],
        signal => PosixSignalRegistration.Create(signal, static _ => { }));

    private static void UndoDriver(SignalAction[] saved)
    {
        HashSet<nint> hostLibraries = [.. saved.Select(LibraryOf)];
        foreach (var (index, action) in saved.Index())
        {
            if (!hostLibraries.Contains(LibraryOf(ActionOf(index + 1))))
            {
                _ = Exchange(index + 1, &action, null);
            }
        }
    }

    private static SignalAction ActionOf(int signal)
    {
        SignalAction action = default;
        _ = Exchange(signal, null, &action);
        return action;
    }

    /// <summary>Where the handler's library begins, or zero for a signal that is ignored or has its default.</summary>
    private static nint LibraryOf(SignalAction action)
    {
        // Which library has this function differs between systems.
        var describe = (delegate* unmanaged<nint, Symbol*, int>)NativeLibrary.GetExport(
            NativeLibrary.GetMainProgramHandle(), "dladdr");
        Symbol symbol;
        return describe(action[0], &symbol) != 0 ? symbol.Library : 0;
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int Exchange(int signal, SignalAction* action, SignalAction* previous);

    /// <summary>More room than <c>struct sigaction</c> takes anywhere. It begins with the handler.</summary>
    [InlineArray(64)]
    private struct SignalAction
    {
        private nint word;
    }

    /// <summary><c>Dl_info</c>.</summary>
    private readonly record struct Symbol(nint Path, nint Library, nint Name, nint Address);
}

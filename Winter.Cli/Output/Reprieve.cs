using System.Runtime.InteropServices;

namespace Winter.Cli.Output;

/// <summary>
/// While it lives, a signal that would end the process waits. At any other time a signal takes its course at once,
/// whatever the work is stuck in, and so a shell's loop stops at Ctrl+C too.
/// </summary>
internal sealed class Reprieve : IDisposable
{
    /// <summary>A disk that never answers must not make the process immortal.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(5);

    private readonly TaskCompletionSource end = new();
    private readonly PosixSignalRegistration[] registrations;

    public Reprieve() => registrations = Array.ConvertAll(
        [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP],
        signal => PosixSignalRegistration.Create(signal, _ => end.Task.Wait(Longest)));

    public void Dispose()
    {
        end.SetResult();
        Array.ForEach(registrations, registration => registration.Dispose());
    }
}

using System.Runtime.InteropServices;

namespace Winter.Cli.Output;

/// <summary>
/// While it lives, a signal cancels its token, so that a command can tidy up. A second signal ends the process.
/// </summary>
internal sealed class Interrupt : IDisposable
{
    private readonly CancellationTokenSource source;
    private readonly PosixSignalRegistration[] registrations;

    public Interrupt(Terminal terminal, params PosixSignal[] signals)
    {
        source = CancellationTokenSource.CreateLinkedTokenSource(terminal.Closing);
        Token = source.Token;
        registrations = [.. signals.Select(signal => PosixSignalRegistration.Create(signal, Handle))];
    }

    public CancellationToken Token { get; }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        signal.Cancel = !Token.IsCancellationRequested;
        try
        {
            source.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // The work ended while the signal was on its way.
        }
    }
}

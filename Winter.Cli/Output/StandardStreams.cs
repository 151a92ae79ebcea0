using System.Runtime.InteropServices;

namespace Winter.Cli.Output;

/// <summary>What .NET does not tell of the streams of a Unix process.</summary>
internal static partial class StandardStreams
{
    private const int Input = 0;
    private const int Output = 1;
    private const short Writable = 0x4;
    private const short ErrorOrHangUp = 0x8 | 0x10;
    private const int GetDescriptorFlags = 1;
    private const int CloseOnExec = 0x1;

    /// <summary>
    /// Opens stdin, or an empty stream if the process was started with none. The runtime then gives that descriptor to
    /// a pipe of its own, which never ends. Unlike one that was inherited, it is set to close on exec.
    /// </summary>
    public static Stream OpenInput() =>
        OperatingSystem.IsWindows() || (Control(Input, GetDescriptorFlags) & CloseOnExec) == 0
            ? Console.OpenStandardInput()
            : Stream.Null;

    /// <summary>The runtime ignores SIGPIPE, and takes a write that fails so for done.</summary>
    public static bool OutputIsBroken()
    {
        var request = new PollRequest(Output, Writable, Found: 0);
        return !OperatingSystem.IsWindows()
            && Poll(ref request, count: 1, milliseconds: 0) == 1
            && (request.Found & ErrorOrHangUp) != 0;
    }

    [LibraryImport("libc", EntryPoint = "fcntl")]
    private static partial int Control(int descriptor, int command);

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest requests, nuint count, int milliseconds);

    /// <summary><c>struct pollfd</c>.</summary>
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Found);
}

using System.Runtime.InteropServices;

namespace Winter.Cli.Output;

/// <summary>What .NET does not tell of stdout: it ignores SIGPIPE, and takes a write that fails so for done.</summary>
internal static partial class StandardOutput
{
    private const int Descriptor = 1;
    private const short Writable = 0x4;
    private const short ErrorOrHangUp = 0x8 | 0x10;

    public static bool IsBroken()
    {
        var request = new PollRequest(Descriptor, Writable, Found: 0);
        return !OperatingSystem.IsWindows()
            && Poll(ref request, count: 1, milliseconds: 0) == 1
            && (request.Found & ErrorOrHangUp) != 0;
    }

    [LibraryImport("libc", EntryPoint = "poll")]
    private static partial int Poll(ref PollRequest requests, nuint count, int milliseconds);

    /// <summary><c>struct pollfd</c>.</summary>
    private readonly record struct PollRequest(int Descriptor, short Wanted, short Found);
}

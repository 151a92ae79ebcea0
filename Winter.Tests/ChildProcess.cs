using System.Diagnostics;

namespace Winter.Tests;

/// <summary>Runs .NET programs, for the tests that need a process of their own.</summary>
internal static class ChildProcess
{
    /// <summary>Far more than any of them takes on a busy machine.</summary>
    private static readonly TimeSpan HangsAfter = TimeSpan.FromMinutes(2);

    /// <summary>This assembly, which <see cref="TestProgram"/> makes a program.</summary>
    public static string Tests => typeof(ChildProcess).Assembly.Location;

    public static string Tool => Path.Combine(AppContext.BaseDirectory, "winter.dll");

    public static ProcessStartInfo Of(string assembly, params string[] arguments) =>
        new(Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet", [assembly, .. arguments])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };

    public static (int ExitCode, string Printed) Run(ProcessStartInfo start)
    {
        using var process = Process.Start(start)!;
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(HangsAfter))
        {
            process.Kill(entireProcessTree: true);
            Assert.Fail($"`{string.Join(' ', start.ArgumentList)}` was not seen to end.");
        }

        return (process.ExitCode, output.Result + errors.Result);
    }
}

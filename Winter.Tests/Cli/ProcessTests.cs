using System.Diagnostics;
using System.Text;

namespace Winter.Tests.Cli;

/// <summary>What shows only when the tool has a process of its own: signals, pipes and the locale.</summary>
public sealed class ProcessTests : IDisposable
{
    private readonly Workspace here = new();
    private Process? tool;

    private Process Tool => tool!;

    public void Dispose()
    {
        tool?.Kill();
        tool?.Dispose();
        here.Dispose();
    }

    [SkippableFact]
    public async Task ASignalEndsAnEndlessPictureAndLeavesNoFile()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs signals.");
        string path = here.Write("a.win", "def pixel(int x, int y) : loop n = x while n < 9 || false && true : n / 2");
        Start("render", path, "-o", here["out.png"], "--threads", "1");

        Assert.Contains("W1901", await Tool.StandardError.ReadLineAsync().WaitAsync(Workspace.Patience));
        using var killer = Process.Start("sh", ["-c", $"kill -TERM {Tool.Id}"]);

        Assert.Equal(143, await Exit());
        Assert.Equal(["a.win"], here.Files);
    }

    [SkippableFact]
    public async Task TheReplEndsWhenNobodyReadsItsAnswers()
    {
        Skip.If(OperatingSystem.IsWindows(), "Only Unix tells.");
        Start("repl");

        // Another test's child may hold a copy of the pipe for a moment, so the questions go on until the tool ends.
        Tool.StandardOutput.Close();
        var asking = Task.Run(() =>
        {
            while (true)
            {
                Tool.StandardInput.WriteLine("1");
            }
        });

        Assert.Equal(0, await Exit());
        await Assert.ThrowsAsync<IOException>(() => asking.WaitAsync(Workspace.Patience));
    }

    [SkippableFact]
    public async Task TheReplEndsWhenItHasNoInputAtAll()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs a shell.");
        var repl = ChildProcess.Of(ChildProcess.Tool, "repl");
        tool = Process.Start("sh", ["-c", "exec \"$@\" <&-", "sh", repl.FileName, .. repl.ArgumentList]);

        Assert.Equal(0, await Exit());
    }

    [Fact]
    public async Task ALiteralIsTheSameInAForeignLocale()
    {
        Start("eval", "(1.5, \"é😀\")");

        Assert.Equal("(1.5, \"é😀\")", await Tool.StandardOutput.ReadLineAsync().WaitAsync(Workspace.Patience));
        Assert.Equal(0, await Exit());
    }

    private void Start(params string[] arguments)
    {
        var start = ChildProcess.Of(Path.Join(AppContext.BaseDirectory, "winter.dll"), arguments);
        start.RedirectStandardInput = true;
        start.StandardOutputEncoding = Encoding.UTF8;
        start.Environment["LC_ALL"] = "de_DE.ISO-8859-1";
        tool = Process.Start(start);
    }

    private async Task<int> Exit()
    {
        await Tool.WaitForExitAsync().WaitAsync(Workspace.Patience);
        return Tool.ExitCode;
    }
}

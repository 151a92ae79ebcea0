namespace Winter.Tests.Hosting;

public sealed class MemoryPressureTests
{
    /// <summary>A process that is told that it may use 96 MB makes arrays of 20 MB, with no budget.</summary>
    [Theory]
    [InlineData(3, 0, "4999999")]
    [InlineData(4, 1, "there is not enough memory")]
    public void LargeArraysFaultBeforeTheyFillTheMachine(int arrays, int exitCode, string output)
    {
        using var workspace = new Cli.Workspace();
        string script = workspace.Write(
            "large.win", @"def main(int n) : map(\(i) -> makeVArray(4999997 + i, 5000000), 0..n)[n - 1][n]");
        var start = ChildProcess.Of(ChildProcess.Tool, "run", script, $"{arrays}");
        start.Environment["DOTNET_GCHeapHardLimit"] = "0x6000000";

        var ended = ChildProcess.Run(start);

        Assert.Contains(output, ended.Printed);
        Assert.Equal(exitCode, ended.ExitCode);
    }
}

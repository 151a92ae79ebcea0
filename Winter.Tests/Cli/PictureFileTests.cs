using System.Diagnostics;
using System.Runtime.Versioning;

namespace Winter.Tests.Cli;

public sealed class PictureFileTests : IDisposable
{
    private const string White = "def pixel(int x, int y) : true";

    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Theory]
    [InlineData("absent/out.png", "its folder does not exist")]
    [InlineData("a.win/out.png", "cannot write")]
    [InlineData("a.win", "must end in .png")]
    [InlineData("", "it is a folder")]
    public void AnUnwritablePictureIsRefusedBeforeAnyWork(string output, string message) => IsRefused(output, message);

    [Fact]
    public void SoIsANameThatIsTooLong() => IsRefused(new string('a', 300) + ".png", "cannot write");

    [Fact]
    public void ThePictureNeverReplacesItsProgram()
    {
        string path = here.Write("a.png", White);

        here.Run("render", path, "-o", path).IsWrongUsage("it is the program itself");
        Assert.Equal(White, File.ReadAllText(path));
    }

    [SkippableTheory]
    [InlineData("a.win", "which is no picture")]
    [InlineData("absent/other.png", "its folder does not exist")]
    [InlineData("out.png", "cannot write")]
    public void ALinkIsJudgedByWhereItEnds(string target, string message)
    {
        NeedsUnix();
        File.CreateSymbolicLink(here["out.png"], target);

        IsRefused("out.png", message);
    }

    [SkippableFact]
    public async Task APipeIsNotReplaced()
    {
        NeedsUnix();
        using var maker = Process.Start("mkfifo", [here["out.png"]]);
        await maker.WaitForExitAsync().WaitAsync(Workspace.Patience);

        IsRefused("out.png", "it is not an ordinary file");
    }

    [SkippableFact]
    [UnsupportedOSPlatform("windows")]
    public void AnOldPictureKeepsItsLinksAndItsPermissions()
    {
        NeedsUnix();
        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(here.Write("inner/real.png", "old"), Private);
        var link = File.CreateSymbolicLink(here["out.png"], "inner/real.png");

        here.Render(here.Write("a.win", White), "--size", "1x1");

        Assert.Equal("FFFFFF", RenderTests.Hex(here.Picture("inner/real.png")));
        Assert.Equal("inner/real.png", new FileInfo(link.FullName).LinkTarget);
        Assert.Equal(Private, File.GetUnixFileMode(here["inner/real.png"]));
    }

    private static void NeedsUnix() => Skip.If(OperatingSystem.IsWindows(), "It needs Unix's kinds of file.");

    private void IsRefused(string output, string message) =>
        here.Run("render", here.Write("a.win", "not even Winter"), "-o", here[output]).IsWrongUsage(message);
}

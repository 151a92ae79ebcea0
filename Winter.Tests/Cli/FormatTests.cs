using System.Text;

namespace Winter.Tests.Cli;

public sealed class FormatTests : IDisposable
{
    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Fact]
    public void OnlyFilesThatChangeAreWrittenAndListed()
    {
        string tidy = here.Write("a.win", "N = 1\n");
        string untidy = here.Write("b.win", "N=1");
        File.SetLastWriteTimeUtc(tidy, DateTime.UnixEpoch);

        Assert.Equal(new Outcome(1, "b.win\n", ""), here.Run("fmt", "--check", here[""]));
        Assert.Equal("N=1", File.ReadAllText(untidy));
        Assert.Equal(new Outcome(0, "b.win\n", ""), here.Run("fmt", here[""], untidy));
        Assert.Equal(new Outcome(0, "", ""), here.Run("fmt", "--check", here[""]));
        Assert.Equal("N = 1\n", File.ReadAllText(untidy));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(tidy));
        Assert.Equal(["a.win", "b.win"], here.Files);
    }

    [Fact]
    public void AFileWithAnErrorIsLeftAloneAndTheRestAreFormatted()
    {
        var outcome = here.Run("fmt", here.Write("a.win", "N=1 +"), here.Write("b.win", "N=1"));

        Assert.Equal((1, "b.win\n"), (outcome.Exit, outcome.Out));
        Assert.StartsWith("a.win:1:6: error W1101", outcome.Error);
        Assert.Equal("N=1 +", File.ReadAllText(here["a.win"]));
    }

    [Fact]
    public void AMissingFileStopsAllWriting()
    {
        here.Run("fmt", here.Write("a.win", "N=1"), here["absent.win"]).IsWrongUsage("cannot read `absent.win`");

        Assert.Equal("N=1", File.ReadAllText(here["a.win"]));
    }

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    [InlineData(1252, false)]
    public void TheEncodingAndTheLineEndingsAreKept(int codePage, bool isMarked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllBytes(here["a.win"], Saved("año=\"€\"\r\nN=1"));

        Assert.Equal("a.win", here.Run("fmt", here["a.win"]).Result);
        Assert.Equal(Saved("año = \"€\"\r\nN = 1\r\n"), File.ReadAllBytes(here["a.win"]));

        byte[] Saved(string text) => [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)];
    }

    [Fact]
    public void AFileInTwoEncodingsIsLeftAlone()
    {
        byte[] mixed = [.. "N=\"éé\" # "u8, 0xE9];
        File.WriteAllBytes(here["a.win"], mixed);

        Assert.Contains("error W1108", here.Run("fmt", here["a.win"]).Error);
        Assert.Equal(mixed, File.ReadAllBytes(here["a.win"]));
    }

    [SkippableFact]
    public void ALinkAndAModeAreKept()
    {
        Skip.If(OperatingSystem.IsWindows());
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            File.SetUnixFileMode(here.Write("a.win", "N=1"), Private);
            File.CreateSymbolicLink(here["link.win"], here["a.win"]);

            Assert.Equal("link.win", here.Run("fmt", here["link.win"]).Result);
            Assert.Equal(here["a.win"], new FileInfo(here["link.win"]).LinkTarget);
            Assert.Equal(("N = 1\n", Private), (File.ReadAllText(here["a.win"]), File.GetUnixFileMode(here["a.win"])));
        }
    }

    [Fact]
    public void AFileThatIsNamedTwiceThroughALinkIsFormattedOnce()
    {
        File.CreateSymbolicLink(here["link.win"], here.Write("a.win", "N=1"));

        Assert.Equal("a.win", here.Run("fmt", here[""]).Result);
    }
}

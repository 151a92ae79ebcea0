using Winter.Tests.Gpu;
using Winter.Tests.Testing;

namespace Winter.Tests.Cli;

public sealed class ExampleTests : IDisposable
{
    internal static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Examples");

    private readonly Workspace here = new();

    public static TheoryData<string> Names =>
        [.. Directory.GetFiles(Folder, "*.win").Select(path => Path.GetFileName(path))];

    public void Dispose() => here.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void EachDrawsAPictureWhollyInLanes(string name)
    {
        var outcome = here.Run(
            "render", Path.Join(Folder, name), "-o", here["out.png"], "--size", "47x31", "--explain");

        Assert.EndsWith("wide, with nothing running one lane at a time", outcome.Result);
        Assert.StartsWith("wrote", outcome.Error);
        Assert.InRange(RenderTests.Hex(here.Picture("out.png")).Split(' ').Distinct().Count(), 200, 47 * 31);
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void EachHasPtx(string name) =>
        Assert.Contains(".entry", here.Run("emit", Path.Join(Folder, name), "--target", "ptx").Result);

    [SkippableTheory]
    [MemberData(nameof(Names))]
    public void EachIsTheSameOnADevice(string name)
    {
        string kind = TestDevices.RealInfo.Kind.ToString().ToLowerInvariant();

        Assert.Equal(Draw("cpu"), Draw(kind));

        byte[] Draw(string device) => here.Render(Path.Join(Folder, name), "--size", "47x31", "--device", device).Data;
    }

    [Fact]
    public void TheirTestLinesPass() =>
        Assert.Contains("tests passed", here.Run("test", Folder, "--device", "cpu").Result);

    [Fact]
    public void TheManualsPicturesDraw()
    {
        var programs = Manual.Snippets("winter")
            .Where(snippet => snippet.Page == "command-line.md" && !snippet.Text.Contains("# test:"))
            .Select(snippet => here.Write($"{snippet.Line}.win", snippet.Text));

        Assert.Equal([true, true], programs.Select(path => here.Render(path, "--size", "16x16").Data.Max() > 128));
    }

    [Fact]
    public void TheFlameDependsOnItsSeedAndNotOnTheThreads()
    {
        byte[] alone = Flame("--threads", "1");

        Assert.Equal(alone, Flame("--threads", "5"));
        Assert.NotEqual(alone, Flame("--set", "SEED=2"));

        byte[] Flame(params string[] options) =>
            here.Render(Path.Join(Folder, "flame.win"), ["--size", "96x64", .. options]).Data;
    }
}

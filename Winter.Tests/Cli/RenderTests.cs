using StbImageSharp;
using Winter.Cli.Rendering;

namespace Winter.Tests.Cli;

public sealed class RenderTests : IDisposable
{
    private const string Shade = "def shade(double x, double y) : (0.2 * x + 0.3, 0.2 * y + 0.3, 0.0)\n";

    private const string Dial =
        "float LEVEL = 0 int DIVISOR = 1 SHARE = 1 / DIVISOR def pixel(float x, float y) : LEVEL";

    /// <summary>
    /// Hops between the middles of the top left and bottom right quarters, after a start far from both.
    /// </summary>
    private const string Hopper = """
        def start(int orbit) : 0
        def corner(int n) : n < 5 ? (0.5f, 0.5f) : n % 2 == 0 ? (-0.5f, 0.5f) : (0.5f, -0.5f)
        def step(int n) : (n + 1, corner(n), n % 2 == 0 ? 0xFF0000 : 0x0000FF)
        """;

    private readonly Workspace here = new();

    public void Dispose() => here.Dispose();

    [Theory]
    [InlineData("[1f, 0.2f, 0f]v", "FF3300")]
    [InlineData("[2.0, 0.2, -1.0]a", "FF3300")]
    [InlineData("(1, 0.2, 0f)", "013300")]
    [InlineData("(255, 51, 0)", "FF3300")]
    [InlineData("Rgba(1, 0.2, 0)", "FF3300")]
    [InlineData("0xFF3300", "FF3300")]
    [InlineData("0.2", "333333")]
    [InlineData("true", "FFFFFF")]
    [InlineData("(floatNaN(), 1f, 1f)", "00FFFF")]
    [InlineData("[1.0, 0.2, 0.0, 0.4]v", "FF330066")]
    public void TheUsualResultsAreColours(string colour, string expected) => Assert.Equal(
        expected,
        Draw($"struct Rgba {{ float r, double g, float b }} def pixel(float x, float y) : {colour}", "--size", "1x1"));

    [Theory]
    [InlineData("def pixel(float x, float y) : shade(x, y)")]
    [InlineData("def pixel(double x, double y) : shade(x, y)")]
    [InlineData("def pixel(x, y) : shade(x, y)")]
    [InlineData("def pixel(p) : shade(p.x, p.y)")]
    [InlineData("def pixel(x, y, w, h) : shade(toDouble(x - w) + 2.5, toDouble(h - y) - 1.5)")]
    [InlineData("def pixel(vector<double, 2> p) : shade(p.x, p.y)")]
    [InlineData("struct P { float a, float b } def pixel(P p) : shade(p.a, p.b)")]
    [InlineData("import \"std/complex\" def pixel(dcomplex z) : shade(z.re, z.im)")]
    [InlineData("def pixel(int x, int y) : shade(toDouble(x) - 1.5, 0.5 - toDouble(y))")]
    [InlineData("def pixel(int x, int y, int w, int h) : shade(toDouble(x - w) + 2.5, toDouble(h - y) - 1.5)")]
    public void TheShorterSideRunsFromMinusOneToOneWithYUp(string pixel) => Assert.Equal(
        "006600 336600 666600 996600 003300 333300 663300 993300",
        Draw(Shade + pixel, "--size", "4x2", "--samples", "1"));

    [Fact]
    public void DoubleCoordinatesAreNotRoundedThroughFloat() =>
        Assert.EndsWith(
            "FFFFFF", Draw("def pixel(double x, double y) : y == -2.0 / 3", "--size", "3x3", "--samples", "1"));

    [Theory]
    [InlineData("x > 0", "2")]
    [InlineData("x > 0", "16")]
    [InlineData("y > 0", "4")]
    [InlineData("y > 0", "16")]
    public void SupersamplingAveragesLight(string lit, string samples) =>
        Assert.Equal("B4B4B4", Draw($"def pixel(float x, float y) : {lit}", "--size", "1x1", "--samples", samples));

    [Fact]
    public void EveryBandOfALargePictureIsDrawn()
    {
        var picture = here.Render(here.Write("a.win", "def pixel(int x, int y) : y * 300 + x"), "--size", "300x500");

        Assert.Equal(
            Enumerable.Range(0, 300 * 500), picture.Data.Chunk(3).Select(c => (c[0] << 16) | (c[1] << 8) | c[2]));
    }

    [Fact]
    public void AProgramsOwnDefinitionsDoNotChangeTheDrawing() => Assert.Equal("333333", Draw(
        """
        def sqrt(vector<float, 4> v) : v  def floor(float x) : 9f  def toFloat(int n) : 9f  def packed(int n) : n
        width = "wide"  def density(float x, float y) : 0.2f
        """,
        "--size", "1x1", "--entry", "density"));

    [Fact]
    public void SetReplacesAConstantWithAnExpression() =>
        Assert.Equal("666666", Draw(Dial, "--size", "1x1", "--set", "LEVEL=1", "--set", "LEVEL = 2.0 / 5"));

    [Theory]
    [InlineData("--size takes a width and a height", "--size", "800")]
    [InlineData("--size takes a width and a height", "--size", "0x10")]
    [InlineData("--size takes a width and a height", "--size", "-5x10")]
    [InlineData("--size takes a width and a height", "--size", "NaNx10")]
    [InlineData("is too large", "--size", "32769x1")]
    [InlineData("is too large", "--size", "8001x8000")]
    [InlineData("is too large", "--size", "99999999999999999999x99999999999999999999")]
    [InlineData("--samples takes a whole number from 1 to 10000", "--samples", "0")]
    [InlineData("--threads takes a whole number", "--threads", "many")]
    [InlineData("--set takes NAME=VALUE", "--set", "LEVEL")]
    [InlineData("--set takes NAME=VALUE", "--set", "LEVEL=")]
    [InlineData("a.win has no such constant; it has LEVEL, DIVISOR, SHARE", "--set", "level=1")]
    [InlineData("--set LEVEL=true: ", "--set", "LEVEL=true")]
    [InlineData("--set LEVEL=1 def pixel() : 2: ", "--set", "LEVEL=1 def pixel() : 2")]
    [InlineData("--set breaks the program: a.win:1:", "--set", "DIVISOR=0")]
    [InlineData("a.win has no such constant", "--set", "NOPE=1", "--watch")]
    public void ABadOptionGetsOneLineAndNoFile(string message, params string[] options)
    {
        here.Run(["render", here.Write("a.win", Dial), "-o", here["out.png"], .. options]).IsWrongUsage(message);

        Assert.Equal(["a.win"], here.Files);
    }

    [Fact]
    public void ThePictureNeedsAName() => here.Run("render", here.Write("a.win", Dial)).IsWrongUsage("-o picture.png");

    [Theory]
    [InlineData("def main() : 1", "a.win:1:1: error W6002")]
    [InlineData("def pixel(string s) : 1", "a.win:1:5: error W6003: cannot draw with `pixel(string s) int`")]
    [InlineData("def pixel(float x, float y) : \"red\"", "a.win:1:5: error W6003")]
    [InlineData("def pixel(float x, float y) : (x, y)", "a.win:1:5: error W6003")]
    [InlineData("def start() : 1\ndef step(int n) : n", "a.win:1:5: error W6003")]
    [InlineData("def start(int n) : n\ndef step(int n) : (n, (0f, 0f), \"red\")", "a.win:2:5: error W6003")]
    [InlineData(Hopper + "\ndef tone() : 1", "a.win:4:5: error W6003")]
    public void AProgramThatCannotBeDrawnIsShownTheConventions(string source, string message)
    {
        var outcome = here.Run("render", here.Write("a.win", source), "-o", here["out.png"]);

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith(message, outcome.Error);
        Assert.Contains("`def pixel(float x, float y) Colour`", outcome.Error);
    }

    [Theory]
    [InlineData("def pixel(x, y) : nope(x)", "a.win:1:19: error W2")]
    [InlineData("def pixel(int x, int y) : 1 / (y - 700)", "a.win:1:27: error W9002")]
    public void AFailureLeavesTheOldPicture(string source, string message)
    {
        var outcome = here.Run("render", here.Write("a.win", source), "-o", here.Write("out.png", "old"));

        Assert.Equal(1, outcome.Exit);
        Assert.StartsWith(message, outcome.Error);
        Assert.Equal("old", File.ReadAllText(here["out.png"]));
        Assert.Equal(["a.win", "out.png"], here.Files);
    }

    [Fact]
    public void AnInterruptStopsAnEndlessPictureAndLeavesNoFile()
    {
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(300));
        string path = here.Write("a.win", "def pixel(float x, float y) : loop z = x while z < 9 : z * 0.5");

        Assert.Equal(
            130,
            here.Run(terminal => terminal with { Closing = soon.Token }, "render", path, "-o", here["out.png"]).Exit);
        Assert.Equal(["a.win"], here.Files);
    }

    [Fact]
    public void AFlameIsTonedByTheDensityOfItsSettledPoints() => Assert.Equal(
        "800000 000000 000000 000080",
        Draw(Hopper + "\ndef tone(float density, vector<float, 3> colour) : colour * density / 4", "--size", "2x2"));

    [Theory]
    [InlineData("def start(int orbit) : 0.0 def step(double s) : (s, [0.5, -0.5]v)")]
    [InlineData("def start(orbit) : 0.0 def step(s) : (s, [0.5, -0.5]v)")]
    public void AFlameNeedsNeitherColoursNorAToneNorTypes(string source) =>
        Assert.Equal("000000 000000 000000 B2B2B2", Draw(source, "--size", "2x2"));

    [Fact]
    public void AFlameInBandsIsTheSamePicture()
    {
        const string Source = """
            def start(int orbit) : orbit
            def step(int n) : ((n * 29 + 7) & 1023, [toFloat(n & 31) / 12 - 1.3f, toFloat(n >> 5) / 16 - 1]v, n << 9)
            """;
        var adapter = new Adapter(WinterProgram.Compile(Source, new() { Library = Picture.Library }), "a.win");
        uint[] whole = Draw(new FlamePicture(adapter, new()));

        Assert.True(whole.Distinct().Count() > 5);
        Assert.Equal(whole, Draw(new FlamePicture(adapter, new()) { MaxBins = 10 }));

        static uint[] Draw(Picture picture) => picture.Draw(new(7, 5), 3000, _ => { }, CancellationToken.None);
    }

    [Fact]
    public void ExplainingAndDrawingCompileOnce()
    {
        string path = here.Write("a.win", "def pixel(int x, int y) : true || false && true");

        var outcome = here.Run("render", path, "-o", here["out.png"], "--size", "1x1", "--explain");

        Assert.Single(outcome.Error.Split('\n'), line => line.Contains("W1901"));
    }

    [Fact]
    public void ExplainNamesWhatRunsOneLaneAtATime()
    {
        const string Slow =
            "def fib(int n) int : n < 2 ? n : fib(n - 1) + fib(n - 2)\ndef pixel(int x, int y) : fib(x % 9)";

        string report = here.Run("render", here.Write("a.win", Slow), "--explain").Result;

        Assert.Matches(
            @"^\d+ lanes? wide, with \d+ places? running one lane at a time\na.win:\d+:\d+: .*recurs", report);
        Assert.Equal(["a.win"], here.Files);
    }

    [Fact]
    public void ATerminalIsShownProgress()
    {
        string[] line = ["render", here.Write("a.win", Dial), "-o", here["[red].png"], "--size", "8x8"];

        string shown = here.Run(terminal => terminal with { ShowsProgress = true }, line).Error;

        // The cursor is shown again before the work, which a signal may end.
        Assert.Matches(@"(?s)\e\[\?25h.*100%", shown);
        Assert.Matches(@"^wrote \[red\].png: 8x8 in [\d.,]+ s on cpu\n$", here.Run(line).Error);
    }

    internal static string Hex(ImageResult picture) =>
        string.Join(' ', picture.Data.Chunk((int)picture.Comp).Select(Convert.ToHexString));

    private string Draw(string source, params string[] options) =>
        Hex(here.Render(here.Write("a.win", source), options));
}

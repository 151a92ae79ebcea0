using Winter.Cli.Output;
using Winter.Cli.Rendering;
using Winter.Tests.Gpu;

namespace Winter.Tests.Cli;

public sealed class DeviceTests : IDisposable
{
    private const string Recursive = """
        def fib(int n) int : n < 2 ? n : fib(n - 1) + fib(n - 2)
        def pixel(int x, int y) : fib(x)
        """;

    private readonly Workspace here = new();

    private static string Real => TestDevices.RealInfo.Kind.ToString().ToLowerInvariant();

    public void Dispose() => here.Dispose();

    [Fact]
    public void EveryKindIsListedAndAutoTakesTheOneThatIsMarked()
    {
        string[] lines = here.Run("devices").Result.Split('\n');
        string marked = Assert.Single(lines, line => line.Contains("auto")).Split(' ')[0];
        string path = here.Write("a.win", "def pixel(int x, int y) : x");

        Assert.Equal(["cpu", "opencl", "cuda"], lines.Select(line => line.Split(' ')[0]).Distinct());
        Assert.Contains($" s on {marked}", here.Run("render", path, "-o", here["a.png"], "--device", "auto").Error);
    }

    [Theory]
    [InlineData(GpuKind.OpenCL, "opencl")]
    [InlineData(GpuKind.Cuda, "cuda")]
    public void ADeviceDrawsOrElseSaysWhatToInstall(GpuKind kind, string name)
    {
        string path = here.Write("a.win", "def pixel(int x, int y) : x");

        var outcome = here.Run("render", path, "-o", here["a.png"], "--size", "2x1", "--device", name);

        if (GpuDevice.List().Any(device => device.Kind == kind))
        {
            Assert.Contains($" s on {name}: ", outcome.Error);
            Assert.Equal("000000 000001", RenderTests.Hex(here.Picture("a.png")));
        }
        else
        {
            outcome.IsWrongUsage("Install");
        }
    }

    [SkippableFact]
    public void TestLinesRunOnDevicesUnlessToldNotTo() => Assert.Contains(
        $"simd 1, {TestDevices.RealInfo} 1",
        here.Run("test", here.Write("a.win", "# test: f(2) => 4\ndef f(int n) : n * n")).Result);

    [SkippableFact]
    public void ANamedDeviceRefusesWhatItCannotRun()
    {
        var outcome = here.Run("render", here.Write("a.win", Recursive), "-o", here["a.png"], "--device", Real);

        Assert.Equal(1, outcome.Exit);
        Assert.Matches(@"^a.win:1:\d+: error W5", outcome.Error);
    }

    [Fact]
    public void AutoLeavesAGpuThatCannotRunTheProgram()
    {
        using var error = new StringWriter();
        var terminal = new Terminal(TextReader.Null, TextWriter.Null, error);
        var job = new RenderJob("a.win", new(null, null, false, false), new([]), null, terminal)
        {
            Where = TestDevices.On(TestDevices.Simulator),
            MayFallBack = true,
        };

        Assert.Same(KernelDevice.Cpu, job.Compile(new("a.win", Recursive)).Kernel.Device);
        Assert.StartsWith("using the cpu, because", error.ToString());
    }
}

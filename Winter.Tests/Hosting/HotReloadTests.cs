using HotReload;

namespace Winter.Tests.Hosting;

/// <summary>The example host under examples/HotReload.</summary>
public sealed class HotReloadTests : IDisposable
{
    private readonly string path = Path.GetTempFileName();
    private readonly StringWriter log = new();

    public void Dispose()
    {
        File.Delete(path);
        log.Dispose();
    }

    [Theory]
    [InlineData("def wave(double x) : x +", "error W1")]
    [InlineData("def wave(int x) : x", "error W4002")]
    [InlineData("def wave(double x) : loop y = x while y < 1 : y * y", "step budget")]
    public void ABrokenScriptLeavesTheOldOneRunning(string broken, string report)
    {
        var script = new LiveScript(path, log);

        Assert.Equal([10, 10.5], Draw(script, "def wave(double x) : x + time()"));
        Assert.Equal([10, 10.5], Draw(script, broken));
        Assert.Contains(report, log.ToString());
        Assert.Equal([0, 1], Draw(script, "def wave(double x) : 2 * x"));
    }

    [Fact]
    public void TheExampleScriptDrawsAWave()
    {
        var script = new LiveScript(Path.Combine(AppContext.BaseDirectory, "wave.win"), log);

        script.Refresh();

        Assert.Equal(0.5, script.Sample(new Frame(0), 1)[0]);
    }

    private double[] Draw(LiveScript script, string source)
    {
        File.WriteAllText(path, source);
        script.Refresh();
        return script.Sample(new Frame(10), 2);
    }
}

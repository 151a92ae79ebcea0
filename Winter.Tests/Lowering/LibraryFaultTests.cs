namespace Winter.Tests.Lowering;

public sealed class LibraryFaultTests
{
    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 4)]
    public void AFaultInTheLibraryIsShownAtTheCallThatLedToIt(int n, int line)
    {
        var program = WinterProgram.Compile("""
            import "std/interpolation"
            def main(int n) :
                pingPong(5, n)
                + pingPong(5, n - 1)
            """);

        var fault = Assert.Throws<WinterRuntimeException>(() => program.GetFunction<Func<int, int>>("main")(n));
        Assert.Equal(line, fault.Location.Line);
    }

    [Theory]
    [InlineData("fbm(x, 2000000000)")]
    [InlineData("loop y = x while true : mod(y * 1e30, 3) + 1")]
    [InlineData("loop y = x while true : normalize(cross(vec3(y), vec3(1, 2, 3))).x + perlin(vec2(y))")]
    [InlineData("loop y = x while true : pow(complex(y, 1), truncateToInt(y) + 999).re + cellularNoise(vec2(y))")]
    public void StepsRunOutInTheProgram(string body) =>
        Assert.All(Enumerable.Range(100, 20), steps => FaultsInMain(body, new WinterOptions { MaxSteps = steps }));

    [Theory]
    [InlineData("loop y = x while true : fbm(y, 2000000000)")]
    [InlineData("loop y = x while true : mod(y * 1e30, 3) + 1")]
    public void TimeRunsOutInTheProgram(string body) =>
        FaultsInMain(body, new WinterOptions { Timeout = TimeSpan.FromTicks(1) });

    private static void FaultsInMain(string body, WinterOptions options)
    {
        const string Imports = "import \"std/noise\" import \"std/vectors\" import \"std/complex\"";
        string definition = $"def main(float x) : {body}";
        var main = WinterProgram.Compile($"{Imports}\n{definition}", options).GetFunction<Func<float, float>>("main");

        Assert.Equal(definition, Assert.Throws<WinterRuntimeException>(() => main(1.5f)).Location.LineText);
    }
}

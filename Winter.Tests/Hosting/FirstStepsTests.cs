namespace Winter.Tests.Hosting;

public sealed class FirstStepsTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def area(double r) : 3.14159 * r * r
        def shade(float x, float gain) float : x * gain
        def cell(int x, int y) int : 1000 * y + x
        """);

    [Fact]
    public void AFunctionIsADelegate() => Assert.Equal(3.14159 * 2 * 2, Program.GetFunction<Func<double, double>>("area")(2));

    [Fact]
    public void AFunctionCanBeInvokedByName() => Assert.Equal(3.14159 * 2 * 2, Program.Invoke("area", 2.0));

    [Fact]
    public void AnExpressionSeesTheProgram() => Assert.Equal("(2003, \"a\")", Program.Evaluate("(cell(3, 2), \"a\")").ToString());

    [Fact]
    public void AMapKernelComputesEachElement()
    {
        float[] input = [.. Enumerable.Range(0, 1_000_003).Select(i => (float)i)];
        float[] output = new float[input.Length];

        Program.GetMapKernel<float, float>("shade").Run(input, output, 0.5f);

        Assert.True(input.Select(x => x * 0.5f).SequenceEqual(output));
    }

    [Fact]
    public void AGridKernelIsRowMajor()
    {
        int[] output = new int[901 * 703];

        Program.GetGridKernel<int>("cell").Run(901, 703, output);

        Assert.True(Enumerable.Range(0, output.Length).Select(i => (i / 901 * 1000) + (i % 901)).SequenceEqual(output));
    }
}

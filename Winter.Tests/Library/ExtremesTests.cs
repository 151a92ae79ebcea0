using Winter.Tests.Gpu;

namespace Winter.Tests.Library;

/// <summary>Reduce kernels whose combining function is made of <c>min</c> and <c>max</c>.</summary>
public sealed class ExtremesTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        def same(float x) : x
        def lesser(float a, float b) : min(b, a)
        def twice(float x) : (x, x)
        def widen(tuple<float, float> a, tuple<float, float> b) : (lesser(a[0], b[0]), max(a[1], b[1]))
        """);

    [Theory]
    [InlineData("cpu")]
    [InlineData("simulator")]
    public void ANaNIsPassedOverWhereverItStands(string device)
    {
        var options = new KernelOptions { Device = device == "cpu" ? KernelDevice.Cpu : TestDevices.Named(device) };
        var greatest = Program.GetReduceKernel<float, float>("same", "max", options);
        var bounds = Program.GetReduceKernel<float, (float, float)>("twice", "widen", options);
        float[] numbers = [9, -3, .. Enumerable.Repeat(1f, 130)];

        Assert.All([0, 1, 2, 3, 64, numbers.Length], at =>
        {
            float[] input = [.. numbers[..at], float.NaN, .. numbers[at..]];
            Assert.Equal(9, greatest.Run(input, 0));
            Assert.Equal((-3, 9), bounds.Run(input, default));
        });
        Assert.Equal(float.NaN, greatest.Run([float.NaN, float.NaN], 0));
    }
}

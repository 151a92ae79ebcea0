using System.Numerics;
using Winter.Tests.Marshalling;

namespace Winter.Tests.Kernels;

public sealed class GenericKernelTests
{
    [Theory]
    [InlineData("f(x, gain) : x * gain", "float gain")]
    [InlineData("f(x, int n) : x * toFloat(n)", "int n")]
    [InlineData("f<T>(T x, varray<T> table, T k) : x * table[0] + k", "varray<float> table, float k")]
    [InlineData("f(float x, n, isOn) : isOn ? loop y = x for i in 0..n : y * x : x", "int n, bool isOn")]
    public void AUniformTakesTheTypeThatTheFunctionNeeds(string function, string uniforms) => Assert.Equal(
        uniforms, string.Join(", ", WinterProgram.Compile($"def {function}").GetMapKernel<float, float>("f").Uniforms));

    [Fact]
    public void EveryKindOfKernelMayBeGeneric()
    {
        var program = WinterProgram.Compile("""
            def scale(x, gain) : x * gain
            def plus(a, b) : a + b
            def zoomed(x, y, zoom) : (x + y) * zoom
            def start(orbit, seed) : orbit + toInt32(seed)
            def step(n, int size) : (n + 1, n % size)
            """);
        var (mapped, grid, bins, visits) = (new long[2], new double[2], new long[3], new long[2]);

        program.GetMapKernel<long, long>("scale").Run([1, 2], mapped, 3);
        program.GetGridKernel<double>("zoomed").Run(2, 1, grid, 0.5);
        program.GetHistogramKernel<int>("scale").Run([0, 1, 1], bins, 2);
        program.GetOrbitKernel("start", "step").Run(1, 3, visits, 1, 2);

        Assert.Equal([3, 6], mapped);
        Assert.Equal([0, 0.5], grid);
        Assert.Equal([1, 0, 2], bins);
        Assert.Equal([1, 2], visits);
        Assert.Equal(6f, program.GetReduceKernel<float, float>("scale", "plus").Run([1, 2], 0, 2));
    }

    [Fact]
    public void AStructOfTheHostsStandsForTheProgramsOwn()
    {
        var program = WinterProgram.Compile("""
            struct Particle { vector<float, 3> position, double mass, bool isAlive, uint8 kind }
            def weight(Particle p) : 10 * p.mass
            def force(p, gain) : weight(p) * gain
            def firstForce(ps) : force(ps[0], 1.0)
            """);
        Particle[] particles = [new(Vector3.One, 2, true, 0)];
        double[] forces = new double[1];

        program.GetMapKernel<Particle, double>("force").Run(particles, forces, 0.5);

        Assert.Equal([10], forces);
        Assert.Equal(20.0, program.Invoke("firstForce", particles));
    }

    [Fact]
    public void AMistakeInTheBodyIsReportedForTheLikeliestTypes()
    {
        var program = WinterProgram.Compile("def f(x, gain) : x * gain + true");

        var error = Assert.Throws<WinterCompileException>(() => program.GetMapKernel<float, float>("f"));

        Assert.Contains("float and bool", error.Message, StringComparison.Ordinal);
    }
}

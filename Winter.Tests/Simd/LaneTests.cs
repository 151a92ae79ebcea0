using System.Collections.Concurrent;
using System.Numerics;

namespace Winter.Tests.Simd;

public sealed class LaneTests
{
    private const int Length = 203;

    private static readonly int[] Indices = [.. Enumerable.Range(0, Length)];
    private static readonly KernelOptions OneThread = new() { Threads = 1 };

    [Fact]
    public void AnInactiveLaneNeverFaultsOrCallsTheHost()
    {
        var seen = new ConcurrentQueue<int>();
        var host = new WinterHost().WithFunction("note", (int n) => { seen.Enqueue(n); return n; });
        var program = WinterProgram.Compile(
            "def f(int i, varray<int> xs) : i % 3 != 1 ? -1 : i < length(xs) ? xs[i] / (i % 3) : note(i)", new WinterOptions { Host = host });
        int[] output = new int[Length];

        program.GetMapKernel<int, int>("f", OneThread).Run(Indices, output, Indices[..100]);

        Assert.Equal(Indices.Select(i => i % 3 == 1 ? i : -1), output);
        Assert.Equal(Indices.Where(i => i % 3 == 1 && i >= 100), seen);
    }

    [Fact]
    public void TheFaultIsThatOfTheFirstElementThoughALaterOneFaultsSooner()
    {
        var kernel = WinterProgram.Compile("def f(int i) : 1 / (i - 9) + [1, 2, 3]a[i]").GetMapKernel<int, int>("f");

        var fault = Assert.Throws<WinterRuntimeException>(() => kernel.Run(Indices, new int[Length]));

        Assert.Equal((FaultKind.IndexOutOfRange, 3L), (fault.Kind, fault.ElementIndex));
    }

    /// <summary>The lengths lie on both sides of each change of method: one permute, several, bytes, and a gather.</summary>
    [Theory]
    [InlineData("int", 1)]
    [InlineData("int", 1000)]
    [InlineData("int16", -3)]
    [InlineData("double", 1000)]
    public void ATableOfAnyLengthIsGathered(string type, int scale) => Assert.All([3, 8, 9, 17, 32, 33, 64, 65, 128, 129, 300, 512, 513], length =>
    {
        int[] table = [.. Enumerable.Range(0, length).Select(i => i * 37 % 251 * scale)];
        var program = WinterProgram.Compile($"array<{type}, {length}> T = [{string.Join(", ", table)}]a def f(int i) : toDouble(T[i])");
        int[] input = [.. Enumerable.Range(0, length).Reverse()];
        double[] output = new double[length];

        program.GetMapKernel<int, double>("f").Run(input, output);

        Assert.Equal(input.Select(i => (double)table[i]), output);
    });

    [Fact]
    public void NarrowElementsAreLoadedAndStoredSideBySide()
    {
        AssertMaps<sbyte, ushort>("def f(int8 n) : toUInt16(n) * 3", n => (ushort)((ushort)n * 3));
        AssertMaps<short, byte>("def f(int16 n) : toUInt8(toDouble(n) / 100.0)", n => (byte)Math.Clamp(n / 100, 0, 255));
        AssertMaps<byte, bool>("def f(uint8 n) : n > 130", n => n > 130);

        bool[] grid = new bool[37 * 11];
        WinterProgram.Compile("def f(int x, int y) : (loop n = x while n > y : n - 5) == y").GetGridKernel<bool>("f").Run(37, 11, grid);
        Assert.Equal(grid.Select((_, i) => i % 37 >= i / 37 && ((i % 37) - (i / 37)) % 5 == 0), grid);
    }

    [Fact]
    public void EveryNaNComesOutWithTheSameBits()
    {
        var program = WinterProgram.Compile("def f(float x) : -(x / x) + x def g(vector<float, 4> v) : -(v / v)");
        float[] input = [0, BitConverter.UInt32BitsToSingle(0x7FC12345), float.PositiveInfinity];
        float[] output = new float[input.Length];

        program.GetMapKernel<float, float>("f").Run(input, output);

        float[] all = [.. output, .. input.Select(program.GetFunction<Func<float, float>>("f")), program.GetFunction<Func<Vector4, Vector4>>("g")(default).W];
        Assert.All(all, value => Assert.Equal(BitConverter.SingleToInt32Bits(float.NaN), BitConverter.SingleToInt32Bits(value)));
    }

    private static void AssertMaps<TInput, TOutput>(string source, Func<TInput, TOutput> expected) where TInput : INumber<TInput>
    {
        TInput[] input = [.. Indices.Select(i => TInput.CreateTruncating(i * 321))];
        var output = new TOutput[Length];

        WinterProgram.Compile(source).GetMapKernel<TInput, TOutput>("f").Run(input, output);

        Assert.Equal(input.Select(expected), output);
    }
}

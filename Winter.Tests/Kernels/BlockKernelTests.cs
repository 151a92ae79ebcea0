using System.Numerics;
using Winter.Tests.Hosting;

namespace Winter.Tests.Kernels;

/// <summary>Streams that are processed block by block, with a state.</summary>
public sealed class BlockKernelTests
{
    private static readonly WinterProgram Program = WinterProgram.Compile("""
        struct Echo { varray<float> line, int at }
        def silence(int samples) : Echo(makeVArray(0.0f, samples), 0)
        def echo(Echo e, float x, float feedback) :
            let y = x + feedback * e.line[e.at]
            in (Echo(update(e.line, e.at, y), (e.at + 1) % toInt32(length(e.line))), y)
        def echoBlock(Echo first, varray<float> block, float feedback) :
            loop e = first, heard = block for i in 0..toInt32(length(block)) :
                let following, y = echo(e, block[i], feedback) in (following, update(heard, i, y))

        struct Fixed { array<float, 48000> line, int at }
        def quiet() : Fixed([0.0f]a48000, 0)
        def delay(Fixed f, float x) : (Fixed(update(f.line, f.at, x), (f.at + 1) % 48000), f.line[f.at] + x)

        def room() : (silence(9000), silence(11000), [[0.0f]a5000]a2, 0.0f)
        def reverb(tuple<Echo, Echo, array<array<float, 5000>, 2>, float> r, float x) :
            let
                first, a = echo(r[0], x, 0.5f)
                second, b = a > 0 ? echo(r[1], a, 0.25f) : (r[1], a)
                row = first.at % 2
                rows = update(r[2], row, update(r[2][row], second.at % 5000, b))
            in ((first, second, rows, 0.5f * (r[3] + b)), r[3] + rows[0][7])

        def zero() : 0
        def saw(int n, int period) : ((n + 1) % period, [toFloat(n), toFloat(-n)]v)
        def halve(int n, varray<int> block) :
            (n + toInt32(length(block)), map(\(int i) -> block[2 * i], 0..toInt32(length(block)) / 2))
        def divide(int n, int x) : (n + 1, n / x)
        def nans(int n, varray<float> block) : (n, map(\(float x) -> -x, block))

        TABLE = makeVArray(5, 100)
        def pair() : (makeVArray(0, 100), makeVArray(0, 100))
        def adopt(tuple<varray<int>, varray<int>> s, int choice, varray<int> given) :
            let
                a = choice == 1 ? TABLE : choice == 2 ? given : choice == 3 ? s[1] : update(s[0], 0, s[0][0] + 1)
            in ((a, s[1]), 100 * a[0] + s[1][0])
        def past() : [0, 0]va
        def previous(varray<int> last, varray<int> block) : (block, last)
        """);

    [Theory]
    [InlineData("echo")]
    [InlineData("echoBlock")]
    public void BlocksOfAnySizeMakeUpTheStream(string step)
    {
        const int Delay = 100;
        var kernel = Program.GetBlockKernel<float, float>("silence", step);
        float[] signal = [.. Enumerable.Range(0, 1000).Select(i => MathF.Sin(i))], expected = [.. signal];
        for (int i = Delay; i < expected.Length; i++)
        {
            expected[i] += 0.5f * expected[i - Delay];
        }

        var (state, other, done) = (kernel.Start(Delay), kernel.Start(Delay), 0);
        foreach (int size in new[] { 1, 0, 256, 43, 700 })
        {
            var block = signal.AsSpan(done, size);
            done += kernel.Run(state, block, block, 0.5f);
            kernel.Run(other, [9], new float[1], 2f);
        }

        Assert.Equal(expected, signal);
        Assert.Equal(expected[^Delay..], state.ToValue()["line"].As<float[]>());
    }

    [Fact]
    public void ALongDelayLineIsUpdatedInPlace()
    {
        var (echo, whole) = (Get("silence", "echo"), Get("silence", "echoBlock"));
        var (delay, reverb) = (Get("quiet", "delay"), Get("room", "reverb"));
        var (first, second, third, fourth) = (echo.Start(48_000), whole.Start(48_000), delay.Start(), reverb.Start());
        var (input, output) = (Enumerable.Range(0, 256).Select(i => MathF.Sin(i)).ToArray(), new float[256]);

        Assert.Equal(0, Allocation.Of(() => echo.Run(first, input, output, 0.5f)));
        Assert.Equal(0, Allocation.Of(() => delay.Run(third, input, output)));
        Assert.Equal(0, Allocation.Of(() => reverb.Run(fourth, input, output)));
        Assert.InRange(Allocation.Of(() => whole.Run(second, input, output, 0.5f)), 0, 1100);

        static BlockKernel<float, float> Get(string start, string step) =>
            Program.GetBlockKernel<float, float>(start, step);
    }

    [Fact]
    public void AKernelWithNoInputFillsItsOutput()
    {
        var kernel = Program.GetBlockKernel<Vector2>("zero", "saw");
        var (state, frames) = (kernel.Start(), new Vector2[2]);

        kernel.Run(state, frames, 3);
        kernel.Run(state, frames, 3);

        Assert.Equal([new(2, -2), new(0, 0)], frames);
    }

    [Fact]
    public void AFunctionOfABlockMayGiveAnyNumberOfSamples()
    {
        var kernel = Program.GetBlockKernel<int, int>("zero", "halve");
        var (state, output) = (kernel.Start(), new int[3]);

        Assert.Equal((2, 0), (kernel.Run(state, [1, 2, 3, 4, 6], output), kernel.Run(state, [2], output)));

        Assert.Equal([1, 3, 0], output);
        Assert.Equal(6, state.ToValue().As<int>());
        Assert.Throws<ArgumentException>(() => kernel.Run(state, new int[8], output));
    }

    [Fact]
    public void ANaNInABlockIsDotNetsOwn()
    {
        var (kernel, block) = (Program.GetBlockKernel<float, float>("zero", "nans"), new[] { float.NaN });

        kernel.Run(kernel.Start(), block, block);

        Assert.Equal(BitConverter.SingleToInt32Bits(float.NaN), BitConverter.SingleToInt32Bits(block[0]));
    }

    [Fact]
    public void AStateNeverChangesAnArrayThatItHasTakenFromElsewhere()
    {
        var kernel = Program.GetBlockKernel<int, int>("pair", "adopt");
        var (state, given, output) = (kernel.Start(), new[] { 7, 7 }, new int[1]);
        var before = state.ToValue();

        var seen = Array.ConvertAll([0, 1, 0, 1, 2, 0, 3, 0, 0], choice =>
        {
            kernel.Run(state, [choice], output, given);
            return output[0];
        });

        Assert.Equal([100, 500, 600, 500, 700, 800, 0, 100, 200], seen);
        Assert.Equal((7, 0), (given[0], before[0][0].As<int>()));
    }

    [Fact]
    public void AStateMayKeepTheInput()
    {
        var kernel = Program.GetBlockKernel<int, int>("past", "previous");
        var (state, output) = (kernel.Start(), new int[2]);

        kernel.Run(state, [1, 2], output);
        kernel.Run(state, [3, 4], output);

        Assert.Equal([1, 2], output);
    }

    [Fact]
    public void AFaultEndsTheStreamButABadArgumentDoesNot()
    {
        var kernel = Program.GetBlockKernel<int, int>("zero", "divide");
        var (state, output) = (kernel.Start(), new int[2]);

        Assert.Throws<ArgumentException>(() => kernel.Run(state, [1, 1, 1], output));
        Assert.Throws<OperationCanceledException>(() => kernel.Run(state, [1], output, new CancellationToken(true)));
        Assert.Throws<ArgumentException>(
            () => Program.GetBlockKernel<int, int>("zero", "halve").Run(state, [1], output));
        Assert.Throws<WinterRuntimeException>(() => kernel.Run(state, [1, 0], output));
        Assert.Throws<InvalidOperationException>(() => kernel.Run(state, [1], output));
        Assert.Equal(1, kernel.Run(kernel.Start(), [1], output));
        Assert.Throws<WinterCompileException>(() => Program.GetBlockKernel<float, int>("zero", "divide"));
    }
}

namespace Winter.Tests.Hosting;

/// <summary>An array that Winter can still see never changes, whoever holds it.</summary>
public sealed class ArrayLifetimeTests
{
    private readonly WinterProgram program;
    private Func<int, int> kept = _ => 0;

    public ArrayLifetimeTests() => program = WinterProgram.Compile(
        """
        def give(varray<int> xs) !noinline : keep(\(int i) -> xs[i])
        def giveEach(int n, varray<int> xs) : give(xs) + n
        def giveAndUpdate(int n) : let xs = makeVArray(1, n) in update(xs, give(xs), 9)[0]
        def giveTo(varray<int> xs, function<function<int, int>, int> taker) : taker(\(int i) -> xs[i])
        def mirror(int x, int y, varray<int> xs) : xs[length(xs) - 1 - x]
        def reversed(int i, varray<int> xs) : mirror(i, 0, xs)
        """,
        new WinterOptions { Host = new WinterHost().WithFunction("keep", Keep) });

    [Fact]
    public void AnUpdateLeavesAloneWhatTheHostHasKept()
    {
        Assert.Equal(9, program.GetFunction<Func<int, int>>("giveAndUpdate")(3));
        Assert.Equal(1, kept(0));
    }

    [Fact]
    public void TheHostsArrayIsCopiedIfAClosureMayOutliveTheCall()
    {
        Action<int[]>[] calls =
        [
            xs => program.GetFunction<Func<int[], int>>("give")(xs),
            xs => program.Invoke("give", xs),
            xs => program.GetMapKernel<int, int>("giveEach").Run([0], new int[1], xs),
            xs => program.GetFunction<Func<int[], Func<Func<int, int>, int>, int>>("giveTo")(xs, Keep),
        ];

        Assert.All(calls, call =>
        {
            int[] mine = [1, 2];
            call(mine);
            mine[0] = 9;
            Assert.Equal(1, kept(0));
        });
    }

    [Fact]
    public void AUniformMayBeTheOutputToo()
    {
        int[] indices = [.. Enumerable.Range(0, 500)];
        int[] numbers = [.. indices];

        program.GetMapKernel<int, int>("reversed").Run(indices, numbers, numbers);
        Assert.Equal(indices.Reverse(), numbers);

        program.GetGridKernel<int>("mirror").Run(numbers.Length, 1, numbers, numbers);
        Assert.Equal(indices, numbers);
    }

    private int Keep(Func<int, int> closure)
    {
        kept = closure;
        return 0;
    }
}

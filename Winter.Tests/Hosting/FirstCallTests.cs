namespace Winter.Tests.Hosting;

/// <summary>The first <c>Invoke</c> is interpreted, unless compiling would be quicker.</summary>
public sealed class FirstCallTests
{
    private const int Length = 6000;

    [Theory]
    [InlineData(1, false)]
    [InlineData(1000, true)]
    public void ALongFunctionIsCompiledForItsFirstCallOnlyIfThatRepeatsMuchOfIt(int turns, bool isCompiled)
    {
        string lets = string.Concat(Enumerable.Range(0, Length).Select(i => $"a{i + 1} = a{i} * 3 + {i} "));
        var program = WinterProgram.Compile($"def f(int n) : loop int a0 = n for i in 0..n : let {lets} in a{Length}");
        int expected = Enumerable.Range(0, turns * Length).Aggregate(turns, (a, i) => (a * 3) + (i % Length));

        object? first = program.Invoke("f", turns);
        long before = GC.GetAllocatedBytesForCurrentThread();
        object? second = program.Invoke("f", turns);
        bool secondCompiles = GC.GetAllocatedBytesForCurrentThread() - before > 100 * Length;

        Assert.Equal([expected, expected], [first, second]);
        Assert.NotEqual(isCompiled, secondCompiles);
    }
}

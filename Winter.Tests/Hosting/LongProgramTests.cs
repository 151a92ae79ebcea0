namespace Winter.Tests.Hosting;

/// <summary>Programs that are long, not deep, compile and run on a thread with a small stack.</summary>
public sealed class LongProgramTests
{
    [Fact]
    public void ASumOfFiftyThousandTerms() =>
        AssertRuns($"def f(int x) : {Join(50_000, " + ", _ => "x")}", x => 50_000 * x);

    [Fact]
    public void ThreeThousandElseIfs() =>
        AssertRuns(
            $"def f(int x) : {Join(3000, " ", i => $"if x == {i} then {i * 7} else")} -1", x => x < 3000 ? x * 7 : -1);

    [Fact]
    public void FiveThousandBindings() => AssertRuns(
        $"def f(int x) : let v0 = x {Join(5000, " ", i => $"v{i + 1} = v{i} * 3 + {i}")} in v5000",
        x => Enumerable.Range(0, 5000).Aggregate(x, (v, i) => (v * 3) + i));

    [Fact]
    public void TwentyThousandBindingsThatAreAllReadTwice() => AssertRuns(
        $"def f(int x) : let {Join(20_000, " ", i => $"v{i} = x + {i}")} "
            + $"in ({Join(20_000, " ^ ", i => $"v{i}")}) * ({Join(20_000, " + ", i => $"v{i}")})",
        x => Enumerable.Range(x, 20_000).Aggregate((a, b) => a ^ b)
            * Enumerable.Range(x, 20_000).Aggregate((a, b) => a + b));

    [Fact]
    public void ThousandsOfBindingsThatAreReadAlongAChainOfElseIfs() => AssertRuns(
        $"def f(int x) : let {Join(3000, " ", i => $"v{i} = x * {i}")} "
            + $"in {Join(3000, " ", i => $"if x == {i} then v{i} ^ v{(i + 1) % 3000} else")} -1",
        x => x < 3000 ? (x * x) ^ (x * ((x + 1) % 3000)) : -1);

    [Fact]
    public void ThreeThousandFunctionsThatTailCallOneAnother() => AssertRuns(
        Join(3000, " ", i => $"def g{i}(int n) int : n == 0 ? {i} : g{(i + 1) % 3000}(n - 1)")
            + " def f(int x) : g0(x)",
        x => x % 3000);

    [Fact]
    public void NineThousandParameters() => AssertRuns(
        $"def g({Join(9000, ", ", i => $"int p{i}")}) !noinline : p0 - p8999 * 3 "
            + $"def f(int x) : g({Join(9000, ", ", i => i % 2 == 0 ? "x" : "1")})",
        x => x - 3);

    [Fact]
    public void ATableOfAHundredThousandElements() =>
        AssertRuns($"TABLE = [{Join(100_000, ", ", i => $"{i * 3}")}]a def f(int x) : TABLE[x]", x => x * 3);

    [Fact]
    public void TwelveFunctionsThatEachCallTheLastFourTimes() => AssertRuns(
        "def f0(int x) : x + 1  def f(int x) : f11(x) "
            + Join(11, " ", i => $"def f{i + 1}(int x) : f{i}(f{i}(f{i}(f{i}(x))))"),
        x => x + (1 << 22));

    [Theory]
    [InlineData("a sum of terms")]
    [InlineData("bindings, then a sum of terms")]
    [InlineData("a chain, then its sum")]
    [InlineData("a series")]
    [InlineData("a running choice")]
    public void WhatNeedsFewValuesAtOnceAllocatesNothingAndStaysInLanes(string shape)
    {
        const int Count = 1500;
        string body = shape switch
        {
            "a sum of terms" => Join(Count, " + ", i => $"(x ^ {i}) * (x * x)"),
            "bindings, then a sum of terms" =>
                $"let {Join(Count, " ", i => $"v{i} = x ^ {i}")} in {Join(Count, " + ", i => $"v{i} * {i}")}",
            "a chain, then its sum" => $"let v0 = x {Join(Count, " ", i => $"v{i + 1} = (v{i} * 3 + x) ^ {i}")} "
                + $"in {Join(Count, " + ", i => $"v{i} * {i}")}",
            "a series" => "let t0 = x s0 = x "
                + $"{Join(Count, " ", i => $"t{i + 1} = t{i} * x + {i} s{i + 1} = s{i} + t{i + 1}")} in s{Count}",
            _ => $"let m0 = x {Join(Count, " ", i => $"d{i} = (x ^ {i}) * 77")} "
                + $"{Join(Count, " ", i => $"m{i + 1} = d{i} < m{i} ? d{i} - m{i} : m{i} + 1")} in m{Count}",
        };
        var program = WinterProgram.Compile($"def f(int x) : {body}");
        var function = program.GetFunction<Func<int, int>>("f");

        Assert.Equal(program.Evaluate("f(12345)").ToObject(), function(12345));
        Assert.Equal(0, Allocation.Of(() => function(12345)));
        Assert.Empty(program.GetMapKernel<int, int>("f").Report.Fallbacks);
    }

    private static string Join(int count, string separator, Func<int, string> item) =>
        string.Join(separator, Enumerable.Range(0, count).Select(item));

    private static void AssertRuns(string source, Func<int, int> expected) => SmallStack.Run(() =>
    {
        var program = WinterProgram.Compile(source);
        int[] input = [0, 1, 1500, 2999, 99_999];
        int[] output = new int[input.Length];

        program.GetMapKernel<int, int>("f", new KernelOptions { Threads = 1 }).Run(input, output);

        Assert.Equal(input.Select(expected), input.Select(program.GetFunction<Func<int, int>>("f")));
        Assert.Equal(input.Select(expected), output);
    });
}

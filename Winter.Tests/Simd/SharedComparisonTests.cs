namespace Winter.Tests.Simd;

/// <summary>
/// Under AVX-512, the .NET 10 JIT keeps a comparison that is made again later in a mask register, and loses it if two
/// paths that meet have those registers in different orders. These programs repeat a few comparisons in many orders.
/// </summary>
public sealed class SharedComparisonTests
{
    /// <summary>The order of the registers is the JIT's choice, and few programs meet the fault.</summary>
    private const int Programs = 300;

    private static readonly string[] Comparisons = ["x < 1", "y < 2", "x < y", "y == 3", "x != 2"];

    /// <summary>A conversion compares too, to find NaN.</summary>
    private static readonly string[] Integers = ["Int32", "UInt32", "Int64", "UInt64", "Int16", "UInt8"];

    [Fact]
    public void LanesAgreeWithSingleCalls() => Assert.All(Enumerable.Range(0, Programs), seed =>
    {
        var random = new Random(seed);
        string source = Generate(random);
        var program = WinterProgram.Compile(source);
        var single = program.GetFunction<Func<double, double, bool, double>>("f");
        var kernel = program.GetMapKernel<double, double, double>("f");
        double[] xs = random.GetItems([0.0, 1, 2, 3], 200), ys = random.GetItems([0.0, 1, 2, 3], 200);
        double[] output = new double[xs.Length];

        foreach (bool uniform in (ReadOnlySpan<bool>)[false, true])
        {
            kernel.Run(xs, ys, output, uniform);
            Assert.True(xs.Zip(ys, (x, y) => single(x, y, uniform)).SequenceEqual(output), source);
        }
    });

    private static string Generate(Random random)
    {
        string[] tests = random.GetItems(Comparisons, 3);
        string real = Pick("Float", "Double");
        int extra = random.Next(2) * 6;
        return $"""
            def f(double a, double b, bool uniform) double : let
                x = to{real}(a)
                y = to{real}(b)
                w = {Pick("x", Steps("x"))}
                z = {Pick("uniform", "uniform", "x + y < 4")} ? {Steps("w")} : {Pick(Steps("y"), Steps("y"), "w")}
                in toDouble({Steps("z")} + w)
            """;

        string Pick(params string[] choices) => choices[random.Next(choices.Length)];

        string Steps(string input)
        {
            random.Shuffle(tests);
            return tests.Aggregate(input, (inner, test) => random.Next(6 + extra) switch
            {
                0 or > 5 => $"{inner} * 3 + to{real}(to{Pick(Integers)}({Pick("x", "y")}))",
                1 => $"(sin({inner}) + ({test} ? x : y))",
                2 => $"(loop s = {inner} for i in 0..20 : {test} ? s + 1 : s * 0.5)",
                _ => $"(let v = {inner} in {test} ? v * {random.Next(2, 9)} : v + {random.Next(2, 9)})",
            });
        }
    }
}

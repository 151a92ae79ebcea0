using Winter.Bench.Harness;
using Winter.Bench.Races;
using Winter.Diagnostics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Bench.Workloads;

/// <summary>Winter against itself, on a small and a large job.</summary>
internal static class Scaling
{
    public const string Small = "small";
    public const string Large = "large";

    private const string Caller = "def main(double x) : curve7(x) + 2.0 * x\n";

    private static readonly string Parsed = string.Concat(Enumerable.Repeat(Race.Read("RayMarch.win"), 50));

    public static int ParsedCharacters => Parsed.Length;

    /// <summary>
    /// A script that defines the one function it needs, against one that finds it among 200 in a library.
    /// </summary>
    public static Workload Library { get; } = new("library", () =>
    {
        var options = new WinterOptions { Library = WinterProgram.Compile(Curves(0, 200)) };
        return [FirstResult(Small, Curves(7, 1) + Caller), FirstResult(Large, Caller, options)];
    });

    public static Workload Parsing { get; } = new("parsing", () => [new(Contender.Winter, Parse)]);

    /// <summary>
    /// Compiles 200 functions ten times and 2,000 once, all of them used, as far as a result. One small program alone
    /// could fall between two garbage collections, and so escape its share of them.
    /// </summary>
    public static Workload Source { get; } = OfTwoSizes(
        "source-size", () => [TenTimes(FirstResult(Small, SumOfCurves(200))), FirstResult(Large, SumOfCurves(2000))]);

    /// <summary>Compiles a function of 1,000 bindings ten times, and one of 10,000 once.</summary>
    public static Workload Bindings { get; } =
        OfTwoSizes("let-size", () => [TenTimes(FirstResult(Small, Lets(1000))), FirstResult(Large, Lets(10_000))]);

    /// <summary>A function of 500 operations called ten times as often as one of 5,000.</summary>
    public static Workload LargeCall { get; } =
        OfTwoSizes("5000-operations-call", () => [CallsOf(Small, 500, 1000), CallsOf(Large, 5000, 100)]);

    public static Workload LargeKernel { get; } =
        OfTwoSizes("5000-operations-kernel", () => [KernelOf(Small, 500, 10_240), KernelOf(Large, 5000, 1024)]);

    public static Workload KernelRun { get; } =
        OfTwoSizes("kernel-run", () => [KernelOf(Small, 5, 1000), KernelOf(Large, 5, 100_000)]);

    private static Workload OfTwoSizes(string name, Func<Contender[]> prepare) =>
        new(name, prepare) { HasOneAnswer = false };

    private static int[] Parse() =>
        [SyntaxParser.ParseFile(new SourceText("parsed", Parsed), new DiagnosticBag()).Definitions.Length];

    private static string Curves(int first, int count) => string.Concat(Enumerable.Range(first, count).Select(n =>
        $"def curve{n}(double x) : let t = x * {n}.5 + 1.0 in "
        + $"if t > 3.0 then t / (1.0 + x * x) else t * t - {n}.25\n"));

    private static string Lets(int count)
    {
        var bindings = Enumerable.Range(0, count).Select(n => $"x{n + 1} = x{n} * 0.75 + {n}.5\n");
        return $"def main(double x0) : let {string.Concat(bindings)} in x{count}";
    }

    private static string SumOfCurves(int count)
    {
        var terms = Enumerable.Range(0, count).Select(n => $"curve{n}(x)");
        return $"{Curves(0, count)}def main(double x) : {string.Join(" + ", terms)}";
    }

    /// <summary>Each binding is five operations on the two before it, and the values stay near one.</summary>
    private static WinterProgram Chain(int operations)
    {
        var bindings = Enumerable.Range(2, operations / 5)
            .Select(n => $"v{n} = v{n - 1} * 0.5 + v{n - 2} * 0.{n}1 * 0.5 + 0.25\n");
        return WinterProgram.Compile(
            $"def f(float v0) : let v1 = v0 * 0.5 {string.Concat(bindings)}in v{(operations / 5) + 1}");
    }

    private static Contender TenTimes(Contender once) =>
        once with { Run = () => Enumerable.Range(0, 10).Select(_ => once.Run()).ToList()[^1] };

    private static Contender FirstResult(string name, string source, WinterOptions? options = null) =>
        new(name, () =>
        {
            var main = WinterProgram.Compile(source, options).GetFunction<Func<double, double>>("main");
            return new[] { main(1.5) };
        });

    private static Contender CallsOf(string name, int operations, int count)
    {
        var function = Chain(operations).GetFunction<Func<float, float>>("f");
        return Script.Filling<float>(name, count, output =>
        {
            // Each call waits for the one before, or the processor would overlap the short ones.
            float value = 1;
            for (int i = 0; i < output.Length; i++)
            {
                output[i] = value = function(value);
            }
        });
    }

    private static Contender KernelOf(string name, int operations, int count) =>
        Script.Map<float, float>(Chain(operations), "f", Inputs.Between<float>(count, 0, 1)) with { Name = name };
}

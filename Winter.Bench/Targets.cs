using System.Runtime.Intrinsics.X86;
using Winter.Bench.Harness;
using Winter.Bench.Races;
using Winter.Bench.Workloads;
using static Winter.Bench.Target;

namespace Winter.Bench;

/// <summary>The project's speed targets. Each is a ratio within one run, or a count of bytes.</summary>
internal static class Targets
{
    public static IEnumerable<Target> Of(Results results) => OfRaces(results)
        .Concat(OfKernels(results))
        .Concat(OfCalls(results))
        .Concat(OfRules(results))
        .Concat(OfCompiling(results))
        .Where(target => !double.IsNaN(target.Value));

    private static IEnumerable<Target> OfRaces(Results results)
    {
        double[] byDefault = Speedups(Contender.Ispc), contracted = Speedups(Contender.Ispc, Contender.Contracted);
        yield return AtLeast(1, "Geometric mean of the kernels against ISPC", Results.GeometricMean(byDefault));
        yield return AtLeast(0.6, "The worst kernel against ISPC", byDefault.Min());
        yield return AtLeast(1.2, "Contracted, geometric mean against ISPC", Results.GeometricMean(contracted));
        yield return AtLeast(0.85, "Contracted, the worst kernel against ISPC", contracted.Min());
        yield return AtLeast(1, "The worst kernel against plain C#", Speedups(Contender.Plain).Min());

        bool isWide = Avx512F.IsSupported;
        double mandelbrot = results.Speedup("mandelbrot-float");
        yield return AtLeast(isWide ? 15 : 10, "`mandelbrot-float` against plain C#", mandelbrot);
        yield return AtLeast(isWide ? 8 : 4, "`flame` against plain C#", results.Speedup("flame"));
        foreach (string name in RaceCatalog.Kernels)
        {
            double overVectors = results.Speedup(name, Contender.Vectors);
            yield return AtLeast(1.5, $"`{name}` against hand-written `Vector<T>`", overVectors);
        }

        foreach (string name in RaceCatalog.Kernels)
        {
            int cores = Environment.ProcessorCount;
            double speedup = results.Speedup(name, Contender.Winter, Contender.AllCores);
            yield return AtLeast(0.9, $"`{name}`, each of {cores} cores against one alone", speedup / cores);
        }

        // ISPC does the same work in vectors, and a call of it costs a few nanoseconds.
        double overhead = results.Time("small-block") - results.Time("small-block", Contender.Ispc);
        yield return AtMostNanoseconds(100, "`small-block`, time beyond ISPC's", overhead);
        yield return AtMostBytes(0, "`small-block`, allocation", results.Bytes("small-block"));

        double[] Speedups(string over, string of = Contender.Winter) =>
            [.. RaceCatalog.Kernels.Select(name => results.Speedup(name, over, of))];
    }

    private static IEnumerable<Target> OfKernels(Results results)
    {
        string[] maths = [.. NamesOf(MathsFunctions.All)];
        var byCalls = maths.Select(name => results.Speedup(name, MathsFunctions.SystemMath, MathsFunctions.Calls));
        var inLanes = maths.Select(name => results.Speedup(name, MathsFunctions.Tensors));
        yield return AtLeast(1, "The worst maths function, by calls, against System.Math", byCalls.Min());
        yield return AtLeast(1, "The worst maths function, in lanes, against TensorPrimitives", inLanes.Min());

        string run = Scaling.KernelRun.Name;
        double added = results.Bytes(run, Scaling.Large) - results.Bytes(run, Scaling.Small);
        yield return AtMostBytes(0, "Allocation that a hundred times the elements add to a run", added);
    }

    private static IEnumerable<Target> OfCalls(Results results)
    {
        foreach (string name in NamesOf(Catalog.Calls))
        {
            yield return AtMost(1.1, $"`{name}`, time against a C# delegate", 1 / results.Speedup(name));
        }

        double allocated = Catalog.Calls.Except([TextScript.Workload]).Sum(workload => results.Bytes(workload.Name));
        yield return AtMostBytes(0, "Allocation of the numeric calls", allocated);
        foreach (string name in NamesOf(Scaling.LargeCall, Scaling.LargeKernel))
        {
            yield return AtMost(1.3, $"`{name}`, cost per operation against a small one", Growth(results, name));
        }
    }

    private static IEnumerable<Target> OfRules(Results results)
    {
        var (table, rule) = (Rules.Columns.Name, Rules.Objects.Name);
        string[] peers = [Rules.Expresso, Rules.Flee, Rules.NCalc, Rules.Jint];
        yield return AtLeast(
            10, $"`{table}` against the best other engine", peers.Min(peer => results.Speedup(table, peer)));
        yield return AtMost(1.2, $"`{rule}`, time against a C# delegate", 1 / results.Speedup(rule));
        yield return AtMostBytes(0, $"`{rule}`, allocation", results.Bytes(rule));
    }

    private static IEnumerable<Target> OfCompiling(Results results)
    {
        string first = Formula.FirstResult.Name;
        double byDelegate = results.Time(first) / results.Time(first, Formula.Trees);
        double byInvoke = results.Time(first, Formula.Invoked) / results.Time(first, Formula.Trees);
        double overRoslyn = results.Speedup(first, Formula.Roslyn);
        yield return AtMost(3, "Text to first result by a delegate, time against `Expression.Compile`", byDelegate);
        yield return AtMost(3, "The same by `Invoke`", byInvoke);
        yield return AtLeast(30, "Text to first result against Roslyn scripting", overRoslyn);

        double library = Growth(results, Scaling.Library.Name);
        yield return AtMost(2, "A script over a 200-function library, time against the script alone", library);

        double parsing = results.Bytes(Scaling.Parsing.Name) / Scaling.ParsedCharacters;
        yield return AtMostBytes(200, "Parsing, allocation per character", parsing);

        string source = Scaling.Source.Name;
        double memory = 10 * results.Bytes(source, Scaling.Large) / results.Bytes(source, Scaling.Small);
        yield return AtMost(12, "Ten times the source, compile time", 10 * Growth(results, source));
        yield return AtMost(12, "Ten times the source, memory", memory);
    }

    private static IEnumerable<string> NamesOf(params Workload[] workloads) =>
        workloads.Select(workload => workload.Name);

    private static double Growth(Results results, string workload) =>
        results.Time(workload, Scaling.Large) / results.Time(workload, Scaling.Small);
}

using System.Runtime.Intrinsics.X86;
using Winter.Bench.Harness;
using Winter.Bench.Workloads;
using static Winter.Bench.Target;

namespace Winter.Bench;

/// <summary>The project's speed targets. Each is a ratio within one run, or a count of bytes.</summary>
internal static class Targets
{
    public static IEnumerable<Target> Of(Results results) => OfKernels(results)
        .Concat(OfCalls(results))
        .Concat(OfCompiling(results))
        .Where(target => !double.IsNaN(target.Value));

    private static IEnumerable<Target> OfKernels(Results results)
    {
        double mandelbrot = results.Speedup(Mandelbrot.Float.Name);
        yield return AtLeast(Avx512F.IsSupported ? 15 : 10, "Float Mandelbrot against plain C#", mandelbrot);

        double[] speedups = [.. Catalog.Kernels.Select(workload => results.Speedup(workload.Name))];
        yield return AtLeast(8, "Geometric mean of the kernels against plain C#", Math.Exp(speedups.Average(Math.Log)));
        yield return AtLeast(3, "The slowest of the kernels against plain C#", speedups.Aggregate(Math.Min));
        foreach (string name in NamesOf(Mandelbrot.Float, Mandelbrot.Double, BlackScholes.Workload))
        {
            double speedup = results.Speedup(name, Contender.Vectors);
            yield return AtLeast(1.5, $"`{name}` against hand-written `Vector<T>`", speedup);
        }

        foreach (string name in NamesOf(MathsKernels.All))
        {
            double bound = name.EndsWith("float", StringComparison.Ordinal) ? 5 : 2.5;
            yield return AtLeast(bound, $"`{name}` against a C# loop", results.Speedup(name));
        }

        foreach (string name in NamesOf(Mandelbrot.Float, RayMarch.Workload))
        {
            double speedup = results.Time(name) / results.Time(name, Contender.TwoThreads);
            yield return AtLeast(1.8, $"`{name}`, two threads against one", speedup);
        }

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

using System.Runtime.Intrinsics.X86;
using Winter.Bench.Harness;
using Winter.Bench.Workloads;

namespace Winter.Bench;

/// <summary>A figure that the project aims to keep at or above, or at or below, a bound.</summary>
internal sealed record Target(string Measure, double Value, double Bound, bool IsCeiling = false, string Unit = "x")
{
    public bool IsMet => IsCeiling ? Value <= Bound : Value >= Bound;
}

/// <summary>The project's speed targets. Each is a ratio within one run, or a count of bytes.</summary>
internal static class Targets
{
    public static IEnumerable<Target> Of(Results results) =>
        OfKernels(results).Concat(OfCalls(results)).Concat(OfCompiling(results)).Where(target => !double.IsNaN(target.Value));

    private static IEnumerable<Target> OfKernels(Results results)
    {
        double[] speedups = [.. Catalog.Kernels.Select(workload => results.Speedup(workload.Name))];
        yield return new("Float Mandelbrot against plain C#", results.Speedup(Mandelbrot.Float.Name), Avx512F.IsSupported ? 15 : 10);
        yield return new("Geometric mean of the kernels against plain C#", Math.Exp(speedups.Average(Math.Log)), 8);
        yield return new("The slowest of the kernels against plain C#", speedups.Aggregate(Math.Min), 3);
        foreach (var workload in new[] { Mandelbrot.Float, Mandelbrot.Double, BlackScholes.Workload })
        {
            yield return new($"`{workload.Name}` against hand-written `Vector<T>`", results.Speedup(workload.Name, Contender.Vectors), 1.5);
        }

        foreach (var workload in MathsKernels.All)
        {
            yield return new($"`{workload.Name}` against a C# loop", results.Speedup(workload.Name), workload.Name.EndsWith("float", StringComparison.Ordinal) ? 5 : 2.5);
        }

        foreach (string name in new[] { Mandelbrot.Float.Name, RayMarch.Workload.Name })
        {
            yield return new($"`{name}`, two threads against one", 1 / results.Speedup(name, Contender.TwoThreads), 1.8);
        }

        string sizes = Scaling.KernelRun.Name;
        yield return new("Allocation that a hundred times the elements add to a run", results.Bytes(sizes, Scaling.Large) - results.Bytes(sizes, Scaling.Small), 0, true, " B");
    }

    private static IEnumerable<Target> OfCalls(Results results)
    {
        foreach (var workload in Catalog.Calls)
        {
            yield return new($"`{workload.Name}`, time against a C# delegate", 1 / results.Speedup(workload.Name), 1.1, true);
        }

        yield return new("Allocation of the numeric calls", Catalog.Calls.Except([TextScript.Workload]).Sum(w => results.Bytes(w.Name)), 0, true, " B");
        foreach (var workload in new[] { Scaling.LargeCall, Scaling.LargeKernel })
        {
            yield return new($"`{workload.Name}`, cost per operation against a small one", Growth(results, workload), 1.3, true);
        }
    }

    private static IEnumerable<Target> OfCompiling(Results results)
    {
        string first = Formula.FirstResult.Name;
        yield return new("Text to first result by a delegate, time against `Expression.Compile`", 1 / results.Speedup(first, Formula.Trees), 3, true);
        yield return new("The same by `Invoke`", results.Time(first, Formula.Invoked) / results.Time(first, Formula.Trees), 3, true);
        yield return new("Text to first result against Roslyn scripting", results.Speedup(first, Formula.Roslyn), 30);
        yield return new("A script over a 200-function library, time against the script alone", Growth(results, Scaling.Library), 2, true);
        yield return new("Parsing, allocation per character", results.Bytes(Scaling.Parsing.Name) / Scaling.ParsedCharacters, 200, true, " B");
        string source = Scaling.Source.Name;
        yield return new("Ten times the source, compile time", Growth(results, Scaling.Source), 12, true);
        yield return new("Ten times the source, memory", results.Bytes(source, Scaling.Large) / results.Bytes(source, Scaling.Small), 12, true);
    }

    private static double Growth(Results results, Workload workload) =>
        results.Time(workload.Name, Scaling.Large) / results.Time(workload.Name, Scaling.Small);
}

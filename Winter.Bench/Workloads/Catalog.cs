using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>Every workload, in the order of the table.</summary>
internal static class Catalog
{
    public static Workload[] Kernels { get; } =
    [
        Mandelbrot.Float, Mandelbrot.Double, Newton.Workload, BlackScholes.Workload,
        Perlin.Workload, RayMarch.Workload, Flame.Workload, IntegerHash.Workload,
    ];

    public static Workload[] Calls { get; } = [Formula.Call, Formula.MathsCall, Matrices.Workload, TextScript.Workload];

    public static Workload[] All { get; } =
    [
        .. Kernels, UnevenLoops.Primes, UnevenLoops.Escapes, .. MathsKernels.All, .. Calls, Formula.FirstResult,
        Scaling.Library, Scaling.Parsing, Scaling.Source, Scaling.LargeCall, Scaling.LargeKernel, Scaling.KernelRun,
    ];
}

using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>Every workload that is not a race, in the order of the table.</summary>
internal static class Catalog
{
    public static Workload[] Calls { get; } = [Formula.Call, Formula.MathsCall, Matrices.Workload, TextScript.Workload];

    public static Workload[] All { get; } =
    [
        .. Calls, Formula.FirstResult, Rules.Columns, Rules.Objects,
        Scaling.Library, Scaling.Parsing, Scaling.Source, Scaling.Bindings,
        Scaling.LargeCall, Scaling.LargeKernel, Scaling.KernelRun,
    ];
}

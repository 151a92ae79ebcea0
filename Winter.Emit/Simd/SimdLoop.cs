using Winter.Passes;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Compiles the work of a <see cref="LaneLoop"/>.</summary>
internal static class SimdLoop
{
    /// <summary>A gather is slower than scalar loads, and takes about this much other work to make up for.</summary>
    private const int CostOfGather = 20;

    public static RangeRunner? Compile(KernelPlan plan, Metering metering, int scalarCost)
    {
        var kernel = SimdKernel.Compile(plan, metering);
        return kernel.Notes.Any(note => note.IsFallback) || kernel.Notes.Count * CostOfGather > scalarCost
            ? null
            : kernel.Run;
    }
}

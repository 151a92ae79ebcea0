using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using Winter.Ir;

namespace Winter.Gpu.Drivers;

/// <summary>
/// The reductions that ILGPU.Algorithms may do. It combines in whatever order threads finish, which changes a float sum
/// and any function that does not commute. So it gets only integer sums, minima and maxima.
/// </summary>
internal static class IntegerReduction
{
    public static ulong? TryRun(Accelerator accelerator, Op op, IrType type, ArrayView<byte> source, int count)
    {
        return (op, type.Kind) switch
        {
            (_, Kind.I64 or Kind.U64) when accelerator is CLAccelerator { Capabilities.Int64_Atomics: false } => null,

            // Sums are unsigned, since signed overflow is undefined in OpenCL C.
            (Op.Add, Kind.I32 or Kind.U32) => Reduce<uint, AddUInt32>(),
            (Op.Add, Kind.I64 or Kind.U64) => Reduce<ulong, AddUInt64>(),
            (Op.Min, Kind.I32) => (ulong)Reduce<int, MinInt32>(),
            (Op.Min, Kind.I64) => (ulong)Reduce<long, MinInt64>(),
            (Op.Max, Kind.I32) => (ulong)Reduce<int, MaxInt32>(),
            (Op.Max, Kind.I64) => (ulong)Reduce<long, MaxInt64>(),
            _ => null,
        };

        T Reduce<T, TOperation>()
            where T : unmanaged
            where TOperation : struct, IScanReduceOperation<T> =>
            accelerator.Reduce<T, TOperation>(accelerator.DefaultStream, source.Cast<T>().SubView(0, count));
    }
}

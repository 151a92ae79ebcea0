using System.Numerics;
using ILGPU;
using ILGPU.Algorithms;
using ILGPU.Algorithms.ScanReduceOperations;
using ILGPU.Runtime;
using Winter.Ir;

namespace Winter.Gpu.Drivers;

/// <summary>
/// The reductions that ILGPU.Algorithms may do. It combines in whatever order threads finish, which changes a float sum
/// and any function that does not commute. So it gets only integer sums, minima and maxima.
/// </summary>
internal sealed class IntegerReductions(Accelerator accelerator)
{
    /// <summary>
    /// The kernels of each operation, which ILGPU would compile again after each collection. They are null if the
    /// device has refused them: OpenCL makes 64-bit atomics and the functions of a work group optional.
    /// </summary>
    private readonly Dictionary<Type, Delegate?> kernels = [];

    public ulong? TryRun(Op op, IrType type, ArrayView<byte> source, int count) => (op, type.Kind) switch
    {
        // Sums are unsigned, since signed overflow is undefined in OpenCL C.
        (Op.Add, Kind.I32 or Kind.U32) => TryRun<uint, AddUInt32>(source, count),
        (Op.Add, Kind.I64 or Kind.U64) => TryRun<ulong, AddUInt64>(source, count),
        (Op.Min, Kind.I32) => TryRun<int, MinInt32>(source, count),
        (Op.Min, Kind.I64) => TryRun<long, MinInt64>(source, count),
        (Op.Max, Kind.I32) => TryRun<int, MaxInt32>(source, count),
        (Op.Max, Kind.I64) => TryRun<long, MaxInt64>(source, count),
        _ => null,
    };

    private ulong? TryRun<T, TOperation>(ArrayView<byte> source, int count)
        where T : unmanaged, IBinaryInteger<T>
        where TOperation : struct, IScanReduceOperation<T>
    {
        try
        {
            if (!kernels.TryGetValue(typeof(TOperation), out var kernel))
            {
                kernels[typeof(TOperation)] = kernel =
                    SignalGuard.Around(accelerator.CreateReduction<T, Stride1D.Dense, TOperation>);
            }

            return kernel is null
                ? null
                : Run((Reduction<T, Stride1D.Dense>)kernel, source.Cast<T>().SubView(0, count));
        }
        catch (Exception error) when (Driver.IsFailure(error))
        {
            kernels[typeof(TOperation)] = null;
            return null;
        }
    }

    private ulong Run<T>(Reduction<T, Stride1D.Dense> reduce, ArrayView<T> source)
        where T : unmanaged, IBinaryInteger<T>
    {
        using var result = accelerator.Allocate1D<T>(1);
        reduce(accelerator.DefaultStream, source, result.View);
        return ulong.CreateTruncating(result.GetAsArray1D()[0]);
    }
}

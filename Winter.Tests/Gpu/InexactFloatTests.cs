using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter.Tests.Gpu;

/// <summary>
/// The passes take floats to follow IEEE 754 when they remove a check. So no device may fuse operations, and one that
/// strays in some other way must still keep to its own memory.
/// </summary>
public sealed class InexactFloatTests
{
    private const int Length = 20;

    [Theory]
    [InlineData("float", "f32")]
    [InlineData("double", "f64")]
    public void PtxStatesEachRoundingAndOpenCLForbidsContraction(string type, string suffix)
    {
        var function = WinterProgram.Compile($"def f({type} a, {type} b) : ceil(a * b + a) - floor(b)").Functions[0];
        string ptx = GpuCode.Generate(function, GpuKind.Cuda);

        Ptx.AssertSound(ptx);
        Assert.All(
            ["mul.rn", "add.rn", "sub.rn", "cvt.rpi", "cvt.rmi"],
            instruction => Assert.Contains($"\t{instruction}.{suffix}", ptx, StringComparison.Ordinal));
        Assert.StartsWith(
            "#pragma OPENCL FP_CONTRACT OFF", GpuCode.Generate(function, GpuKind.OpenCL), StringComparison.Ordinal);
    }

    [SkippableTheory]
    [MemberData(nameof(TestDevices.Generated), MemberType = typeof(TestDevices))]
    public unsafe void AnIndexWhoseCheckIsGoneStaysInTheKernelsMemory(string device)
    {
        var kernel = TestDevices.Named(device).Compile(UncheckedPlan(), RunLimits.None, threads: 1);
        int[] indices = [3, -1, int.MinValue, int.MaxValue, 1 << 28];
        long[] bins = new long[Length];

        fixed (void* from = indices, to = bins)
        {
            kernel.Run(new KernelLaunch([], null, RunLimits.Never, default)
            {
                Ports = [new Port(null, (nint)from, indices.Length * sizeof(int))],
                Bins = new Port(null, (nint)to, bins.Length * sizeof(long)),
                Range = KernelRange.Linear(0, indices.Length),
            });
        }

        Assert.Equal([4 * 100, 0, 0, 103, .. new long[Length - 4]], bins);
    }

    /// <summary>Takes element i of a table, by way of element i of a slot, to bin i.</summary>
    private static KernelPlan UncheckedPlan()
    {
        var builder = new IrBuilder();
        int[] numbers = [.. Enumerable.Range(100, Length)];
        var table = new Constant(IrType.BufferOf(IrType.I32), Datum.OfReference(numbers));
        var function = builder.Define(new IrFunction("f", default, [IrType.I32, IrType.I32, IrType.I32], []), given =>
        {
            var (index, slot) = (given[2], builder.Add(Op.Slot, [Constant.Of(Length)], [IrType.SlotOf(IrType.I32)])[0]);
            builder.Add(Op.StoreSlot, [slot, index, builder.Load(table, index, IrType.I32)], []);
            var weight = builder.Convert(builder.Load(slot, index, IrType.I32), IrType.I64);
            return builder.Add(Op.Accumulate, [index, weight], []);
        });
        return new KernelPlan(function, IsGrid: false, [sizeof(int)], [new Column(0, 0, IrType.I32)], []);
    }
}

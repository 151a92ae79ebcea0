using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Runtime;

namespace Winter.Kernels;

internal sealed class CpuDevice : KernelDevice
{
    private CpuDevice()
    {
    }

    public static CpuDevice Instance { get; } = new();

    public override string Name => "cpu";

    public static nint AddressOf(in Port port) =>
        port.Start + (port.Memory is PinnedMemory memory ? memory.Address : 0);

    internal override DeviceKernel Compile(KernelPlan plan, RunLimits limits, int threads) =>
        new CpuKernel(plan.Function, metering => new LaneCode(plan, metering), limits, threads);

    internal override DeviceMemory Allocate<T>(long length) =>
        new PinnedMemory(GC.AllocateArray<T>(checked((int)length), pinned: true));

    /// <summary>The collector frees it, so that disposing of a buffer during a run can do no harm.</summary>
    private sealed class PinnedMemory(Array elements) : DeviceMemory
    {
        public unsafe nint Address => (nint)Unsafe.AsPointer(ref MemoryMarshal.GetArrayDataReference(elements));

        public override object AsLeaf => elements;

        public override void Write<T>(ReadOnlySpan<T> source) => source.CopyTo((T[])elements);

        public override void Read<T>(Span<T> target) => ((T[])elements).AsSpan(0, target.Length).CopyTo(target);

        public override void Dispose()
        {
        }
    }
}

using System.Reflection;
using ILGPU;
using ILGPU.Runtime;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Emission;
using Winter.Ir;

namespace Winter.Gpu.Drivers;

/// <summary>
/// The few things that Winter asks of a device. Each is done by the time that it returns, and only one thread may ask
/// at a time. Disposing of a driver frees all its buffers and kernels; so does the collector, one by one.
/// </summary>
internal abstract class Driver : IDisposable
{
    /// <summary>
    /// Small, so that even a few elements spread over all of a GPU. It is the same for every launch, since PoCL
    /// compiles a kernel again for each size.
    /// </summary>
    private const int GroupSize = 64;

    /// <summary>On a processor, the arrays of a whole group may lie on one thread's stack.</summary>
    private const int MaxGroupSlotBytes = 256 << 10;

    public abstract DeviceProfile Profile { get; }

    /// <summary>Whether ILGPU threw this because of the device or its driver. A launch wraps what it throws.</summary>
    public static bool IsFailure(Exception error) => error
        is AcceleratorException or InternalCompilerException or CapabilityNotSupportedException
        or NotSupportedException or TargetInvocationException;

    /// <summary>Gives zeroed memory. The size is a positive multiple of eight.</summary>
    public abstract DriverBuffer Allocate(long bytes);

    /// <summary>Compiles what <see cref="KernelModule.Emit"/> gave.</summary>
    /// <param name="entry">The kernel's entry.</param>
    /// <param name="slotBytes">What the arrays of one thread take.</param>
    public abstract DriverKernel Load(MethodInfo entry, long slotBytes);

    /// <summary>Combines the first integers of a buffer in any order, if the driver has a quick way to.</summary>
    /// <returns>The bits of the result.</returns>
    public virtual ulong? TryReduce(Op op, IrType type, DriverBuffer source, int count) => null;

    public abstract void Dispose();

    protected static int GroupSizeFor(bool isGpu, long slotBytes) =>
        isGpu || slotBytes * GroupSize <= MaxGroupSlotBytes ? GroupSize : 1;
}

using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter;

/// <summary>A place where kernels run. The Winter.Gpu package has devices other than <see cref="Cpu"/>.</summary>
public abstract class KernelDevice
{
    private protected KernelDevice()
    {
    }

    /// <summary>The SIMD lanes and the cores of the processor.</summary>
    public static KernelDevice Cpu => CpuDevice.Instance;

    /// <summary>A name to show to people.</summary>
    public abstract string Name { get; }

    /// <summary>The most elements that a reduction takes at a time. It is a power of two.</summary>
    internal virtual int ReductionSlab => 1 << 16;

    /// <summary>Makes a buffer of zeros that stays on this device from one run of a kernel to the next.</summary>
    /// <param name="length">The number of elements.</param>
    public DeviceBuffer<T> CreateBuffer<T>(int length)
        where T : unmanaged
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        return new DeviceBuffer<T>(this, Allocate<T>(length), length);
    }

    /// <inheritdoc cref="Name"/>
    public sealed override string ToString() => Name;

    /// <summary>
    /// Compiles a plan, or throws a <see cref="WinterCompileException"/> that says why it cannot run here.
    /// </summary>
    /// <param name="plan">Its function is as lowered, and has been through no pipeline.</param>
    /// <param name="limits">The limits of the program.</param>
    /// <param name="threads">The most threads of the CPU to use.</param>
    internal abstract DeviceKernel Compile(KernelPlan plan, RunLimits limits, int threads);

    /// <summary>
    /// Compiles many plans, which a driver does faster together. Gives null for each that cannot run here.
    /// </summary>
    internal virtual DeviceKernel?[] CompileEligible(IEnumerable<(KernelPlan Plan, RunLimits Limits)> plans) =>
        [.. plans.Select(entry => Compile(entry.Plan, entry.Limits, threads: 1))];

    /// <summary>Gives zeroed memory. The elements hold no references.</summary>
    internal abstract DeviceMemory Allocate<T>(long length);

    /// <summary>
    /// Combines the first elements of <paramref name="source"/> in one go, where that gives what the fixed tree would.
    /// </summary>
    internal virtual bool TryCombine(IrFunction combine, DeviceMemory source, int count, Port result) => false;
}

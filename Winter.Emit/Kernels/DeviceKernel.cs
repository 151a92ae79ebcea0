using Winter.Runtime;

namespace Winter.Kernels;

/// <summary>A <see cref="KernelPlan"/> that a device has compiled. Many threads may run it at once.</summary>
internal abstract class DeviceKernel
{
    public abstract KernelReport Report { get; }

    /// <summary>
    /// Returns when the outputs are written. Of several faults, throws the one with the lowest element index.
    /// </summary>
    public abstract void Run(KernelLaunch launch);
}

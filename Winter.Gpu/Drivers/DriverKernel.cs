using Winter.Gpu.Emission;

namespace Winter.Gpu.Drivers;

internal abstract class DriverKernel
{
    /// <summary>Runs that many threads, with one buffer for each <see cref="KernelBuffer"/> and each port.</summary>
    public abstract void Launch(int threads, DriverBuffer[] buffers);
}

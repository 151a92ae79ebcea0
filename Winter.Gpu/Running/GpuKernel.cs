using Winter.Gpu.Emission;
using Winter.Kernels;

namespace Winter.Gpu.Running;

/// <summary>A kernel that a device has compiled.</summary>
internal sealed class GpuKernel(Dispatcher dispatcher, KernelProgram program, KernelPart code) : DeviceKernel
{
    public KernelProgram Program => program;

    public KernelPart Code => code;

    /// <summary>What was enough for most elements of the last batch. It only steers scheduling.</summary>
    public long Fuel { get; set; } = Pace.MinFuel;

    public override KernelReport Report { get; } = new(lanes: 1, []);

    public override void Run(KernelLaunch launch) => dispatcher.Run(this, launch);
}

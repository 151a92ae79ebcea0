using System.Runtime.CompilerServices;
using Winter.Gpu.Devices;
using Winter.Gpu.Running;
using Winter.Ir;
using Winter.Kernels;
using Winter.Runtime;

namespace Winter;

/// <summary>
/// An open OpenCL or CUDA device, to be given as <see cref="KernelOptions.Device"/>. Many threads may use it at once.
/// </summary>
/// <remarks>
/// Asking for a kernel that the device cannot run throws a <see cref="WinterCompileException"/> that says why. Whatever
/// goes wrong in the device's driver throws a <see cref="GpuException"/>.
/// </remarks>
public sealed class GpuDevice : KernelDevice, IDisposable
{
    private readonly Dispatcher dispatcher;

    internal GpuDevice(GpuDeviceInfo info, Dispatcher dispatcher)
    {
        Info = info;
        this.dispatcher = dispatcher;
    }

    /// <summary>What the device is.</summary>
    public GpuDeviceInfo Info { get; }

    /// <inheritdoc/>
    public override string Name => Info.ToString();

    internal override int ReductionSlab => 1 << 20;

    /// <summary>The devices of this computer, the best first. There may be none.</summary>
    public static IReadOnlyList<GpuDeviceInfo> List() =>
        [.. Discovery.BestFirst(Enum.GetValues<GpuKind>().SelectMany(Discovery.Find))];

    /// <summary>Opens the best device of a kind.</summary>
    /// <exception cref="GpuException">
    /// There is none, and the message says what to install; or its driver fails.
    /// </exception>
    public static GpuDevice Open(GpuKind kind) =>
        (Discovery.BestFirst(Discovery.Find(kind)).FirstOrDefault() ?? throw Discovery.Missing(kind)).Open();

    /// <summary>
    /// Opens the best real GPU. Without one it gives null, and <see cref="KernelDevice.Cpu"/> is the quickest.
    /// </summary>
    /// <exception cref="GpuException">Its driver fails.</exception>
    public static GpuDevice? OpenBest() => List().FirstOrDefault(device => device.IsGpu)?.Open();

    /// <summary>
    /// Frees all the kernels and buffers of the device. A run that is under way stops at its next launch.
    /// </summary>
    public void Dispose() => dispatcher.Dispose();

    internal override DeviceKernel Compile(KernelPlan plan, RunLimits limits, int threads) =>
        dispatcher.Compile(plan, limits);

    internal override DeviceKernel?[] CompileEligible(IEnumerable<(KernelPlan Plan, RunLimits Limits)> plans) =>
        [.. dispatcher.CompileEligible(plans)];

    internal override DeviceMemory Allocate<T>(long length) => dispatcher.Allocate(length * Unsafe.SizeOf<T>());

    internal override bool TryCombine(IrFunction combine, DeviceMemory source, int count, Port result) =>
        dispatcher.TryCombine(combine, (GpuMemory)source, count, result);
}

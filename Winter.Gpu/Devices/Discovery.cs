using ILGPU.Runtime.Cuda;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;

namespace Winter.Gpu.Devices;

/// <summary>Finds the devices of this computer. A driver that is missing or broken has none.</summary>
internal static class Discovery
{
    private static readonly Lazy<GpuDeviceInfo[]> Cuda = new(FindCuda);
    private static readonly Lazy<GpuDeviceInfo[]> OpenCL = new(() => SignalGuard.Around(FindOpenCL));

    /// <summary>
    /// Real GPUs first. A card of its own has no surer mark than CUDA, and after that the size of its memory.
    /// </summary>
    public static IEnumerable<GpuDeviceInfo> BestFirst(IEnumerable<GpuDeviceInfo> devices) =>
        devices.OrderByDescending(
            device => (device.IsGpu, device.Kind == GpuKind.Cuda, device.SupportsDouble, device.MemoryBytes));

    public static IEnumerable<GpuDeviceInfo> Find(GpuKind kind) => kind switch
    {
        GpuKind.Cuda => Cuda.Value,
        GpuKind.OpenCL => OpenCL.Value,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    public static GpuException Missing(GpuKind kind) => new(kind == GpuKind.Cuda
        ? "No CUDA device was found. Install NVIDIA's driver for your GPU; the CUDA toolkit is not needed."
        : "No OpenCL device was found. Install your GPU's OpenCL driver, or PoCL to run OpenCL on the processor "
            + "(on Debian and Ubuntu, the package pocl-opencl-icd).");

    private static GpuDeviceInfo[] FindOpenCL() => [.. OpenCLDevice.FindAll().Select(Describe)];

    private static GpuDeviceInfo[] FindCuda() => [.. CudaDevices.FindAll().Select(Describe)];

    private static GpuDeviceInfo Describe(CudaDevice device)
    {
        var profile = new DeviceProfile(device.Name);
        return new(GpuKind.Cuda, profile, isGpu: true, device.MemorySize, () => new AcceleratorDriver(device, profile));
    }

    private static GpuDeviceInfo Describe(OpenCLDevice device) =>
        new(GpuKind.OpenCL, device.Profile, device.IsGpu, device.MemoryBytes, () =>
            AcceleratorDriver.TryOpen(device) ?? (Driver)new OpenCLLauncher(device, device.Profile));
}

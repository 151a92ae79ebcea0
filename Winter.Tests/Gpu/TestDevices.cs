using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Running;

namespace Winter.Tests.Gpu;

/// <summary>The devices that tests run on. A test that asks for a missing one is skipped, or in CI fails.</summary>
internal static class TestDevices
{
    /// <summary>Set <c>WINTER_DEVICE</c> to <c>cuda</c> to run the tests there.</summary>
    private static readonly GpuKind Kind =
        Environment.GetEnvironmentVariable("WINTER_DEVICE") == "cuda" ? GpuKind.Cuda : GpuKind.OpenCL;

    private static readonly Lazy<GpuDevice> SharedReal = new(() => RealInfo.Open());
    private static readonly Lazy<GpuDevice> SharedSimulator = new(() => SimulatorInfo.Open());

    /// <summary>A device that compiles what ILGPU generates. Without a GPU, that is PoCL.</summary>
    public static GpuDevice Real => SharedReal.Value;

    public static GpuDeviceInfo RealInfo =>
        Require(GpuDevice.List().FirstOrDefault(device => device.Kind == Kind), Kind);

    /// <summary>ILGPU's CPU accelerator, which is dispatched to as CUDA is.</summary>
    public static GpuDevice Simulator => SharedSimulator.Value;

    public static GpuDeviceInfo SimulatorInfo =>
        Describe(new DeviceProfile("simulator"), AcceleratorDriver.OpenSimulator);

    public static TheoryData<string> Both => ["real", "simulator"];

    public static GpuDevice Named(string name) => name == "real" ? Real : Simulator;

    public static GpuDeviceInfo InfoOf(string name) => name == "real" ? RealInfo : SimulatorInfo;

    public static KernelOptions On(KernelDevice device) => new() { Device = device };

    /// <summary>Our own launcher on the first OpenCL device, which may be made out to be less than it is.</summary>
    public static OpenCLLauncher OpenLauncher(Func<DeviceProfile, DeviceProfile>? weaken = null)
    {
        Require(GpuDevice.List().FirstOrDefault(device => device.Kind == GpuKind.OpenCL), GpuKind.OpenCL);
        var device = OpenCLDevice.FindAll().First();
        return new OpenCLLauncher(device, weaken?.Invoke(device.Profile) ?? device.Profile);
    }

    public static GpuDevice Over(Driver driver, Pace? pace = null) =>
        Describe(driver.Profile, () => driver).Open(pace ?? Pace.Processor);

    private static GpuDeviceInfo Describe(DeviceProfile profile, Func<Driver> open) =>
        new(GpuKind.OpenCL, profile, isGpu: false, memoryBytes: 0, open);

    private static GpuDeviceInfo Require(GpuDeviceInfo? device, GpuKind kind)
    {
        bool isCi = bool.TryParse(Environment.GetEnvironmentVariable("CI"), out bool flag) && flag;
        Assert.False(device is null && isCi, $"In CI no test may be skipped, and there is no {kind} device.");
        Skip.If(device is null, $"There is no {kind} device.");
        return device;
    }
}

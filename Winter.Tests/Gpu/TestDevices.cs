using ILGPU.Runtime.OpenCL;
using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Running;
using Winter.Tests.Gpu.PtxInterpreter;

namespace Winter.Tests.Gpu;

/// <summary>The devices that tests run on. A test that asks for a missing one is skipped, or in CI fails.</summary>
internal static class TestDevices
{
    /// <summary>Set <c>WINTER_DEVICE</c> to <c>cuda</c> to run the tests there.</summary>
    private static readonly GpuKind Kind =
        Environment.GetEnvironmentVariable("WINTER_DEVICE") == "cuda" ? GpuKind.Cuda : GpuKind.OpenCL;

    private static readonly Lazy<GpuDevice> SharedReal = new(() => RealInfo.Open());
    private static readonly Lazy<GpuDevice> SharedSimulator = new(() => SimulatorInfo.Open());
    private static readonly Lazy<GpuDevice> SharedAccelerator = new(() => Over(OpenAccelerator()));
    private static readonly Lazy<GpuDevice> SharedPtx = new(() => Over(new PtxDriver()));

    /// <summary>A device that compiles what ILGPU generates. Without a GPU, that is PoCL.</summary>
    public static GpuDevice Real => SharedReal.Value;

    public static GpuDeviceInfo RealInfo => Best(Kind);

    /// <summary>ILGPU's CPU accelerator, which is dispatched to as CUDA is.</summary>
    public static GpuDevice Simulator => SharedSimulator.Value;

    public static GpuDeviceInfo SimulatorInfo =>
        Describe(new DeviceProfile("simulator"), AcceleratorDriver.OpenSimulator);

    public static TheoryData<string> Both => ["real", "simulator"];

    /// <summary>The devices that run what ILGPU generates, one for each of its back ends.</summary>
    public static TheoryData<string> Generated => ["real", "ptx"];

    public static GpuDevice Named(string name) => name switch
    {
        "real" => Real,
        "accelerator" => SharedAccelerator.Value,
        "ptx" => SharedPtx.Value,
        _ => Simulator,
    };

    public static GpuDeviceInfo InfoOf(string name) => name == "real" ? RealInfo : SimulatorInfo;

    public static KernelOptions On(KernelDevice device) => new() { Device = device };

    /// <summary>Our own launcher on the first OpenCL device, which may be made out to be less than it is.</summary>
    public static OpenCLLauncher OpenLauncher(Func<DeviceProfile, DeviceProfile>? weaken = null)
    {
        var device = FirstOpenCL();
        return new OpenCLLauncher(device, weaken?.Invoke(device.Profile) ?? device.Profile);
    }

    public static GpuDevice Over(Driver driver, Pace? pace = null) =>
        Describe(driver.Profile, () => driver).Open(pace ?? Pace.Processor);

    /// <summary>
    /// ILGPU's OpenCL accelerator. It is told that the device has the generic address space, for want of which it would
    /// refuse PoCL, and which our kernels do without.
    /// </summary>
    private static AcceleratorDriver OpenAccelerator()
    {
        var device = FirstOpenCL();
        Require(CLAPI.CurrentAPI.IsSupported, "ILGPU finds no OpenCL library.");
        var described = new CLDevice(device.Platform, device.Id);
        typeof(CLCapabilityContext).GetProperty(nameof(CLCapabilityContext.GenericAddressSpace))!
            .SetValue(described.Capabilities, true);
        return SignalGuard.Around(() => new AcceleratorDriver(described, device.Profile));
    }

    private static OpenCLDevice FirstOpenCL()
    {
        Best(GpuKind.OpenCL);
        return OpenCLDevice.FindAll().First();
    }

    private static GpuDeviceInfo Describe(DeviceProfile profile, Func<Driver> open) =>
        new(GpuKind.OpenCL, profile, isGpu: false, memoryBytes: 0, open);

    private static GpuDeviceInfo Best(GpuKind kind)
    {
        var best = GpuDevice.List().FirstOrDefault(device => device.Kind == kind);
        Require(best is not null, $"There is no {kind} device.");
        return best!;
    }

    private static void Require(bool isThere, string otherwise)
    {
        bool isCi = bool.TryParse(Environment.GetEnvironmentVariable("CI"), out bool flag) && flag;
        Assert.False(!isThere && isCi, $"In CI no test may be skipped. {otherwise}");
        Skip.IfNot(isThere, otherwise);
    }
}

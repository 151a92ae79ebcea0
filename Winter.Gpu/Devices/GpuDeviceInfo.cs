using Winter.Gpu.Drivers;
using Winter.Gpu.Eligibility;
using Winter.Gpu.Running;

namespace Winter;

/// <summary>The interface through which a device is reached.</summary>
public enum GpuKind
{
    /// <summary>OpenCL 1.2 or later: a GPU of any make, or a processor.</summary>
    OpenCL,

    /// <summary>An NVIDIA GPU.</summary>
    Cuda,
}

/// <summary>A device that can be opened.</summary>
public sealed class GpuDeviceInfo
{
    private readonly Func<Driver> openDriver;

    internal GpuDeviceInfo(GpuKind kind, DeviceProfile profile, bool isGpu, long memoryBytes, Func<Driver> openDriver)
    {
        (Kind, Name, SupportsDouble, IsGpu, MemoryBytes) = (kind, profile.Name, profile.HasDouble, isGpu, memoryBytes);
        this.openDriver = openDriver;
    }

    /// <summary>How it is reached. One GPU may be listed once for each kind.</summary>
    public GpuKind Kind { get; }

    /// <summary>The name that its driver gives it.</summary>
    public string Name { get; }

    /// <summary>Whether it is a real GPU, and not a processor that runs OpenCL.</summary>
    public bool IsGpu { get; }

    /// <summary>Whether its kernels can use <c>double</c>.</summary>
    public bool SupportsDouble { get; }

    /// <summary>The size of its memory.</summary>
    public long MemoryBytes { get; }

    private Pace DefaultPace => IsGpu ? Pace.Gpu : Pace.Processor;

    /// <summary>Opens the device.</summary>
    /// <exception cref="GpuException">Its driver fails.</exception>
    public GpuDevice Open() => Open(DefaultPace);

    /// <summary>Opens the device, with another limit on how long one element of a kernel may keep it busy.</summary>
    /// <param name="maxOperationsPerElement">
    /// An element that needs more faults with <see cref="FaultKind.Timeout"/>. The default is 2^28 on a GPU, for the
    /// sake of a display's watchdog, and 2^34 on a processor.
    /// </param>
    /// <exception cref="GpuException">Its driver fails.</exception>
    public GpuDevice Open(long maxOperationsPerElement)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(maxOperationsPerElement);
        return Open(DefaultPace with { PerElement = Math.Min(maxOperationsPerElement, Gpu.Emission.Work.Endless / 2) });
    }

    /// <summary>Gives the kind and the name, such as <c>opencl: Intel(R) Arc(TM) Graphics</c>.</summary>
    public override string ToString() => $"{(Kind == GpuKind.Cuda ? "cuda" : "opencl")}: {Name}";

    internal GpuDevice Open(Pace pace)
    {
        try
        {
            return new GpuDevice(this, new Dispatcher(SignalGuard.Around(openDriver), pace));
        }
        catch (Exception error) when (Driver.IsFailure(error))
        {
            throw GpuException.From(error);
        }
    }
}

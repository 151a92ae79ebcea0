using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>The devices that a command has open.</summary>
internal sealed class Devices(IReadOnlyList<KernelDevice> all) : IDisposable
{
    public static readonly string[] Names = ["cpu", "opencl", "cuda", "auto"];

    public IReadOnlyList<KernelDevice> All => all;

    /// <summary>Opens the one device of a name, or every GPU for null.</summary>
    public static Devices Open(string? name) => new(name == "cpu" ? [KernelDevice.Cpu] : OpenGpus(name));

    public void Dispose()
    {
        foreach (var device in all.OfType<IDisposable>())
        {
            device.Dispose();
        }
    }

    // A method of its own, so that work on the CPU loads nothing for GPUs.
    private static KernelDevice[] OpenGpus(string? name)
    {
        try
        {
            return name switch
            {
                null => [.. GpuDevice.List().Select(device => device.Open())],
                "auto" => [GpuDevice.OpenBest() ?? KernelDevice.Cpu],
                _ => [GpuDevice.Open(name == "cuda" ? GpuKind.Cuda : GpuKind.OpenCL)],
            };
        }
        catch (GpuException missing)
        {
            throw new UsageException(missing.Message);
        }
    }
}

using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU.Runtime.Cuda;

namespace Winter.Gpu.Drivers;

/// <summary>Has ILGPU find NVIDIA's driver, and the devices that it can compile for.</summary>
internal static class CudaDevices
{
    public static IEnumerable<CudaDevice> FindAll()
    {
        AssemblyLoadContext.GetLoadContext(typeof(CudaDevice).Assembly)!.ResolvingUnmanagedDll += FindDriver;
        return CudaDevice.GetDevices(device => device is { Architecture: not null, InstructionSet: not null })
            .Cast<CudaDevice>();
    }

    /// <summary>ILGPU asks for the name without a version, which a container or WSL may not have on its path.</summary>
    private static nint FindDriver(Assembly asker, string name) =>
        asker == typeof(CudaDevice).Assembly && name == "cuda" && NativeLibrary.TryLoad("libcuda.so.1", out nint driver)
            ? driver
            : 0;
}

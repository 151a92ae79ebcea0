using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Winter.Gpu.Drivers;

/// <summary>Has ILGPU translate a kernel when it has no accelerator to do that for.</summary>
internal static class CodeGenerator
{
    /// <summary>
    /// ILGPU writes OpenCL C 2.0. All that it needs of that version is the generic address space, which in our kernels
    /// only ever stands for global memory, and new names for two atomics.
    /// </summary>
    private const string Prelude = """
        #pragma OPENCL FP_CONTRACT OFF
        #if __OPENCL_C_VERSION__ != 200
        #define __generic global
        #undef atomic_int
        #undef atomic_fetch_add
        #undef atomic_fetch_min
        #define atomic_int volatile global int
        #define atomic_fetch_add atomic_add
        #define atomic_fetch_min atomic_min
        #endif


        """;

    private static readonly Lock Gate = new();
    private static Context? shared;

    /// <summary>
    /// ILGPU's optimisations stay off, since each is one more chance of wrong code. Winter's passes have run by then,
    /// and the device's compiler does the rest.
    /// </summary>
    public static Context CreateContext(Action<Context.Builder> addDevices) => Context.Create(builder =>
        addDevices(builder.Optimize(OptimizationLevel.O0).DebugSymbols(DebugSymbolsMode.Disabled).EnableAlgorithms()));

    /// <summary>Gives the source, and the name of the kernel in it.</summary>
    public static (string Source, string Name) OpenCL(MethodInfo entry, bool hasDouble)
    {
        var capabilities = new CLCapabilityContext(
            float16: false, float64: hasDouble, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        var kernel = (CLCompiledKernel)Compile(
            entry, context => new CLBackend(context, capabilities, CLDeviceVendor.Other, CLCVersion.CL20));
        return (Prelude + kernel.Source, kernel.Name);
    }

    public static string Ptx(MethodInfo entry)
    {
        var kernel = (PTXCompiledKernel)Compile(
            entry,
            context => new PTXBackend(context, CudaArchitecture.SM_75, CudaInstructionSet.ISA_70, nvvmAPI: null!));
        return kernel.PTXAssembly;
    }

    /// <summary>Ends ILGPU's worker threads, each of which holds on to the last kernel that it read.</summary>
    public static void Release()
    {
        lock (Gate)
        {
            shared?.Dispose();
            shared = null;
        }
    }

    private static CompiledKernel Compile(MethodInfo entry, Func<Context, Backend> createBackend)
    {
        lock (Gate)
        {
            shared ??= CreateContext(static _ => { });
            try
            {
                using var backend = createBackend(shared);
                return backend.Compile(
                    EntryPointDescription.FromImplicitlyGroupedKernel(entry), KernelSpecialization.Empty);
            }
            catch (InternalCompilerException error)
            {
                throw GpuException.From(error);
            }
            finally
            {
                // Otherwise the context keeps the kernel's assembly alive.
                shared.ClearCache(ClearCacheMode.Everything);
            }
        }
    }
}

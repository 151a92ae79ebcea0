using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Frontend.Intrinsic;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using Winter.Gpu.Emission;

namespace Winter.Gpu.Drivers;

/// <summary>
/// Has ILGPU translate kernels. The context is no accelerator's, since those have ILGPU.Algorithms. That would replace
/// PTX's <c>floor</c> and <c>ceil</c> by software of its own, in which <c>ceil(-0.5)</c> loses its sign.
/// </summary>
internal static class CodeGenerator
{
    private static readonly Lock Gate = new();
    private static Context? shared;

    static CodeGenerator()
    {
        foreach (var type in new[] { typeof(float), typeof(double) })
        {
            RemappedIntrinsics.AddRemapping(
                typeof(Intrinsics), typeof(SourceEdits.StandIns), nameof(Intrinsics.Fma), type, type, type);
        }
    }

    /// <summary>
    /// ILGPU's optimisations stay off, since each is one more chance of wrong code. Winter's passes have run by then,
    /// and the device's compiler does the rest.
    /// </summary>
    public static Context CreateContext(Action<Context.Builder> configure) => Context.Create(
        builder => configure(builder.Optimize(OptimizationLevel.O0).DebugSymbols(DebugSymbolsMode.Disabled)));

    /// <summary>The source is the same for each version, which only tells an accelerator how to build it.</summary>
    public static CLCompiledKernel OpenCL(MethodInfo entry, bool hasDouble, CLCVersion? version = null)
    {
        var capabilities = new CLCapabilityContext(
            float16: false, float64: hasDouble, genericAddressSpace: true, int64_Atomics: false, subGroups: false);
        return SourceEdits.Apply((CLCompiledKernel)Compile(
            entry, context => new CLBackend(context, capabilities, CLDeviceVendor.Other, version ?? CLCVersion.CL20)));
    }

    public static PTXCompiledKernel Ptx(MethodInfo entry) =>
        Ptx(entry, CudaArchitecture.SM_75, CudaInstructionSet.ISA_70);

    public static PTXCompiledKernel Ptx(MethodInfo entry, CudaArchitecture chip, CudaInstructionSet instructions) =>
        SourceEdits.Apply(
            (PTXCompiledKernel)Compile(entry, context => new PTXBackend(context, chip, instructions, nvvmAPI: null!)));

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

using System.Reflection;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;
using Winter.Gpu.Eligibility;
using Winter.Ir;

namespace Winter.Gpu.Drivers;

/// <summary>Dispatches through one of ILGPU's accelerators.</summary>
internal sealed class AcceleratorDriver : Driver
{
    private readonly Accelerator accelerator;
    private readonly IntegerReductions reductions;

    /// <summary>The context is not asked to find the device, which on WSL it can do only once in a process.</summary>
    public AcceleratorDriver(Device device, DeviceProfile profile)
    {
        var context = CodeGenerator.CreateContext(builder => builder.EnableAlgorithms());
        try
        {
            accelerator = device.CreateAccelerator(context);
        }
        catch
        {
            context.Dispose();
            throw;
        }

        // ILGPU chooses the options of an OpenCL build, and does not ask for correct rounding.
        Profile = device is CLDevice ? profile with { RoundsFloatsCorrectly = false } : profile;
        reductions = new IntegerReductions(accelerator);
    }

    public override DeviceProfile Profile { get; }

    private bool IsGpu => accelerator is CudaAccelerator
        || (accelerator is CLAccelerator openCL && openCL.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU));

    /// <summary>Gives null if ILGPU does not accept the device.</summary>
    public static AcceleratorDriver? TryOpen(OpenCLDevice device)
    {
        try
        {
            return CLAPI.CurrentAPI.IsSupported
                && new CLDevice(device.Platform, device.Id) is { Capabilities.GenericAddressSpace: true } accepted
                && accepted.CLStdVersion >= CLBackend.MinimumVersion
                ? new AcceleratorDriver(accepted, device.Profile)
                : null;
        }
        catch (Exception error) when (IsFailure(error))
        {
            return null;
        }
    }

    /// <summary>
    /// Opens ILGPU's CPU accelerator. It is slow and shows no miscompilation, so it serves only to test this class.
    /// </summary>
    public static AcceleratorDriver OpenSimulator() => new(
        new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1),
        new DeviceProfile("ILGPU's CPU accelerator") { RunsIl = true });

    public override DriverBuffer Allocate(long bytes)
    {
        var memory = accelerator.Allocate1D<byte>(bytes);
        memory.MemSetToZero();
        accelerator.Synchronize();
        return new Buffer(memory);
    }

    public override DriverKernel Load(MethodInfo entry, long slotBytes)
    {
        try
        {
            var compiled = Compile(entry);
            int groupSize = Math.Min(GroupSizeFor(IsGpu, slotBytes), accelerator.MaxNumThreadsPerGroup);
            return new LoadedKernel(accelerator, SignalGuard.Around(() => LoadInGroups(compiled, groupSize)));
        }
        finally
        {
            // Otherwise both keep the kernel's assembly alive.
            accelerator.ClearCache(ClearCacheMode.Everything);
            accelerator.Context.ClearCache(ClearCacheMode.Everything);
        }
    }

    public override ulong? TryReduce(Op op, IrType type, DriverBuffer source, int count) =>
        reductions.TryRun(op, type, ((Buffer)source).View, count);

    public override void Dispose()
    {
        CodeGenerator.Release();
        using (accelerator.Context)
        {
            accelerator.Dispose();
        }
    }

    private CompiledKernel Compile(MethodInfo entry) => accelerator switch
    {
        CudaAccelerator cuda => CodeGenerator.Ptx(entry, cuda.Architecture, cuda.InstructionSet),
        CLAccelerator openCL => CodeGenerator.OpenCL(entry, Profile.HasDouble, openCL.CLStdVersion),
        _ => accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(entry)),
    };

    /// <summary>Only a kernel that is loaded can tell whether its groups must be smaller.</summary>
    private ILGPU.Runtime.Kernel LoadInGroups(CompiledKernel compiled, int groupSize)
    {
        var kernel = accelerator.LoadImplicitlyGroupedKernel(compiled, groupSize);
        int largest = accelerator.EstimateGroupSize(kernel);
        if (groupSize <= largest)
        {
            return kernel;
        }

        kernel.Dispose();
        return accelerator.LoadImplicitlyGroupedKernel(compiled, largest);
    }

    private sealed class Buffer(MemoryBuffer memory) : DriverBuffer
    {
        public ArrayView<byte> View => memory.AsRawArrayView();

        // The driver is handed a bare address, so the span stays pinned until the copy is done.
        public override unsafe void Write(long offset, ReadOnlySpan<byte> source)
        {
            fixed (byte* pinned = source)
            {
                View.SubView(offset, source.Length).CopyFromCPU(ref *pinned, source.Length);
            }
        }

        public override unsafe void Read(long offset, Span<byte> target)
        {
            fixed (byte* pinned = target)
            {
                View.SubView(offset, target.Length).CopyToCPU(ref *pinned, target.Length);
            }
        }

        public override void CopyFrom(DriverBuffer source, long offset, long bytes, long to)
        {
            View.SubView(to, bytes).CopyFrom(((Buffer)source).View.SubView(offset, bytes));
            memory.Accelerator.Synchronize();
        }

        public override void Dispose() => memory.Dispose();
    }

    private sealed class LoadedKernel(Accelerator accelerator, ILGPU.Runtime.Kernel kernel) : DriverKernel
    {
        public override void Launch(int threads, DriverBuffer[] buffers)
        {
            kernel.Launch(
                accelerator.DefaultStream, threads, [.. buffers.Select(buffer => (object)((Buffer)buffer).View)]);
            accelerator.Synchronize();
        }
    }
}

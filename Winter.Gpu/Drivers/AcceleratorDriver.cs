using System.Reflection;
using ILGPU;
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

    private AcceleratorDriver(Accelerator accelerator, DeviceProfile profile)
    {
        this.accelerator = accelerator;
        Profile = profile;
    }

    public override DeviceProfile Profile { get; }

    /// <summary>Gives null if ILGPU does not accept the device.</summary>
    public static AcceleratorDriver? OpenCuda(int ordinal, DeviceProfile profile) =>
        Open(builder => builder.Cuda((CudaDevice device) => device.DeviceId == ordinal && IsUsable(device)), profile);

    /// <inheritdoc cref="OpenCuda"/>
    /// <remarks>ILGPU chooses the options of the build, and does not ask for correct rounding.</remarks>
    public static AcceleratorDriver? OpenOpenCL(nint id, DeviceProfile profile) => Open(
        builder => builder.OpenCL(device => device.DeviceId == id && IsUsable(device)),
        profile with { RoundsFloatsCorrectly = false });

    /// <summary>
    /// Opens ILGPU's CPU accelerator. It is slow and shows no miscompilation, so it serves only to test this class.
    /// </summary>
    public static AcceleratorDriver OpenSimulator()
    {
        var device = new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1);
        return Open(builder => builder.CPU(device), new DeviceProfile("ILGPU's CPU accelerator") { RunsIl = true })!;
    }

    public static bool IsUsable(CudaDevice device) => device is { Architecture: not null, InstructionSet: not null };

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
            var compiled = accelerator.CompileKernel(EntryPointDescription.FromImplicitlyGroupedKernel(entry));
            return new LoadedKernel(accelerator, SignalGuard.Around(() => accelerator.LoadAutoGroupedKernel(compiled)));
        }
        finally
        {
            // Otherwise both keep the kernel's assembly alive.
            accelerator.ClearCache(ClearCacheMode.Everything);
            accelerator.Context.ClearCache(ClearCacheMode.Everything);
        }
    }

    public override ulong? TryReduce(Op op, IrType type, DriverBuffer source, int count) =>
        IntegerReduction.TryRun(accelerator, op, type, ((Buffer)source).View, count);

    public override void Dispose()
    {
        accelerator.Dispose();
        accelerator.Context.Dispose();
    }

    private static bool IsUsable(CLDevice device) =>
        device.CLStdVersion >= CLBackend.MinimumVersion && device.Capabilities.GenericAddressSpace;

    private static AcceleratorDriver? Open(Action<Context.Builder> addDevice, DeviceProfile profile)
    {
        var context = CodeGenerator.CreateContext(addDevice);
        Accelerator? accelerator = null;
        try
        {
            // A context that was given no device has the CPU accelerator.
            var device = context.Devices.FirstOrDefault(device => (device is CPUDevice) == profile.RunsIl);
            accelerator = device?.CreateAccelerator(context);
            return accelerator is null ? null : new AcceleratorDriver(accelerator, profile);
        }
        finally
        {
            if (accelerator is null)
            {
                context.Dispose();
            }
        }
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

using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using Winter.Gpu.Eligibility;
using static Winter.Gpu.Drivers.OpenCLApi;

namespace Winter.Gpu.Drivers;

/// <summary>
/// Runs the source that ILGPU generates on an OpenCL device that ILGPU refuses, as it does all without OpenCL C 2.0.
/// </summary>
internal sealed unsafe class OpenCLLauncher : Driver
{
    private const int ContextPlatform = 0x1084;
    private const int BuildLog = 0x1183;
    private const int MaxGroupSize = 0x11B0;
    private const ulong ReadWrite = 1;
    private const int Blocking = 1;

    private readonly OpenCLDevice device;
    private readonly OpenCLHandle context;
    private readonly OpenCLHandle queue;
    private readonly ConditionalWeakTable<OpenCLHandle, object?> handles = [];

    public OpenCLLauncher(OpenCLDevice device, DeviceProfile profile)
    {
        (this.device, Profile) = (device, profile);
        nint* properties = stackalloc nint[] { ContextPlatform, device.Platform, 0 };
        context = Own(CreateContext(properties, 1, device.Id, 0, 0, out int error), error, ReleaseContext);
        queue = Own(CreateQueue(context, device.Id, 0, out error), error, ReleaseQueue);
    }

    public override DeviceProfile Profile { get; }

    /// <summary>How many objects of OpenCL's have not been released.</summary>
    public int OpenHandles => handles.Count(entry => !entry.Key.IsClosed);

    public override DriverBuffer Allocate(long bytes)
    {
        var memory = Own(CreateBuffer(context, ReadWrite, (nuint)bytes, null, out int error), error, ReleaseBuffer);
        long zero = 0;
        Check(EnqueueFill(queue, memory, &zero, sizeof(long), 0, (nuint)bytes, 0, 0, 0));
        Check(Finish(queue));
        return new Buffer(queue, memory, bytes);
    }

    public override DriverKernel Load(MethodInfo entry, long slotBytes)
    {
        var compiled = CodeGenerator.OpenCL(entry, Profile.HasDouble);
        using var program = Build(compiled.Source);
        var kernel = Own(CreateKernel(program, compiled.Name, out int error), error, ReleaseKernel);

        nuint largest;
        Check(GetGroupInfo(kernel, device.Id, MaxGroupSize, (nuint)sizeof(nuint), &largest, null));
        return new LoadedKernel(queue, kernel, Math.Min((nuint)GroupSizeFor(device.IsGpu, slotBytes), largest));
    }

    /// <summary>OpenCL counts references, so the order does not matter.</summary>
    public override void Dispose()
    {
        foreach (var (handle, _) in handles)
        {
            handle.Dispose();
        }

        CodeGenerator.Release();
    }

    private OpenCLHandle Build(string source)
    {
        OpenCLHandle program;
        fixed (byte* pinned = Encoding.UTF8.GetBytes(source + '\0'))
        {
            byte* text = pinned;
            program = Own(CreateProgram(context, 1, &text, null, out int error), error, ReleaseProgram);
        }

        string options = "-cl-std=CL1.2 -w"
            + (Profile.RoundsFloatsCorrectly ? " -cl-fp32-correctly-rounded-divide-sqrt" : "");
        if (SignalGuard.Around(() => BuildProgram(program, 1, device.Id, options, 0, 0)) == Success)
        {
            return program;
        }

        using (program)
        {
            string log = ReadText(
                (size, text, needed) => GetBuildInfo(program, device.Id, BuildLog, size, text, needed));
            throw new GpuException($"The OpenCL driver could not build the kernel:{Environment.NewLine}{log}");
        }
    }

    private OpenCLHandle Own(nint created, int error, Func<nint, int> release, [CallerMemberName] string during = "")
    {
        Check(error, during);
        var handle = new OpenCLHandle(created, release);
        handles.Add(handle, null);
        return handle;
    }

    /// <summary>An <c>ArrayView</c> as ILGPU's kernels take it, beside the memory that it looks into.</summary>
    private readonly record struct ViewArgument(int Offset, long Length);

    private sealed class Buffer(OpenCLHandle queue, OpenCLHandle memory, long size) : DriverBuffer
    {
        public OpenCLHandle Memory => memory;

        public long Bytes => size;

        public override void Write(long offset, ReadOnlySpan<byte> source) =>
            Check(EnqueueWrite(queue, memory, Blocking, (nuint)offset, (nuint)source.Length, source, 0, 0, 0));

        public override void Read(long offset, Span<byte> target) =>
            Check(EnqueueRead(queue, memory, Blocking, (nuint)offset, (nuint)target.Length, target, 0, 0, 0));

        public override void CopyFrom(DriverBuffer source, long offset, long bytes, long to)
        {
            var other = ((Buffer)source).Memory;
            Check(EnqueueCopy(queue, other, memory, (nuint)offset, (nuint)to, (nuint)bytes, 0, 0, 0));
            Check(Finish(queue));
        }

        public override void Dispose() => memory.Dispose();
    }

    private sealed class LoadedKernel(OpenCLHandle queue, OpenCLHandle kernel, nuint groupSize) : DriverKernel
    {
        /// <summary>
        /// ILGPU's kernels take the memory of each view, then the number of threads, and then each view.
        /// </summary>
        public override void Launch(int threads, DriverBuffer[] buffers)
        {
            Set(buffers.Length, threads);
            foreach (var (index, buffer) in buffers.Cast<Buffer>().Index())
            {
                Set(index, buffer.Memory.DangerousGetHandle());
                Set(buffers.Length + 1 + index, new ViewArgument(0, buffer.Bytes));
            }

            nuint group = groupSize, total = ((nuint)threads + group - 1) / group * group;
            Check(EnqueueKernel(queue, kernel, 1, null, &total, &group, 0, 0, 0));
            Check(Finish(queue));
            GC.KeepAlive(buffers);
        }

        private void Set<T>(int index, T value) where T : unmanaged =>
            Check(SetArgument(kernel, index, (nuint)sizeof(T), &value));
    }
}

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using static System.FormattableString;

namespace Winter.Gpu.Drivers;

/// <summary>The calls of OpenCL 1.2 that finding devices and launching kernels need.</summary>
internal static unsafe partial class OpenCLApi
{
    public const int Success = 0;

    private const string Library = "OpenCL";

    // On Linux the name without a version comes only with the development package.
    private static readonly string[] LibraryNames =
        ["libOpenCL.so.1", Library, "/System/Library/Frameworks/OpenCL.framework/OpenCL"];

    private static readonly nint Handle = LoadLibrary();

    /// <summary>Asks for the size of a text when the buffer is null, and otherwise for the text.</summary>
    public delegate int TextQuery(nuint size, byte* buffer, nuint* sizeNeeded);

    /// <summary>Read this before any call, since that is what finds the library.</summary>
    public static bool IsInstalled => Handle != 0;

    public static void Check(int error, [CallerMemberName] string during = "")
    {
        const int MemoryObjectAllocationFailure = -4, OutOfHostMemory = -6, InvalidBufferSize = -61;
        if (error != Success)
        {
            throw new GpuException(error is MemoryObjectAllocationFailure or OutOfHostMemory or InvalidBufferSize
                ? Invariant($"The OpenCL device has too little memory (error {error}).")
                : Invariant($"The OpenCL driver failed with error {error} in {during}."));
        }
    }

    public static string ReadText(TextQuery query)
    {
        nuint size;
        Check(query(0, null, &size));
        byte[] text = new byte[size];
        fixed (byte* buffer = text)
        {
            Check(query(size, buffer, null));
        }

        return Encoding.UTF8.GetString(text).TrimEnd('\0').Trim();
    }

    [LibraryImport(Library, EntryPoint = "clGetPlatformIDs")]
    public static partial int GetPlatforms(int capacity, [Out] nint[]? platforms, out int count);

    [LibraryImport(Library, EntryPoint = "clGetDeviceIDs")]
    public static partial int GetDevices(
        nint platform, ulong types, int capacity, [Out] nint[]? devices, out int count);

    [LibraryImport(Library, EntryPoint = "clGetDeviceInfo")]
    public static partial int GetDeviceInfo(nint device, int name, nuint size, void* value, nuint* sizeNeeded);

    [LibraryImport(Library, EntryPoint = "clCreateContext")]
    public static partial nint CreateContext(
        nint* properties, int count, in nint devices, nint notify, nint user, out int error);

    [LibraryImport(Library, EntryPoint = "clCreateCommandQueue")]
    public static partial nint CreateQueue(OpenCLHandle context, nint device, ulong properties, out int error);

    [LibraryImport(Library, EntryPoint = "clCreateBuffer")]
    public static partial nint CreateBuffer(OpenCLHandle context, ulong flags, nuint size, void* host, out int error);

    [LibraryImport(Library, EntryPoint = "clCreateProgramWithSource")]
    public static partial nint CreateProgram(
        OpenCLHandle context, int count, byte** sources, nuint* lengths, out int error);

    [LibraryImport(Library, EntryPoint = "clBuildProgram", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int BuildProgram(
        OpenCLHandle program, int count, in nint devices, string options, nint notify, nint user);

    [LibraryImport(Library, EntryPoint = "clGetProgramBuildInfo")]
    public static partial int GetBuildInfo(
        OpenCLHandle program, nint device, int name, nuint size, void* value, nuint* sizeNeeded);

    [LibraryImport(Library, EntryPoint = "clCreateKernel", StringMarshalling = StringMarshalling.Utf8)]
    public static partial nint CreateKernel(OpenCLHandle program, string name, out int error);

    [LibraryImport(Library, EntryPoint = "clGetKernelWorkGroupInfo")]
    public static partial int GetGroupInfo(
        OpenCLHandle kernel, nint device, int name, nuint size, void* value, nuint* sizeNeeded);

    [LibraryImport(Library, EntryPoint = "clSetKernelArg")]
    public static partial int SetArgument(OpenCLHandle kernel, int index, nuint size, void* value);

    [LibraryImport(Library, EntryPoint = "clEnqueueNDRangeKernel")]
    public static partial int EnqueueKernel(
        OpenCLHandle queue, OpenCLHandle kernel, int dimensions, nuint* origin, nuint* size, nuint* group, int waits,
        nint waitFor, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueFillBuffer")]
    public static partial int EnqueueFill(
        OpenCLHandle queue, OpenCLHandle buffer, void* pattern, nuint patternSize, nuint offset, nuint size, int waits,
        nint waitFor, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueWriteBuffer")]
    public static partial int EnqueueWrite(
        OpenCLHandle queue, OpenCLHandle buffer, int blocks, nuint offset, nuint size, ReadOnlySpan<byte> source,
        int waits, nint waitFor, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueReadBuffer")]
    public static partial int EnqueueRead(
        OpenCLHandle queue, OpenCLHandle buffer, int blocks, nuint offset, nuint size, Span<byte> target, int waits,
        nint waitFor, nint done);

    [LibraryImport(Library, EntryPoint = "clEnqueueCopyBuffer")]
    public static partial int EnqueueCopy(
        OpenCLHandle queue, OpenCLHandle source, OpenCLHandle target, nuint sourceOffset, nuint targetOffset,
        nuint size, int waits, nint waitFor, nint done);

    [LibraryImport(Library, EntryPoint = "clFinish")]
    public static partial int Finish(OpenCLHandle queue);

    [LibraryImport(Library, EntryPoint = "clReleaseContext")]
    public static partial int ReleaseContext(nint context);

    [LibraryImport(Library, EntryPoint = "clReleaseCommandQueue")]
    public static partial int ReleaseQueue(nint queue);

    [LibraryImport(Library, EntryPoint = "clReleaseMemObject")]
    public static partial int ReleaseBuffer(nint buffer);

    [LibraryImport(Library, EntryPoint = "clReleaseProgram")]
    public static partial int ReleaseProgram(nint program);

    [LibraryImport(Library, EntryPoint = "clReleaseKernel")]
    public static partial int ReleaseKernel(nint kernel);

    private static nint LoadLibrary()
    {
        nint handle = LibraryNames.Select(name => NativeLibrary.TryLoad(name, out nint found) ? found : 0)
            .FirstOrDefault(found => found != 0);
        NativeLibrary.SetDllImportResolver(typeof(OpenCLApi).Assembly, (name, _, _) => name == Library ? handle : 0);
        return handle;
    }
}

/// <summary>An object of OpenCL's, which is released when it is disposed of or collected.</summary>
internal sealed class OpenCLHandle : SafeHandle
{
    private readonly Func<nint, int> release;

    public OpenCLHandle(nint handle, Func<nint, int> release) : base(0, ownsHandle: true)
    {
        this.release = release;
        SetHandle(handle);
    }

    public override bool IsInvalid => handle == 0;

    protected override bool ReleaseHandle() => release(handle) == OpenCLApi.Success;
}

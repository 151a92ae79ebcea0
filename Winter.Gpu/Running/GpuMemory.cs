using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Gpu.Drivers;
using Winter.Kernels;

namespace Winter.Gpu.Running;

/// <summary>Zeroed memory on a device.</summary>
internal sealed unsafe class GpuMemory : DeviceMemory
{
    /// <summary>A span of bytes is shorter than 2 GB, and an array of larger elements need not be.</summary>
    private const int MaxCopyBytes = 1 << 30;

    private readonly Connection connection;
    private DriverBuffer? buffer;

    public GpuMemory(Connection connection, long bytes)
    {
        this.connection = connection;
        Bytes = Math.Max(sizeof(long), (bytes + sizeof(long) - 1) & -sizeof(long));
        buffer = connection.Use(driver => driver.Allocate(Bytes));
    }

    public long Bytes { get; }

    /// <summary>Use it only within <see cref="Connection.Use(Action)"/>.</summary>
    public DriverBuffer Buffer => buffer ?? throw new ObjectDisposedException(nameof(DeviceBuffer<>));

    public override void Write<T>(ReadOnlySpan<T> source)
    {
        fixed (byte* start = &Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(source)))
        {
            Write(0, (nint)start, (long)source.Length * Unsafe.SizeOf<T>());
        }
    }

    public override void Read<T>(Span<T> target)
    {
        fixed (byte* start = &Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(target)))
        {
            Read(0, (nint)start, (long)target.Length * Unsafe.SizeOf<T>());
        }
    }

    /// <summary>Copies from pinned memory of the host's.</summary>
    public void Write(long offset, nint source, long bytes) =>
        InPieces(
            bytes, (done, length) => Buffer.Write(offset + done, new ReadOnlySpan<byte>((byte*)source + done, length)));

    /// <summary>Copies to pinned memory of the host's.</summary>
    public void Read(long offset, nint target, long bytes) =>
        InPieces(bytes, (done, length) => Buffer.Read(offset + done, new Span<byte>((byte*)target + done, length)));

    /// <summary>Copies from other memory of the device's, to the start of this or further on.</summary>
    public void CopyFrom(GpuMemory source, long offset, long bytes, long to = 0) =>
        connection.Use(() => Buffer.CopyFrom(source.Buffer, offset, bytes, to));

    public override void Dispose() => connection.Free(() => Interlocked.Exchange(ref buffer, null)?.Dispose());

    private void InPieces(long bytes, Action<long, int> copy) => connection.Use(() =>
    {
        for (long done = 0; done < bytes; done += MaxCopyBytes)
        {
            copy(done, (int)Math.Min(MaxCopyBytes, bytes - done));
        }
    });
}

using System.Runtime.CompilerServices;
using Winter.Kernels;

namespace Winter;

/// <summary>
/// Elements that stay on a device, so that a chain of kernels need not copy them to the host and back. A
/// buffer may be an input, an output, bins, or the value of a uniform that is a varray or a large array.
/// </summary>
/// <typeparam name="T">The type of an element.</typeparam>
public sealed class DeviceBuffer<T> : IDisposable, IDeviceBuffer
{
    private DeviceMemory? memory;

    internal DeviceBuffer(KernelDevice device, DeviceMemory memory, int length)
    {
        Device = device;
        Length = length;
        this.memory = memory;
    }

    /// <summary>The device whose kernels can use this buffer.</summary>
    public KernelDevice Device { get; }

    /// <summary>The number of elements.</summary>
    public int Length { get; }

    Type IDeviceBuffer.ElementType => typeof(T);

    private DeviceMemory Memory => memory ?? throw new ObjectDisposedException(nameof(DeviceBuffer<>));

    /// <summary>The buffer as an input or an output of a <see cref="ColumnKernel"/>.</summary>
    public static implicit operator KernelColumn(DeviceBuffer<T> buffer) => KernelColumn.Of(buffer);

    /// <summary>Replaces the first elements of the buffer with <paramref name="source"/>.</summary>
    public void CopyFrom(ReadOnlySpan<T> source)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(source.Length, Length);
        Memory.Write(source);
    }

    /// <summary>Copies all the elements to the start of <paramref name="target"/>.</summary>
    public void CopyTo(Span<T> target)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(target.Length, Length);
        Memory.Read(target[..Length]);
    }

    /// <summary>Frees the memory on the device.</summary>
    public void Dispose() => Interlocked.Exchange(ref memory, null)?.Dispose();

    Port IDeviceBuffer.PortOn(KernelDevice device) => device == Device
        ? new Port(Memory, 0, (long)Length * Unsafe.SizeOf<T>())
        : throw new ArgumentException($"The buffer is on '{Device}', but the kernel runs on '{device}'.");
}

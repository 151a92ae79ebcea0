using System.Buffers;
using System.Runtime.InteropServices;
using Winter.Kernels;

namespace Winter;

/// <summary>
/// One input or output of a <see cref="ColumnKernel"/>. An array or a <see cref="DeviceBuffer{T}"/> converts to it, and
/// <c>Of</c> takes a part of an array or other memory.
/// </summary>
public readonly struct KernelColumn
{
    private KernelColumn(object? source, Type? elementType, int offset, int length) =>
        (Source, ElementType, Offset, Length) = (source, elementType, offset, length);

    /// <summary>The number of elements.</summary>
    public int Length { get; }

    /// <summary>An array, an <see cref="IDeviceBuffer"/>, or the <see cref="IPinnable"/> of other memory.</summary>
    internal object? Source { get; }

    internal Type? ElementType { get; }

    /// <summary>How many elements of the source come before the column's.</summary>
    internal int Offset { get; }

    internal bool IsReadOnly { get; private init; }

    /// <summary>All the elements of an array.</summary>
    public static implicit operator KernelColumn(Array elements) =>
        new(elements, elements?.GetType().GetElementType(), 0, elements?.Length ?? 0);

    /// <summary>A part of an array.</summary>
    public static KernelColumn Of<T>(ArraySegment<T> elements) => Of(elements.AsMemory());

    /// <summary>Memory that may be read or written.</summary>
    public static KernelColumn Of<T>(Memory<T> elements) => Of((ReadOnlyMemory<T>)elements) with { IsReadOnly = false };

    /// <summary>Memory that may only be an input.</summary>
    public static KernelColumn Of<T>(ReadOnlyMemory<T> elements) => MemoryMarshal.TryGetArray(elements, out var part)
        ? new KernelColumn(part.Array, typeof(T), part.Offset, part.Count) { IsReadOnly = true }
        : new KernelColumn(new Pinnable<T>(elements), typeof(T), 0, elements.Length) { IsReadOnly = true };

    internal static KernelColumn Of(IDeviceBuffer? buffer) => new(buffer, buffer?.ElementType, 0, buffer?.Length ?? 0);

    private sealed class Pinnable<T>(ReadOnlyMemory<T> elements) : IPinnable
    {
        public MemoryHandle Pin(int elementIndex) => elements[elementIndex..].Pin();

        public void Unpin()
        {
            // The handle does that.
        }
    }
}

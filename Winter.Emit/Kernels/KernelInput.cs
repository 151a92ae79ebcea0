using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Winter;

/// <summary>
/// The elements that a kernel reads. An array, a span, a <see cref="Memory{T}"/>, an <see cref="ArraySegment{T}"/>, a
/// <see cref="DeviceBuffer{T}"/> or a collection expression converts to it, with no copy.
/// </summary>
/// <typeparam name="T">The type of an element.</typeparam>
[CollectionBuilder(typeof(KernelInput), nameof(KernelInput.Create))]
public readonly ref struct KernelInput<T>
{
    private KernelInput(ReadOnlySpan<T> span) => Span = span;

    private KernelInput(DeviceBuffer<T> buffer) => (Buffer, IsBuffer) = (buffer, true);

    /// <summary>The number of elements.</summary>
    public int Length => Buffer?.Length ?? Span.Length;

    internal ReadOnlySpan<T> Span { get; }

    internal DeviceBuffer<T>? Buffer { get; }

    /// <summary>Tells a buffer that is null from a span that is empty.</summary>
    internal bool IsBuffer { get; }

    /// <summary>The start of the span, for pinning it whatever its elements hold.</summary>
    internal ref byte Start => ref Unsafe.As<T, byte>(ref MemoryMarshal.GetReference(Span));

    /// <summary>Reads a span.</summary>
    public static implicit operator KernelInput<T>(ReadOnlySpan<T> elements) => new(elements);

    /// <summary>Reads a span.</summary>
    public static implicit operator KernelInput<T>(Span<T> elements) => new(elements);

    /// <summary>Reads an array.</summary>
    public static implicit operator KernelInput<T>(T[]? elements) => new(new ReadOnlySpan<T>(elements));

    /// <summary>Reads a part of an array.</summary>
    public static implicit operator KernelInput<T>(ArraySegment<T> elements) => new(elements.AsSpan());

    /// <summary>Reads memory.</summary>
    public static implicit operator KernelInput<T>(ReadOnlyMemory<T> elements) => new(elements.Span);

    /// <summary>Reads memory.</summary>
    public static implicit operator KernelInput<T>(Memory<T> elements) => new(elements.Span);

    /// <summary>Reads a buffer on the kernel's device.</summary>
    public static implicit operator KernelInput<T>(DeviceBuffer<T> elements) => new(elements);

    /// <summary>Goes through the elements, unless they are in a <see cref="DeviceBuffer{T}"/>.</summary>
    public ReadOnlySpan<T>.Enumerator GetEnumerator() =>
        IsBuffer ? throw new InvalidOperationException("The elements are on a device.") : Span.GetEnumerator();
}

/// <summary>Lets a collection expression be the input of a kernel.</summary>
public static class KernelInput
{
    /// <summary>Reads a span.</summary>
    public static KernelInput<T> Create<T>(ReadOnlySpan<T> elements) => elements;
}

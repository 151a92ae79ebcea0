namespace Winter;

/// <summary>
/// The elements that a kernel writes. An array, a span, a <see cref="Memory{T}"/>, an <see cref="ArraySegment{T}"/> or
/// a <see cref="DeviceBuffer{T}"/> converts to it.
/// </summary>
/// <typeparam name="T">The type of an element.</typeparam>
public readonly ref struct KernelOutput<T>
{
    private KernelOutput(KernelInput<T> elements) => Elements = elements;

    /// <summary>The number of elements.</summary>
    public int Length => Elements.Length;

    internal KernelInput<T> Elements { get; }

    internal ref byte Start => ref Elements.Start;

    /// <summary>Writes to a span.</summary>
    public static implicit operator KernelOutput<T>(Span<T> elements) => new(elements);

    /// <summary>Writes to an array.</summary>
    public static implicit operator KernelOutput<T>(T[]? elements) => new(elements.AsSpan());

    /// <summary>Writes to a part of an array.</summary>
    public static implicit operator KernelOutput<T>(ArraySegment<T> elements) => new(elements.AsSpan());

    /// <summary>Writes to memory.</summary>
    public static implicit operator KernelOutput<T>(Memory<T> elements) => new(elements.Span);

    /// <summary>Writes to a buffer on the kernel's device.</summary>
    public static implicit operator KernelOutput<T>(DeviceBuffer<T> elements) => new(elements);
}

using System.Runtime.CompilerServices;

namespace Winter.Gpu.Emission;

/// <summary>
/// Lays out the buffers that a kernel only reads, its constant tables and then the host's arrays, in one stretch of
/// the device's memory. A buffer is then just an offset, which can be selected, carried round a loop and passed on.
/// </summary>
/// <param name="start">The offset of the first buffer.</param>
internal sealed class DataImage(long start = 0)
{
    private readonly Dictionary<Array, long> offsets = new(ReferenceEqualityComparer.Instance);
    private readonly List<(long Offset, Array Elements)> parts = [];

    /// <summary>The offset after the last buffer.</summary>
    public long End { get; private set; } = start;

    /// <summary>Each buffer's offset and its elements, all of which are numbers.</summary>
    public IReadOnlyList<(long Offset, Array Elements)> Parts => parts;

    public static long SizeOf(Array elements) =>
        elements.LongLength * RuntimeHelpers.SizeOf(elements.GetType().GetElementType()!.TypeHandle);

    /// <summary>
    /// Gives a buffer's offset, adding it if it is new. Any other reference is never read, and is zero.
    /// </summary>
    public long Add(object? reference)
    {
        if (reference is not Array buffer)
        {
            return 0;
        }

        if (!offsets.TryGetValue(buffer, out long offset))
        {
            // A host's opaque object may be an array that holds itself.
            offsets[buffer] = 0;
            var elements = buffer is object?[] rows ? Array.ConvertAll(rows, Add) : buffer;
            offsets[buffer] = offset = End;
            parts.Add((offset, elements));
            End += (SizeOf(elements) + sizeof(long) - 1) & -sizeof(long);
        }

        return offset;
    }

    /// <summary>Leaves room for a buffer that is on the device already, and gives its offset.</summary>
    public long Skip(long bytes) => (End += bytes) - bytes;

    public long OffsetOf(object? reference) => reference is Array buffer ? offsets[buffer] : 0;
}

using System.Runtime.Intrinsics;

namespace Winter.Il;

/// <summary>
/// Reads one element of a SIMD register. It remembers which, so that elements put back together cost a shuffle at most.
/// </summary>
internal sealed class VectorElement(Code vector, int index)
    : Code(VectorType.ElementOf(vector), [GetElement(vector, index)], null, vector.IsCheap)
{
    public Code Vector { get; } = vector;

    public int Index { get; } = index;

    /// <summary>A register of the given type with these elements first. Any others hold anything.</summary>
    public static Code Join(IlWriter il, VectorType vectors, Code[] elements)
    {
        int room = vectors.Bytes / VectorType.LaneBytes(elements[0].Type);
        if (elements[0] is VectorElement { Vector: var source } && VectorType.Of(source) == vectors
            && elements.All(element => (element as VectorElement)?.Vector == source))
        {
            var padding = Enumerable.Range(elements.Length, room - elements.Length);
            return Shuffle(source, [.. elements.Cast<VectorElement>().Select(element => element.Index), .. padding]);
        }

        // A copy of a real element keeps the padding clear of subnormals, which are slow on some processors.
        elements[0] = elements.Length < room ? il.Keep(elements[0]) : elements[0];
        return elements.All(elements[0].Equals)
            ? vectors.Broadcast(elements[0])
            : vectors.Create([.. elements, .. Enumerable.Repeat(elements[0], room - elements.Length)]);
    }

    private static Code GetElement(Code vector, int index) =>
        VectorType.Of(vector).Call(nameof(Vector128.GetElement), vector, Of(index));

    private static Code Shuffle(Code source, int[] indices)
    {
        if (indices.SequenceEqual(Enumerable.Range(0, indices.Length)))
        {
            return source;
        }

        var (vectors, element) = (VectorType.Of(source), VectorType.ElementOf(source));
        bool isWide = VectorType.LaneBytes(element) == sizeof(long);
        var order = vectors.Create([.. indices.Select(index => isWide ? Of((long)index) : Of(index))]);
        var integers = vectors.Reinterpret(source, VectorType.ElementOf(order));
        return vectors.Reinterpret(vectors.Call(nameof(Vector128.Shuffle), integers, order), element);
    }
}

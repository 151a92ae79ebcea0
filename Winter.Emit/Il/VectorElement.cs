using System.Runtime.Intrinsics;

namespace Winter.Il;

/// <summary>Reads one element of a SIMD register. It remembers which, so that elements put back together cost a shuffle at most.</summary>
internal sealed class VectorElement(Code vector, int index) : Code(
    VectorType.ElementOf(vector), [VectorType.Of(vector).Call(nameof(Vector128.GetElement), vector, Of(index))], null, vector.IsCheap)
{
    public Code Vector { get; } = vector;

    public int Index { get; } = index;

    /// <summary>A register of the given type with these elements first. Any others hold anything.</summary>
    public static Code Join(IlWriter il, VectorType vectors, Code[] elements)
    {
        var type = elements[0].Type;
        bool isWide = type == typeof(double) || type == typeof(long) || type == typeof(ulong);
        int room = vectors.Bytes / (isWide ? 8 : 4);
        if (elements[0] is VectorElement { Vector: var source } && VectorType.Of(source) == vectors
            && elements.All(element => (element as VectorElement)?.Vector == source))
        {
            int[] indices = [.. elements.Select(element => ((VectorElement)element).Index), .. Enumerable.Range(elements.Length, room - elements.Length)];
            var indexType = isWide ? typeof(long) : typeof(int);
            var order = vectors.Call(nameof(Vector128.Create), [.. indices.Select(i => isWide ? Of((long)i) : Of(i))]);
            return indices.SequenceEqual(Enumerable.Range(0, room))
                ? source
                : vectors.Reinterpret(vectors.Call(nameof(Vector128.Shuffle), vectors.Reinterpret(source, indexType), order), type);
        }

        // A copy of a real element keeps the padding clear of subnormals, which are slow on some processors.
        elements[0] = elements.Length < room ? il.Keep(elements[0]) : elements[0];
        return elements.All(elements[0].Equals)
            ? vectors.Broadcast(elements[0])
            : vectors.Call(nameof(Vector128.Create), [.. elements, .. Enumerable.Repeat(elements[0], room - elements.Length)]);
    }
}

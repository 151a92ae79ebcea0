using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;

namespace Winter.Kernels;

/// <summary>How a value of fixed size lies in a port: its size in bytes, and the place of each of its leaves.</summary>
internal sealed record ElementFormat(int Size, Place[] Places)
{
    /// <summary>What is wrong with a type that has no format.</summary>
    public const string Refusal = "holds references, or is larger than 16 MB";

    /// <summary>Far more than a thread of a GPU can build, and little enough that offsets never overflow.</summary>
    private const int MaxBytes = 16 << 20;

    /// <summary>Gives null for a type that can have no format.</summary>
    public static ElementFormat? Packed(TypeLayout layout) =>
        layout.Leaves.All(leaf => leaf.Type.Kind != Kind.Object && (leaf.Type.Form == Form.Scalar || leaf.Length > 0))
        && layout.Leaves.Sum(BytesOf) <= MaxBytes
            ? Packed(layout.Leaves)
            : null;

    /// <summary>Lays leaves out as C lays out a struct.</summary>
    public static ElementFormat Packed(Leaf[] leaves)
    {
        int end = 0;
        var places = new Place[leaves.Length];
        foreach (var (index, leaf) in leaves.Index())
        {
            places[index] = new Place(Align(end, leaf.Type.ElementBytes), leaf.Type.Element)
            {
                Axes = leaf.Length > 0 ? [new Axis(leaf.Length, leaf.Type.ElementBytes)] : [],
            };
            end = places[index].Offset + (int)BytesOf(leaf);
        }

        int alignment = leaves.Select(leaf => leaf.Type.ElementBytes).DefaultIfEmpty(1).Max();
        return new ElementFormat(Align(Math.Max(end, 1), alignment), places);
    }

    private static long BytesOf(Leaf leaf) => Math.Max(leaf.Length, 1L) * leaf.Type.ElementBytes;

    private static int Align(int offset, int size) => (offset + size - 1) / size * size;
}

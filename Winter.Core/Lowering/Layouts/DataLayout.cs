using Winter.Ir;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>
/// A data type: an I32 tag, which is the index of the case, and a payload. The cases share the payload's leaves, and
/// those that a case has no use for are zero. The payload of a recursive or a huge type is instead one box with the
/// case's leaves, or null if it has none.
/// </summary>
internal sealed class DataLayout : TypeLayout
{
    private static readonly Leaf Tag = new(IrType.I32);

    private readonly DataType type;
    private readonly int[][]? positions;

    private DataLayout(DataType type, Leaf[] leaves, int[][]? positions)
        : base(leaves)
    {
        this.type = type;
        this.positions = positions;
    }

    /// <summary>The fields of each case. They are laid out late, since they may mention this type.</summary>
    public RecordLayout[] Cases => field ??= CasesOf(type);

    public bool IsBoxed => positions is null;

    /// <summary>
    /// What each leaf holds when the case has no use for it. A column is there, so that it can be copied.
    /// </summary>
    public Datum[] Blank => field ??= Array.ConvertAll(
        Leaves, leaf => leaf.Length > 0 ? Datum.OfReference(ColumnLayout.NewBuffer(leaf.Type, leaf.Length)) : default);

    public static DataLayout Of(DataType type)
    {
        if (!type.IsRecursive)
        {
            List<Leaf> leaves = [Tag];
            var shared = new Dictionary<(Leaf, int), int>();
            int[][] positions = Array.ConvertAll(CasesOf(type), fields => Place(fields.Leaves, leaves, shared));
            if (leaves.Count <= MaxLeaves)
            {
                return new DataLayout(type, [.. leaves], positions);
            }
        }

        return new DataLayout(type, [Tag, new Leaf(IrType.Object)], null);
    }

    /// <summary>For a type with no box, where each leaf of a case lies among the leaves of the whole.</summary>
    public int[] PositionsOf(int dataCase) => positions![dataCase];

    private static RecordLayout[] CasesOf(DataType type) =>
        [.. type.Cases.Select(c => RecordLayout.Unboxed([.. c.Fields.Select(field => Of(field.Type))]))];

    // The nth leaf of one kind has the same place in every case. A case with a varray keeps to itself, so that a
    // length always belongs to the buffers beside it, even when the value is of another case.
    private static int[] Place(Leaf[] fields, List<Leaf> leaves, Dictionary<(Leaf, int), int> shared)
    {
        if (Array.Exists(fields, leaf => leaf is { Type.Form: Form.Buffer, Length: 0 }))
        {
            shared = [];
        }

        var seen = new Dictionary<Leaf, int>();
        return Array.ConvertAll(fields, leaf =>
        {
            int nth = seen[leaf] = seen.GetValueOrDefault(leaf) + 1;
            if (shared.TryAdd((leaf, nth), leaves.Count))
            {
                leaves.Add(leaf);
            }

            return shared[(leaf, nth)];
        });
    }
}

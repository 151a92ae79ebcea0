using Winter.Ir;

namespace Winter.Lowering;

/// <summary>
/// A struct, a tuple, a range or a data case: its members one after another, in a box if they are too many.
/// </summary>
internal sealed class RecordLayout : TypeLayout
{
    private readonly int[] leafStarts;
    private readonly int[] registerStarts;

    private RecordLayout(TypeLayout[] members)
        : base(
            [.. members.SelectMany(member => member.Leaves)],
            [.. members.SelectMany(member => member.Parts(VectorLayout.Registers))])
    {
        Members = members;
        Contents = this;
        leafStarts = Starts(members, VectorLayout.Split);
        registerStarts = Starts(members, VectorLayout.Registers);
    }

    private RecordLayout(RecordLayout contents)
        : base([new Leaf(IrType.Object)])
    {
        Members = contents.Members;
        Contents = contents;
        leafStarts = registerStarts = contents.leafStarts;
    }

    public TypeLayout[] Members { get; }

    /// <summary>The same members with no box around them.</summary>
    public RecordLayout Contents { get; }

    public bool IsBoxed => Contents != this;

    public static RecordLayout Of(TypeLayout[] members)
    {
        var contents = Unboxed(members);
        return contents.Leaves.Length > MaxLeaves ? new RecordLayout(contents) : contents;
    }

    public static RecordLayout Unboxed(TypeLayout[] members) => new(members);

    /// <summary>Where a member lies among the parts, or among the leaves in the box.</summary>
    public Range PlaceOf(int member, VectorLayout vectors)
    {
        int[] starts = vectors == VectorLayout.Split ? leafStarts : registerStarts;
        return starts[member]..starts[member + 1];
    }

    private static int[] Starts(TypeLayout[] members, VectorLayout vectors)
    {
        int[] starts = new int[members.Length + 1];
        for (int i = 0; i < members.Length; i++)
        {
            starts[i + 1] = starts[i] + members[i].Parts(vectors).Length;
        }

        return starts;
    }
}

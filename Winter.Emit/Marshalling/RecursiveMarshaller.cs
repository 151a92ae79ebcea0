using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>
/// A recursive data type. Its code is not written in place: each node goes to a <see cref="NodeWalk"/>.
/// </summary>
internal sealed class RecursiveMarshaller : Marshaller
{
    private readonly Datum[] blank;
    private readonly NodeConversion import;

    /// <summary>There is one for each case, because cases that have the same fields may share a box.</summary>
    private readonly NodeConversion[] exports;

    public RecursiveMarshaller(DataLayout layout, Type clrType)
        : base(layout, clrType)
    {
        blank = layout.Blank;
        import = ImportOne;
        exports = [.. layout.Cases.Select(_ => new NodeConversion(ExportOne))];
    }

    /// <summary>Converts one node. It is set after this is made, since its fields are converted by this.</summary>
    public DataMarshaller Cases { get; set; } = null!;

    // Asking the cases would go round in a circle.
    public override bool KeepsLeaves => true;

    public Datum[] ImportNode(object? value, ref RunState state, FaultSite site) => (Datum[])(value is null
        ? ImportOne(value, ref state, site)
        : NodeWalk.Convert(new Node(value, value, import, Primitives.HeaderBytes), blank, ref state, site))!;

    public object? ExportNode(Datum[] leaves, ref RunState state, FaultSite site) => leaves[1].Reference is { } box
        ? NodeWalk.Convert(new Node(box, leaves, exports[ValueCodec.CaseOf(leaves)], 0), null, ref state, site)
        : ExportOne(leaves, ref state, site);

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        DatumCode.Read(crossing.Il.Save(Call(crossing, nameof(ImportNode), value)), Leaves);

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        crossing.Il.Save(Call(crossing, nameof(ExportNode), DatumCode.Pack(crossing.Il, Leaves, leaves)).As(ClrType));

    private Datum[] ImportOne(object? value, ref RunState state, FaultSite site) =>
        Cases.Import(value, mayLend: false, ref state, site);

    private object? ExportOne(object? leaves, ref RunState state, FaultSite site) =>
        Cases.Export((Datum[])leaves!, ref state, site);

    private Code Call(Crossing crossing, string name, Code value) =>
        crossing.Il.Embed(this).Call(name, value, crossing.State!, crossing.Site());
}

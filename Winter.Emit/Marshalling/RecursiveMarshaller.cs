using System.Runtime.CompilerServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Marshalling;

/// <summary>
/// A recursive data type. Each node is converted by a call, which moves to a fresh stack when it must, so a value may
/// be of any depth. A node that is shared stays shared, so a small value never unfolds into a huge one.
/// </summary>
internal sealed unsafe class RecursiveMarshaller(DataLayout layout, Type clrType) : Marshaller(layout, clrType)
{
    /// <summary>What a node has become while its conversion is still going on.</summary>
    private static readonly object Unfinished = new();

    /// <summary>Keeps the two directions apart in the table of nodes, and one box that serves two cases.</summary>
    private readonly object[] exportKeys = [.. layout.Cases.Select(_ => new object())];

    private delegate object? Conversion(object? value, ref RunState state, FaultSite site);

    /// <summary>Converts one node. It is set after this is made, since its fields are converted by this.</summary>
    public DataMarshaller Node { get; set; } = null!;

    // Asking the node would go round in a circle.
    public override bool KeepsLeaves => true;

    public Datum[] ImportNode(object? value, ref RunState state, FaultSite site) =>
        (Datum[])Convert(this, value, value, ImportOne, ref state, site)!;

    public object? ExportNode(Datum[] leaves, ref RunState state, FaultSite site) =>
        Convert(exportKeys[ValueCodec.CaseOf(leaves)], leaves[1].Reference, leaves, ExportOne, ref state, site);

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        DatumCode.Read(crossing.Il.Save(Call(crossing, nameof(ImportNode), value)), Leaves);

    public override Code FromLeaves(Crossing crossing, Code[] leaves) =>
        crossing.Il.Save(Call(crossing, nameof(ExportNode), DatumCode.Pack(crossing.Il, Leaves, leaves)).As(ClrType));

    private static object? Convert(
        object kind, object? node, object? value, Conversion convert, ref RunState state, FaultSite site)
    {
        if (node is null)
        {
            return convert(value, ref state, site);
        }

        if (state.Crossed is null)
        {
            return ConvertRoot(kind, node, value, convert, ref state, site);
        }

        if (!state.Crossed.TryGetValue(kind, out var known))
        {
            state.Crossed[kind] = known = new(ReferenceEqualityComparer.Instance);
        }

        if (!known.TryAdd(node, Unfinished))
        {
            return known[node] != Unfinished
                ? known[node]
                : throw new ArgumentException(
                    $"A {ClrNames.Of(node.GetType())} that holds itself cannot be given to Winter.");
        }

        return known[node] = DeepRecursion.IsStackLow
            ? OnFreshStack(value, convert, (nint)Unsafe.AsPointer(ref state), site)
            : convert(value, ref state, site);
    }

    private static object? ConvertRoot(
        object kind, object node, object? value, Conversion convert, ref RunState state, FaultSite site)
    {
        state.Crossed = [];
        try
        {
            return Convert(kind, node, value, convert, ref state, site);
        }
        finally
        {
            state.Crossed = null;
        }
    }

    // The thread that owns the state waits meanwhile.
    private static object? OnFreshStack(object? value, Conversion convert, nint state, FaultSite site) =>
        DeepRecursion.OnFreshStack(value, node => convert(node, ref Unsafe.AsRef<RunState>((void*)state), site));

    private object? ImportOne(object? value, ref RunState state, FaultSite site) =>
        Node.Import(value, mayLend: false, ref state, site);

    private object? ExportOne(object? leaves, ref RunState state, FaultSite site) =>
        Node.Export((Datum[])leaves!, ref state, site);

    private Code Call(Crossing crossing, string name, Code value) =>
        crossing.Il.Embed(this).Call(name, value, crossing.State!, crossing.Site());
}

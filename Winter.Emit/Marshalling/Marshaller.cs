using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Marshalling;

/// <summary>
/// Emits the conversions between one .NET type and the leaves of one Winter type. Both are written where the evaluation
/// stack is empty, and the code that they give back has no branches.
/// </summary>
internal abstract class Marshaller(TypeLayout layout, Type clrType)
{
    private readonly Importer?[] importers = new Importer?[2];
    private Exporter? exporter;

    private delegate Datum[] Importer(object? value, ref RunState state, FaultSite site);

    private delegate object? Exporter(Datum[] leaves, ref RunState state, FaultSite site);

    public TypeLayout Layout { get; } = layout;

    public IrType[] Leaves => Layout.LeafTypes;

    public Type ClrType { get; } = clrType;

    /// <summary>
    /// Whether each number lies at a fixed place in the .NET value, so that a kernel can load and store it there.
    /// </summary>
    public virtual bool IsPlain => false;

    /// <summary>Whether a crossing may allocate or poll, and so needs a <see cref="RunState"/>.</summary>
    public virtual bool NeedsState => !IsPlain;

    /// <summary>Whether this is a struct that is not plain because some code of the host's has to run.</summary>
    public virtual bool RunsHostCode => false;

    /// <summary>Whether the .NET value that comes out may go on referring to the leaves.</summary>
    public virtual bool KeepsLeaves => false;

    /// <summary>The place of each leaf of a plain value.</summary>
    public virtual IEnumerable<Place> Places() => [new Place(0, Leaves[0])];

    public abstract Code[] ToLeaves(Crossing crossing, Code value);

    public abstract Code FromLeaves(Crossing crossing, Code[] leaves);

    /// <summary>Converts a boxed value now.</summary>
    public virtual Datum[] Import(object? value, bool mayLend, ref RunState state, FaultSite site) =>
        (importers[mayLend ? 1 : 0] ??= EmitImporter(mayLend, ref state))(value, ref state, site);

    /// <summary>Converts leaves to a boxed value now.</summary>
    public virtual object? Export(Datum[] leaves, ref RunState state, FaultSite site) =>
        (exporter ??= EmitExporter(ref state))(leaves, ref state, site);

    private Importer EmitImporter(bool mayLend, ref RunState state)
    {
        long timeLeft = state.TimeLeft;
        var (il, crossing) = NewConversion(typeof(object), typeof(Datum[]));
        var leaves = ToLeaves(
            crossing with { MayLend = mayLend }, il.Save(il.Argument(0).WithType(OpCodes.Unbox_Any, ClrType)));
        il.Return(DatumCode.Pack(il, Leaves, leaves));
        (var importer, state.TimeLeft) = (il.Method.CreateDelegate<Importer>(), timeLeft);
        return importer;
    }

    private Exporter EmitExporter(ref RunState state)
    {
        long timeLeft = state.TimeLeft;
        var (il, crossing) = NewConversion(typeof(Datum[]), typeof(object));
        il.Return(FromLeaves(crossing.FromHeap, DatumCode.Read(il.Argument(0), Leaves)).Boxed());
        (var emitted, state.TimeLeft) = (il.Method.CreateDelegate<Exporter>(), timeLeft);
        return emitted;
    }

    private (DynamicMethodWriter Il, Crossing Crossing) NewConversion(Type from, Type to)
    {
        var il = new DynamicMethodWriter(ClrType.Name, to, from, Signatures.StateType, typeof(FaultSite));
        return (il, new Crossing(il, il.Argument(1), () => il.Argument(2)));
    }
}

using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A value of any type, left as it is inside a <see cref="WinterValue"/>.</summary>
internal sealed class ValueMarshaller(TypeSymbol type) : Marshaller(TypeLayout.Of(type), typeof(WinterValue))
{
    public override bool KeepsLeaves => true;

    public Datum[] Unwrap(WinterValue value) => value.Symbol == type
        ? value.Leaves
        : throw new ArgumentException(value.Type == type.ToString()
            ? $"The value has the type '{type}' of another program."
            : $"Winter needs a value of type '{type}' here, and was given one of type '{value.Type}'.");

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        DatumCode.Read(
            crossing.Il.Save(crossing.Il.Embed(this).Call(nameof(Unwrap), crossing.Il.NotNull(value))), Leaves);

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => crossing.Il.Embed(this)
        .Call(nameof(Export), DatumCode.Pack(crossing.Il, Leaves, leaves), crossing.State!, crossing.Site())
        .As(ClrType);

    public override object? Export(Datum[] leaves, ref RunState state, FaultSite site) =>
        new WinterValue(type, leaves, new ValueSource(CompiledCodec.Instance, state.Limits ?? RunLimits.None, site));
}

using Winter.Il;
using Winter.Marshalling;

namespace Winter.Formulas;

/// <summary>A result that the host takes as an <see cref="object"/>, whatever its type turns out to be.</summary>
internal sealed class BoxingMarshaller(Marshaller natural) : Marshaller(natural.Layout, typeof(object))
{
    public override bool KeepsLeaves => natural.KeepsLeaves;

    public override Code[] ToLeaves(Crossing crossing, Code value) =>
        throw new NotSupportedException("Only a result is boxed.");

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => natural.FromLeaves(crossing, leaves).Boxed();
}

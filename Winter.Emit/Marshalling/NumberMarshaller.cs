using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A bool or a number, as the .NET type of the same kind or as an enum over that.</summary>
internal sealed class NumberMarshaller(PrimitiveType type, Type clrType) : Marshaller(TypeLayout.Of(type), clrType)
{
    public override bool IsPlain => true;

    public static float Canonical(float value) => float.IsNaN(value) ? float.NaN : value;

    public static double Canonical(double value) => double.IsNaN(value) ? double.NaN : value;

    public override Code[] ToLeaves(Crossing crossing, Code value) => [value.As(Leaves[0].ElementClrType)];

    public override Code FromLeaves(Crossing crossing, Code[] leaves) => type.IsFloating && crossing.HasRawNaNs
        ? Code.Call(typeof(NumberMarshaller), nameof(Canonical), leaves[0])
        : leaves[0].As(ClrType);

    public override Datum[] Import(object? value, bool mayLend, ref RunState state, FaultSite site) =>
        [BoxedNumbers.ToDatum(value!)];

    public override object? Export(Datum[] leaves, ref RunState state, FaultSite site) => ClrType.IsEnum
        ? Enum.ToObject(ClrType, leaves[0].Bits)
        : BoxedNumbers.FromDatum(Leaves[0].Kind, ValueCodec.Canonical(Leaves[0], leaves[0]));
}

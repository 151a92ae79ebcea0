using Winter.Ir;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>
/// Stands for an <c>extern def</c> that the host has not supplied, so that its callers can still be checked.
/// </summary>
internal sealed class MissingHostFunction(FunctionSymbol symbol) : HostFunction(
    symbol.Name,
    TypeLayout.PartsOf(symbol.Type.Parameters, VectorLayout.Split),
    TypeLayout.Of(symbol.ReturnType).LeafTypes,
    isPure: false,
    cost: 1)
{
    public FunctionSymbol Symbol => symbol;

    public override Datum[] Invoke(ReadOnlySpan<Datum> arguments, TextSpan site) =>
        throw new WinterRuntimeException(FaultKind.HostFunction, site, $"the host has not supplied `{symbol}`");
}

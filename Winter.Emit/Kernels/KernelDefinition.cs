using Winter.Ir;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Kernels;

/// <summary>What every kind of kernel is made from: a function, and the host's types for its elements.</summary>
/// <param name="Function">The function. Its first parameters take the element, and the rest are uniforms.</param>
/// <param name="Entry">The function from leaves to leaves.</param>
/// <param name="Inputs">One for each parameter that takes the element.</param>
/// <param name="Output">Null if the result does not go to the host.</param>
/// <param name="ElementContext">The type of the first input, if that is a context and no argument.</param>
internal sealed record KernelDefinition(
    FunctionSymbol Function, IrFunction Entry, Marshaller[] Inputs, Marshaller? Output, Type? ElementContext)
{
    public IEnumerable<LocalSymbol> Uniforms => Function.Parameters.Skip(Inputs.Length);

    /// <summary>Lays out one port for each input, and then one for the output.</summary>
    public KernelLayout Lay(IrFunction function)
    {
        int first = ElementContext is null ? 0 : 1;
        Type?[] elements = [ElementContext, .. Inputs.Select(input => input.ClrType), Output?.ClrType];
        return new KernelLayout(
            function,
            [.. elements.OfType<Type>().Select(ClrLayout.SizeOf)],
            [.. Inputs.Select((input, i) => new Operand(first + i, input))],
            Output is null ? null : new Operand(first + Inputs.Length, Output))
        {
            FirstPortIsContext = ElementContext is not null,
        };
    }
}

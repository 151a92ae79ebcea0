using Winter.Ir;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Kernels;

/// <summary>What every kind of kernel is made from: a function, and the host's types for its elements.</summary>
/// <param name="Function">The function. It takes any coordinates, then the inputs, and then the uniforms.</param>
/// <param name="Entry">The function from leaves to leaves.</param>
/// <param name="Inputs">One for each parameter that takes an element.</param>
/// <param name="Outputs">Those that share out the leaves of the result, if that goes to the host.</param>
internal sealed record KernelDefinition(
    FunctionSymbol Function, IrFunction Entry, Marshaller[] Inputs, Marshaller[] Outputs)
{
    /// <summary>The type of the first input, if that is a context and no argument.</summary>
    public Type? ElementContext { get; init; }

    /// <summary>How many coordinates the function takes.</summary>
    public int Rank { get; init; }

    /// <summary>Whether the parameter before the uniforms is a state, which the kernel itself supplies.</summary>
    public bool TakesState { get; init; }

    public IEnumerable<LocalSymbol> Uniforms => Function.Parameters.Skip(Rank + Inputs.Length + (TakesState ? 1 : 0));

    /// <summary>
    /// Lays out the function itself. The leaves of any state follow the uniforms, and then with three coordinates the
    /// height: such a grid is launched as one of two, with its layers one below another.
    /// </summary>
    public KernelLayout Lay()
    {
        int state = TakesState ? Members.LeavesOf(Function.Type.Parameters[Rank]).Length : 0;
        IrType[] own = Entry.ParameterTypes[Rank..], height = Rank == 3 ? [IrType.I32] : [];
        var function = KernelLayout.Define(
            Entry, [.. own[state..], .. own[..state], .. height], Entry.ResultTypes, (builder, place, given) =>
            {
                Value[] coordinates = Rank < 3 ? place[..Rank] : [place[0], ByHeight(Op.Rem), ByHeight(Op.Div)];
                int others = own.Length - state;
                return builder.Call(Entry, [.. coordinates, .. given[others..own.Length], .. given[..others]]);

                Value ByHeight(Op op) => builder.Binary(op, place[1], given[^1]);
            });
        return Lay(function) with { IsGrid = Rank > 1 };
    }

    /// <summary>Lays out a function that calls this one.</summary>
    public KernelLayout Lay(IrFunction function) => KernelLayout.Of(function, Inputs, Outputs, ElementContext);
}

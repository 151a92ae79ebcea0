using Winter.Ir;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Kernels;

/// <summary>What a <see cref="BlockKernel"/> is made from.</summary>
/// <param name="Start">Calls the function that gives the first state.</param>
/// <param name="Step">The function from a state, any input and the uniforms to the next state and an output.</param>
/// <param name="Entry">That function from leaves to leaves.</param>
/// <param name="Input">The host's type for a sample of the input, if there is one.</param>
/// <param name="Output">The host's type for a sample of the output.</param>
/// <param name="IsWhole">Whether the function takes and gives varrays of samples, and not one at a time.</param>
internal sealed record BlockDefinition(
    Func<object?[], WinterValue> Start,
    FunctionSymbol Step,
    IrFunction Entry,
    Marshaller? Input,
    Marshaller Output,
    bool IsWhole)
{
    public IEnumerable<LocalSymbol> Uniforms => Step.Parameters.Skip(Input is null ? 1 : 2);

    public IrType[] State => Members.LeavesOf(Step.Type.Parameters[0]);

    /// <summary>Where the state starts among the leaves of a launch.</summary>
    public int FirstOfState =>
        Uniforms.Sum(uniform => Members.LeavesOf(uniform.Type).Length) + 1 + (Input?.Leaves.Length ?? 0);

    /// <summary>Whether no array that a run is given can live on, other than as a leaf of the state.</summary>
    public bool MayLend => Lending.IsSafe(Entry, null) && !Array.Exists(State, leaf => leaf.Kind == Kind.Object);

    /// <summary>
    /// Whether the state's arrays are updated in place. If one could also be held from inside another part of the
    /// state, only a loop around the function lets the passes see that.
    /// </summary>
    public bool OwnsState => !IsWhole || MayLend;

    /// <summary>
    /// Builds the function of a block. It takes the uniforms, the number of samples, the input's columns, the state,
    /// and a varray to fill if the function gives one sample. It gives the state, and the output as a varray.
    /// </summary>
    public KernelLayout Lay()
    {
        IrType[] uniforms = [.. Uniforms.SelectMany(uniform => Members.LeavesOf(uniform.Type))];
        IrType[] inputs = ColumnsOf(Input), outputs = ColumnsOf(Output), state = State;
        IrType[] lent = [IrType.I32, IrType.I32, .. uniforms, IrType.I32, .. inputs];
        IrType[] changed = [.. state, IrType.I32, .. outputs];
        var function = new IrFunction(Entry.Name, Entry.Span, [.. lent, .. changed], changed)
        {
            FirstOwnedParameter = OwnsState ? lent.Length : null,
        };
        var builder = new IrBuilder { Span = Entry.Span };
        return KernelLayout.Of(builder.Define(function, Body), [], []);

        Value[] Body(Value[] all)
        {
            var (given, count) = (all[2..(2 + uniforms.Length)], all[2 + uniforms.Length]);
            var columns = all[(lent.Length - inputs.Length)..lent.Length];
            var first = all[lent.Length..(lent.Length + state.Length)];
            if (IsWhole)
            {
                return Call([.. first, .. Input is null ? [] : columns.Prepend(count), .. given]);
            }

            var last = builder.For(count, [.. first, .. all[^outputs.Length..]], (index, carried) =>
            {
                var sample = columns.Select(column => builder.Load(column, index, column.Type.Element));
                var results = Call([.. carried[..state.Length], .. sample, .. given]);
                var stored = carried.Zip(results).Skip(state.Length);
                return [.. results[..state.Length], .. stored.Select(s => builder.Store(s.First, index, s.Second))];
            });
            return [.. last[..state.Length], count, .. last[state.Length..]];
        }

        // An array that crossed a call would be copied to be updated.
        Value[] Call(Value[] arguments) => new Rewriter(Entry, builder).Inline(arguments);
    }

    private static IrType[] ColumnsOf(Marshaller? sample) => Array.ConvertAll(sample?.Leaves ?? [], IrType.BufferOf);
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Function values that are one of a few known closures, chosen by a branch or picked from a small array. Calling one
/// can make the choice again and call the code directly, which is what lets it run in lanes and on a GPU.
/// </summary>
internal static class KnownClosures
{
    /// <summary>Each call of the value gets a copy of the choice.</summary>
    private const int MaxChoiceSize = 96;

    public static bool Includes(Value value)
    {
        int budget = MaxChoiceSize;
        return value.Type == IrType.Object && Includes(value);

        bool Includes(Value closure) => budget-- > 0 && closure.Definition switch
        {
            { Op: Op.Closure } => true,
            { Op: Op.Select } select => Includes(select.Operands[1]) && Includes(select.Operands[2]),
            { Op: Op.If, Size: <= MaxChoiceSize } branch =>
                branch.Regions.All(arm => CanRedo(arm, YieldOf(arm, closure)) && Includes(YieldOf(arm, closure))),
            _ => false,
        };
    }

    /// <summary>Builds the choice, with <paramref name="call"/> given the code and the captures of each closure.</summary>
    public static Value[] Dispatch(IrBuilder builder, Value closure, Func<IrFunction, Value[], Value[]> call)
    {
        Dictionary<Value, Value> redone = [];
        return Choose(closure);

        Value Current(Value value) => redone.GetValueOrDefault(value, value);

        Value[] Choose(Value value) => value.Definition! switch
        {
            { Op: Op.Select, Operands: [var condition, var first, var second] } =>
                builder.If(Current(condition), () => Choose(first), () => Choose(second)),
            { Op: Op.If } branch => builder.If(Current(branch.Operands[0]), () => Redo(branch.Then, value), () => Redo(branch.Else, value)),
            var made => call(made.Callee, Array.ConvertAll(made.Operands, Current)),
        };

        Value[] Redo(Region arm, Value result)
        {
            foreach (var step in arm.Instructions.Where(IsComputation))
            {
                redone[step.Result] = builder.Add(step.Op, Array.ConvertAll(step.Operands, Current), [step.Result.Type], step.Detail)[0];
            }

            return Choose(YieldOf(arm, result));
        }
    }

    private static Value YieldOf(Region arm, Value result) => arm.Results[Array.IndexOf(result.Definition!.Results, result)];

    private static bool IsComputation(Instruction step) => step is { Regions: [], IsSpeculatable: true };

    /// <summary>Whether the arm can be run again as far as its closure. Steps are already paid for, and a nested choice comes last.</summary>
    private static bool CanRedo(Region arm, Value yielded) => arm.Instructions.All(step =>
        IsComputation(step) || step.Op == Op.Step || (step == yielded.Definition && step.Op == Op.If && step == arm.Instructions[^1]));
}

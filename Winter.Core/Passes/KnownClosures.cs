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
        return value.Type == IrType.Object && IsKnown(value);

        bool IsKnown(Value closure) => budget-- > 0 && closure.Definition switch
        {
            { Op: Op.Closure } => true,
            { Op: Op.Select } select => IsKnown(select.Operands[1]) && IsKnown(select.Operands[2]),
            { Op: Op.If, Size: <= MaxChoiceSize } branch =>
                branch.Regions.All(arm => CanRedo(arm, arm.YieldFor(closure)) && IsKnown(arm.YieldFor(closure))),
            _ => false,
        };
    }

    /// <summary>Builds the choice. <paramref name="call"/> is given the code and captures of each closure.</summary>
    public static Value[] Dispatch(IrBuilder builder, Value closure, Func<IrFunction, Value[], Value[]> call)
    {
        Dictionary<Value, Value> redone = [];
        return Choose(closure);

        Value Current(Value value) => redone.GetValueOrDefault(value, value);

        Value[] Choose(Value value) => value.Definition! switch
        {
            { Op: Op.Select, Operands: [var condition, var first, var second] } =>
                builder.If(Current(condition), () => Choose(first), () => Choose(second)),
            { Op: Op.If } branch =>
                builder.If(Current(branch.Condition), () => Redo(branch.Then, value), () => Redo(branch.Else, value)),
            var made => call(made.Callee, Array.ConvertAll(made.Operands, Current)),
        };

        Value[] Redo(Region arm, Value result)
        {
            foreach (var instruction in arm.Instructions.Where(IsComputation))
            {
                var (operands, original) = (Array.ConvertAll(instruction.Operands, Current), instruction.Result);
                redone[original] = builder.Add(instruction.Op, operands, [original.Type], instruction.Detail)[0];
            }

            return Choose(arm.YieldFor(result));
        }
    }

    private static bool IsComputation(Instruction instruction) =>
        instruction is { Op: Op.Closure } or { Regions: [], IsSpeculatable: true };

    /// <summary>Whether an arm can be run again as far as its closure. Its steps are already paid for.</summary>
    private static bool CanRedo(Region arm, Value yielded)
    {
        bool endsInChoice = arm.Instructions is [.., { Op: Op.If } last] && last == yielded.Definition;
        return arm.Instructions.SkipLast(endsInChoice ? 1 : 0)
            .All(instruction => IsComputation(instruction) || instruction.Op == Op.Step);
    }
}

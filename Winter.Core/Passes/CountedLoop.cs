using Winter.Ir;

namespace Winter.Passes;

/// <summary>A loop that counts up by one, and first of all leaves if its counter has reached a fixed end.</summary>
/// <param name="Loop">The loop. It may have further exits.</param>
/// <param name="Place">The counter's index in the loop's state.</param>
/// <param name="End">The first value for which the loop does not go on. It comes from outside the loop.</param>
internal sealed record CountedLoop(Instruction Loop, int Place, Value End)
{
    public Variable Counter => Loop.Body.Parameters[Place];

    public Value Start => Loop.Operands[Place];

    /// <summary>The comparison of the counter with the end.</summary>
    public Instruction Test => Loop.Body.Instructions[0];

    /// <summary>What a turn does once it has passed the test.</summary>
    public Instruction[] Work => Loop.Body.Instructions[2..];

    public bool HasOneExit => !Array.Exists(Work, instruction => instruction.Op == Op.ExitUnless);

    public static CountedLoop? Of(Instruction loop) =>
        loop is { Op: Op.Loop, Body.Instructions: [{ Op: Op.Lt } test, { Op: Op.ExitUnless } exit, ..] }
        && exit.Condition == test.Result
        && test.Operands is [{ Type.IsInteger: true } counter, var end]
        && CountsUp(loop, counter)
        && !loop.Body.Parameters.Contains(end)
            ? new CountedLoop(loop, Array.IndexOf<Value>(loop.Body.Parameters, counter), end)
            : null;

    /// <summary>Whether a variable is a map's item, or a part of the state that is one more on each turn.</summary>
    public static bool CountsUp(Instruction loop, Value counter) =>
        loop.Op.IsLoop()
        && Array.IndexOf<Value>(loop.Body.Parameters, counter) is >= 0 and var place
        && (loop.Op == Op.Map
            || (loop.Body.Results[place].Definition is { Op: Op.Add, Operands: [var before, Constant step] }
                && before == counter && step.Datum.Bits == 1));
}

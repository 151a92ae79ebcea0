using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// A loop that does nothing but fill new buffers, each element from its index alone, as <c>map</c> does.
/// </summary>
/// <param name="Loop">The loop. Its results are the buffers.</param>
/// <param name="Length">The number of elements that it fills.</param>
/// <param name="Work">The instructions that compute the elements at <see cref="Index"/>.</param>
/// <param name="Elements">For each buffer, the value that is stored.</param>
internal sealed record Tabulation(Instruction Loop, Value Length, Instruction[] Work, Value[] Elements)
{
    public Variable Index => Loop.Body.Parameters[0];

    public static Tabulation? Of(Instruction loop)
    {
        if (loop is not { Op: Op.Loop, Operands: [Constant { Datum.Bits: 0 }, _, ..] }
            || !loop.Operands[1..].All(buffer => buffer.Definition?.Op == Op.New)
            || !CountsUp(loop, loop.Body.Parameters[0]))
        {
            return null;
        }

        var (body, index, buffers) = (loop.Body, loop.Body.Parameters[0], loop.Body.Parameters[1..]);
        if (body.Instructions is not [{ Op: Op.Lt } test, { Op: Op.ExitUnless } exit, .. var rest]
            || test.Operands[0] != index
            || body.Parameters.Contains(test.Operands[1])
            || !exit.Operands.SequenceEqual([test.Result, .. buffers]))
        {
            return null;
        }

        Instruction[] stores = [.. body.Results[1..].Select(stored => stored.Definition).OfType<Instruction>()];
        bool fillsEach = stores.Length == buffers.Length && stores.Zip(buffers).All(pair =>
            pair.First is { Op: Op.Store, Operands: [var buffer, var at, _] } && buffer == pair.Second && at == index);
        Instruction[] work = [test, .. rest.Except(stores)];
        return fillsEach
            && !work.Any(instruction => instruction.Op == Op.ExitUnless)
            && !work.SelectMany(instruction => instruction.Uses()).Intersect([.. buffers, .. body.Results[1..]]).Any()
            ? new Tabulation(loop, test.Operands[1], work, Array.ConvertAll(stores, store => store.Operands[2]))
            : null;
    }

    /// <summary>Whether a variable is part of a loop's state, and is one more on each turn.</summary>
    public static bool CountsUp(Instruction loop, Value counter) =>
        loop.Op == Op.Loop
        && Array.IndexOf<Value>(loop.Body.Parameters, counter) is >= 0 and var place
        && loop.Body.Results[place].Definition is { Op: Op.Add, Operands: [var before, Constant { Datum.Bits: 1 }] }
        && before == counter;
}

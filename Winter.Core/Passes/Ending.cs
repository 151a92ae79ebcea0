using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Code that runs only as a loop ends, in the form that <see cref="ExitThreading"/> leaves: an <c>if</c> just before
/// an exit, on the same condition, whose other branch does nothing.
/// </summary>
internal sealed record Ending(Instruction Branch, Region Region, Instruction Exit)
{
    /// <summary>The ending of the exit at an index of a loop's body, if it has one.</summary>
    public static Ending? Before(Instruction[] body, int index)
    {
        var exit = body[index];
        do
        {
            index--;
        }
        while (index >= 0 && body[index] is { Regions: [], IsSpeculatable: true });

        if (index < 0 || body[index] is not { Op: Op.If } branch)
        {
            return null;
        }

        return exit.Condition == branch.Condition && IsIdle(branch.Then) ? new(branch, branch.Else, exit)
            : IsNegation(exit.Condition, branch.Condition) && IsIdle(branch.Else) ? new(branch, branch.Then, exit)
            : null;
    }

    private static bool IsNegation(Value value, Value of) =>
        value.Definition is { Op: Op.Not, Operands: [var operand] } && operand == of;

    private static bool IsIdle(Region region) =>
        region.Instructions is [] && Array.TrueForAll(region.Results, result => result is Constant { Table: null });
}

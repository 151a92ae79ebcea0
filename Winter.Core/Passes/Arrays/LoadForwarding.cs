using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Loads an element from where it first lay, so that no buffer has to be made or chosen on the way. <c>a[i][j]</c>
/// reads the column of <c>a</c> and not a copy of the row, and <c>(c ? a : b)[i]</c> reads one table or the other.
/// </summary>
internal sealed class LoadForwarding(IrFunction source) : Rewriter(source, new IrBuilder())
{
    public static IrFunction Run(IrFunction function)
    {
        if (!function.Body.Contains(Op.Load) || !function.Body.Contains(Op.Blit, Op.If, Op.Select))
        {
            return function;
        }

        var pass = new LoadForwarding(function);
        return function.Body.Descendants().Any(i => ReadsRow(i) || pass.ChoiceReadBy(i) is not null)
            ? Simplifier.Run(pass.Run())
            : function;
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (ChoiceReadBy(instruction) is [var condition, var first, var second])
        {
            var (index, type) = (Map(instruction.Operands[1]), instruction.Result.Type);
            return Builder.If(
                Map(condition),
                () => [Builder.Load(Map(first), index, type)],
                () => [Builder.Load(Map(second), index, type)]);
        }

        if (!ReadsRow(instruction))
        {
            return base.Rewrite(instruction);
        }

        // The index follows the buffer, in a load and in a blit alike.
        var operands = Map(instruction.Operands);
        int at = instruction.Op == Op.Load ? 0 : 2;
        var row = operands[at].Definition!;
        (operands[at], operands[at + 1]) = (row.Operands[2], Builder.Binary(Op.Add, row.Operands[3], operands[at + 1]));
        return Builder.Add(instruction.Op, operands, [instruction.Result.Type]);
    }

    private static bool ReadsRow(Instruction instruction) => instruction.Op == Op.Load
        ? MakesRow(instruction.Operands[0].Definition)
        : MakesRow(instruction) && MakesRow(instruction.Operands[2].Definition);

    /// <summary>Whether an instruction fills the whole of a new buffer from a run of another.</summary>
    public static bool MakesRow(Instruction? instruction) =>
        instruction is { Op: Op.Blit, Operands: [var target, Constant { Datum.Bits: 0 }, _, _, Constant count] }
        && target.Definition is { Op: Op.New, Operands: [var length] } && count.Equals(length);

    /// <summary>For a load from one of two buffers that never change, the condition and the two.</summary>
    private Value[]? ChoiceReadBy(Instruction load)
    {
        Value[]? choice = load.Op != Op.Load ? null : load.Operands[0].Definition switch
        {
            { Op: Op.Select } select => select.Operands,
            { Op: Op.If } branch when Array.IndexOf(branch.Results, load.Operands[0]) is var i =>
                [branch.Operands[0], branch.Then.Results[i], branch.Else.Results[i]],
            _ => null,
        };
        return choice is not null && NeverChanges(choice[1]) && NeverChanges(choice[2]) ? choice : null;
    }

    private bool NeverChanges(Value buffer) =>
        buffer is Constant { Table: not null } || Source.Body.Parameters.Contains(buffer);
}

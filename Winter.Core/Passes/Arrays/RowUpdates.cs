using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Stores straight into an array of arrays. <c>update(a, i, update(a[i], j, x))</c> would take the row out, change it
/// and put it back.
/// </summary>
internal sealed class RowUpdates(IrFunction source) : Rewriter(source, new SimplifyingBuilder())
{
    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Blit) && function.Body.Descendants().Any(MayPutBackRow)
            ? DeadCode.Run(new RowUpdates(function).Run())
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (!MayPutBackRow(instruction))
        {
            return base.Rewrite(instruction);
        }

        var operands = Map(instruction.Operands);
        var (target, start, row) = (operands[0], operands[1], Original(operands[2]));
        var stores = new Stack<Instruction>();
        while (row.Definition is { Op: Op.Store } store)
        {
            stores.Push(store);
            row = Original(store.Operands[0]);
        }

        if (!Locate(row, Constant.Of(0)).Equals(Locate(Original(target), start)))
        {
            return base.Rewrite(instruction);
        }

        foreach (var store in stores)
        {
            target = Builder.Store(target, Builder.Binary(Op.Add, start, store.Operands[1]), store.Operands[2]);
        }

        return [target];
    }

    /// <summary>Whether a run of constant length, from the start of a buffer, is written into a copy.</summary>
    private static bool MayPutBackRow(Instruction instruction) => instruction is
    {
        Op: Op.Blit, Operands: [{ Definition.Op: Op.Copy }, _, _, Constant { Datum.Bits: 0 }, Constant],
    };

    /// <summary>What a buffer is a copy of, or else itself.</summary>
    private static Value Original(Value buffer)
    {
        while (buffer.Definition is { Op: Op.Copy } copy)
        {
            buffer = copy.Operands[0];
        }

        return buffer;
    }

    /// <summary>Where an element first lay, before any row was taken out.</summary>
    private (Value Buffer, Value Index) Locate(Value buffer, Value index)
    {
        while (buffer.Definition is { } taken && LoadForwarding.MakesRow(taken))
        {
            (buffer, index) = (taken.Operands[2], Builder.Binary(Op.Add, taken.Operands[3], index));
        }

        return (buffer, index);
    }
}

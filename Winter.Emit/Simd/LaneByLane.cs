using System.Numerics;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>Runs an instruction in scalar code, once for each active lane, in the midst of vector code.</summary>
internal sealed class LaneByLane(IlWriter il, LaneValues values, LaneCompiler kernel)
{
    public void Emit(Instruction instruction, Code[] mask)
    {
        var varying = instruction.FreeVariables().Concat(NestedSlots(instruction)).Where(values.Varies);
        Row[] inputs = [.. varying.Select(Spill)];
        Row[] outputs = [.. instruction.Results.Select(NewRow)];
        var budgets = instruction.Effects.HasFlag(Effects.UsesState) ? kernel.Budgets : [];

        ForEachLane(mask, instruction.Effects.HasFlag(Effects.Faults), lane =>
        {
            foreach (var input in inputs)
            {
                values.Scalar.Bind(input.Variable, il.Save(input.Read(lane)));
            }

            foreach (var (name, left) in budgets)
            {
                il.Do(KernelFrame.State.FieldAddress(name).Write(left.Offset(lane, sizeof(long)).Read(typeof(long))));
            }

            values.Scalar.Translate(instruction);
            foreach (var output in outputs)
            {
                il.Do(output.Write(lane, values.Scalar.Read(output.Variable)));
            }

            foreach (var (name, left) in budgets)
            {
                il.Do(left.Offset(lane, sizeof(long)).Write(KernelFrame.State.Field(name)));
            }
        });

        Array.ForEach(outputs, Reload);
    }

    /// <summary>Records the first active lane as the one to which a fault of uniform code belongs.</summary>
    public void NoteFirstLane(Code[] mask)
    {
        var noted = il.NewLabel();
        ForEachLane(mask, mayFault: true, _ => il.Jump(noted));
        il.Mark(noted);
    }

    private static Code LowestBit(Code bits) =>
        Code.Call(typeof(BitOperations), nameof(BitOperations.TrailingZeroCount), bits);

    private static IEnumerable<Variable> NestedSlots(Instruction instruction) =>
        instruction.SelfAndDescendants().Where(nested => nested.Op == Op.Slot).Select(slot => slot.Result);

    private void NoteLane(Code lane) => il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.Lane)).Write(lane));

    public void ForEachLane(Code[] mask, bool mayFault, Action<Code> body)
    {
        for (int first = 0; first < kernel.Layout.Lanes; first += Masks.LanesInBits)
        {
            var (bits, before) = (il.Save(values.Masks.Bits(mask, first)), first);
            il.While(bits, () =>
            {
                var lane = il.Save(LowestBit(bits).Offset(before));
                il.Assign(bits, Code.Op(OpCodes.And, typeof(ulong), bits, bits.Minus(Code.Of(1L))));
                if (mayFault)
                {
                    NoteLane(lane);
                }

                body(lane);
            });
        }
    }

    private Row NewRow(Variable variable) => new(variable, kernel.Frame.AllocateLanes(variable.Type));

    private Row Spill(Variable variable)
    {
        // These are in the frame already.
        if (variable.Type.IsReference || variable.Type.Form == Form.Slot)
        {
            return new Row(variable, values.Read(variable)[0]);
        }

        var row = NewRow(variable);
        values.Conversions.Store(row.Address, values.Read(variable), variable.Type);
        return row;
    }

    private void Reload(Row row)
    {
        if (row.Variable.Type.IsReference)
        {
            values.Bind(row.Variable, row.Address);
        }
        else
        {
            values.Save(row.Variable, values.Conversions.Load(row.Address, row.Variable.Type));
        }
    }

    /// <summary>Where in the frame a variable has its value for each lane, side by side.</summary>
    private sealed record Row(Variable Variable, Code Address)
    {
        public Code Read(Code lane) =>
            Variable.Type.Form == Form.Slot ? At(lane) : KernelFrame.Read(At(lane), Variable.Type);

        public Code Write(Code lane, Code value) => KernelFrame.Write(At(lane), Variable.Type, value);

        private Code At(Code lane) => Address.Offset(lane, KernelFrame.StrideOf(Variable.Type));
    }
}

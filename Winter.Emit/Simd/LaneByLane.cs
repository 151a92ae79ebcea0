using System.Numerics;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Runs an instruction in scalar code, once for each active lane, in the midst of vector code.</summary>
internal sealed class LaneByLane(IlWriter il, LaneValues values, LaneCompiler kernel)
{
    private const int MaxUnrolled = 8;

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

    /// <summary>
    /// Adds each lane's amount to its bin. That is so short that finding the next active lane would take longer, so a
    /// batch whose lanes are all active has code of its own.
    /// </summary>
    public void EmitAccumulate(Instruction accumulate, Code[] mask)
    {
        var operands = Array.ConvertAll(accumulate.Operands, InEachLane);
        var bins = il.Save(KernelFrame.State.Field(nameof(RunState.Bins)).As(typeof(nint)));
        var (partial, done) = (il.NewLabel(), il.NewLabel());
        int lanes = kernel.Layout.Lanes, unrolled = Math.Min(lanes, MaxUnrolled);
        il.JumpUnless(values.Masks.All(mask), partial);
        var first = il.Save(Code.Of(0).ToNative());
        il.While(first.IsLessThan(Code.Of(lanes).ToNative()), () =>
        {
            for (int i = 0; i < unrolled; i++)
            {
                AddFor(first.Offset(i));
            }

            il.Assign(first, first.Offset(unrolled));
        });
        il.Jump(done);
        il.Mark(partial);
        ForEachLane(mask, mayFault: false, AddFor);
        il.Mark(done);

        void AddFor(Code lane)
        {
            var bin = il.Save(bins.Offset(operands[0](lane), sizeof(long)));
            il.Do(bin.Write(Code.Op(OpCodes.Add_Ovf, typeof(long), bin.Read(typeof(long)), operands[1](lane))));
        }

        Func<Code, Code> InEachLane(Value operand)
        {
            var shared = values.Varies(operand) ? null : il.Keep(values.Scalar.Read(operand));
            return shared is null ? Spill((Variable)operand).Read : _ => shared;
        }
    }

    /// <summary>Records the first active lane as the one to which a fault of uniform code belongs.</summary>
    public void NoteFirstLane(Code[] mask) => NoteLane(LowestBit(values.Masks.Bits(mask)));

    private static Code LowestBit(Code bits) =>
        Code.Call(typeof(BitOperations), nameof(BitOperations.TrailingZeroCount), bits);

    private static IEnumerable<Variable> NestedSlots(Instruction instruction) =>
        instruction.SelfAndDescendants().Where(nested => nested.Op == Op.Slot).Select(slot => slot.Result);

    private void NoteLane(Code lane) => il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.Lane)).Write(lane));

    private void ForEachLane(Code[] mask, bool mayFault, Action<Code> body)
    {
        var bits = il.Save(values.Masks.Bits(mask));
        il.While(bits, () =>
        {
            var lane = il.Save(LowestBit(bits));
            il.Assign(bits, Code.Op(OpCodes.And, typeof(ulong), bits, bits.Minus(Code.Of(1L))));
            if (mayFault)
            {
                NoteLane(lane);
            }

            body(lane);
        });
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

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
        var inputs = instruction.FreeVariables().Concat(NestedSlots(instruction))
            .Where(values.Varies).Select(variable => (variable, Address: Spill(variable))).ToList();
        var outputs = Array.ConvertAll(instruction.Results, result => kernel.Frame.AllocateLanes(result.Type));
        var budgets = instruction.Effects.HasFlag(Effects.UsesState) ? kernel.Budgets : [];

        ForEachLane(mask, instruction.Effects.HasFlag(Effects.Faults), lane =>
        {
            foreach (var (variable, address) in inputs)
            {
                var place = address.Offset(lane, KernelFrame.StrideOf(variable.Type));
                values.Scalar.Bind(variable, il.Save(variable.Type.Form == Form.Slot ? place : KernelFrame.Read(place, variable.Type)));
            }

            foreach (var (name, left) in budgets)
            {
                il.Do(KernelFrame.State.FieldAddress(name).Write(left.Offset(lane, sizeof(long)).Read(typeof(long))));
            }

            values.Scalar.Translate(instruction);
            foreach (var (result, address) in instruction.Results.Zip(outputs))
            {
                il.Do(KernelFrame.Write(address.Offset(lane, KernelFrame.StrideOf(result.Type)), result.Type, values.Scalar.Read(result)));
            }

            foreach (var (name, left) in budgets)
            {
                il.Do(left.Offset(lane, sizeof(long)).Write(KernelFrame.State.Field(name)));
            }
        });

        foreach (var (result, address) in instruction.Results.Zip(outputs))
        {
            values.Bind(result, result.Type.IsReference ? [address] : Array.ConvertAll(values.Conversions.Load(address, result.Type), il.Save));
        }
    }

    /// <summary>Records the first active lane as the one to which a fault of uniform code belongs.</summary>
    public void NoteFirstLane(Code[] mask) => NoteLane(LowestBit(values.Masks.Bits(mask)));

    private static Code LowestBit(Code bits) => Code.Call(typeof(BitOperations), nameof(BitOperations.TrailingZeroCount), bits);

    private static IEnumerable<Variable> NestedSlots(Instruction instruction) =>
        instruction.Regions.SelectMany(region => region.Descendants()).Where(i => i.Op == Op.Slot).Select(slot => slot.Result);

    private void NoteLane(Code lane) => il.Do(KernelFrame.Header.FieldAddress(nameof(FrameHeader.Lane)).Write(lane));

    private void ForEachLane(Code[] mask, bool mayFault, Action<Code> body)
    {
        var bits = il.Save(values.Masks.Bits(mask));
        il.While(bits, () =>
        {
            var lane = il.Save(LowestBit(bits));
            il.Assign(bits, Code.Op(OpCodes.And, typeof(ulong), bits, Code.Op(OpCodes.Sub, typeof(ulong), bits, Code.Of(1L))));
            if (mayFault)
            {
                NoteLane(lane);
            }

            body(lane);
        });
    }

    private Code Spill(Variable variable)
    {
        if (variable.Type.IsReference || variable.Type.Form == Form.Slot)
        {
            return values.Read(variable)[0];
        }

        var address = kernel.Frame.AllocateLanes(variable.Type);
        values.Conversions.Store(address, values.Read(variable), variable.Type);
        return address;
    }
}

using System.Numerics;
using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>Code that adds the samples of a batch to a histogram.</summary>
internal sealed class Bins(IlWriter il, LaneCompiler kernel, LaneValues values, LaneByLane laneByLane)
{
    private const int MaxUnrolled = 8;

    public static bool IsAddition(Instruction instruction) => instruction.Op is Op.Accumulate or Op.Deposit;

    /// <summary>Whether an instruction, or anything that it holds or calls, adds a sample.</summary>
    public static bool MayAdd(Instruction instruction) => instruction.SelfAndDescendants().Any(each =>
        each.Op == Op.Call
            ? CallGraph.Reachable(each.Callee).Any(callee => callee.Body.Descendants().Any(IsAddition))
            : IsAddition(each));

    /// <summary>
    /// Adding to a bin takes less time than finding the next active lane, or than mispredicting how many there are. So
    /// where most lanes are active, all of them add, and the others add nothing to the first bin.
    /// </summary>
    public void Accumulate(Instruction accumulate, Code[] mask, bool isUnmasked)
    {
        var (index, amount) = (InEachLane(accumulate.Operands[0]), InEachLane(accumulate.Operands[1]));
        var bins = il.Save(KernelFrame.State.Field(nameof(RunState.Bins)).As(typeof(nint)));
        var (sparse, done) = (il.NewLabel(), il.NewLabel());
        int lanes = kernel.Layout.Lanes, unrolled = Math.Min(lanes, MaxUnrolled);
        il.JumpUnless(isUnmasked ? values.Masks.All(mask) : IsDense(mask), sparse);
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
        il.Mark(sparse);
        laneByLane.ForEachLane(mask, mayFault: false, AddFor);
        il.Mark(done);

        void AddFor(Code lane)
        {
            var bin = bins.Offset(il.Save(index(lane).ToNative()), sizeof(long));
            il.Do(bin.Write(Code.Op(OpCodes.Add_Ovf, typeof(long), bin.Read(typeof(long)), amount(lane))));
        }

        Func<Code, Code> InEachLane(Value operand)
        {
            if (isUnmasked && !values.Varies(operand))
            {
                var shared = il.Keep(values.Scalar.Read(operand));
                return _ => shared;
            }

            var (type, parts) = (operand.Type, values.Read(operand));
            var row = kernel.Frame.AllocateLanes(type);
            parts = isUnmasked ? parts : values.Masks.And(parts, values.Masks.Resize(mask, parts.Length));
            values.Conversions.Store(row, parts, type);
            return lane => KernelFrame.Read(row.Offset(lane, type.ElementBytes), type);
        }
    }

    /// <summary>Whether more than half the lanes are active, judging by the first 64.</summary>
    private Code IsDense(Code[] mask) => Code.Of(Math.Min(kernel.Layout.Lanes, Masks.LanesInBits) / 2)
        .IsLessThan(Code.Call(typeof(BitOperations), nameof(BitOperations.PopCount), values.Masks.Bits(mask)));
}

using Winter.Ir;
using Winter.Runtime;

namespace Winter.Simd;

/// <summary>
/// Chooses how many vectors each value has. More of them hide the latency of a chain of arithmetic, and share the work
/// on uniforms and addresses. But they take registers, and the more lanes a batch has, the more stand idle in a branch.
/// </summary>
internal static class Interleaving
{
    private const int ShortLoop = 48;

    /// <summary>A shorter chain overlaps with that of the next batch by itself.</summary>
    private const int LongChain = 16;

    /// <summary>Each field of an element takes a register for each vector.</summary>
    private const int FewFields = 4, ManyFields = 12;

    public static int Choose(KernelPlan plan, Uniformity uniformity)
    {
        var body = uniformity.Function.Body;
        var instructions = body.Descendants().Where(each => uniformity.ModeOf(each) != Mode.Uniform).ToList();
        int fields = Math.Max(plan.Inputs.Length, plan.Outputs.Length);
        bool branches = instructions.Exists(each => uniformity.Diverges(each)
            || (each.Op == Op.If && uniformity.Varies(each.Condition) && each.Size > ShortLoop));
        bool isChain = !branches && !body.Contains(Op.Call, Op.Slot, Op.Deposit) && instructions.TrueForAll(IsPlain)
            && (instructions.Count >= LongChain || instructions.Exists(each => each.Op is Op.Loop or Op.Accumulate));
        if (isChain && 8 * Pressure(uniformity) <= LaneLayout.Registers)
        {
            return 8;
        }

        // An element that is little more than shuffled has no chain to hide, and its fields should stay in registers.
        if (fields > FewFields && instructions.Count <= FewFields * fields && !body.Contains(Op.Loop, Op.Call))
        {
            return 4 * fields <= LaneLayout.Registers + FewFields ? 2 : 1;
        }

        // With 32 registers, four pay even when some values spill. With 16 they do for straight code and for a short
        // loop, but not for one that lanes escape from by a test of reals: that needs registers for masks and results.
        bool fitsFew = body.Contains(Op.Loop) ? instructions.Exists(IsShortLoop) : !branches && fields <= FewFields;
        return fields > 2 * ManyFields ? 1 : fields <= ManyFields && (LaneLayout.HasManyRegisters || fitsFew) ? 4 : 2;

        // The others need registers of their own along the way.
        bool IsPlain(Instruction instruction) =>
            uniformity.ModeOf(instruction) == Mode.Vector && instruction.Op is not (Op.Load or Op.Div or Op.Rem);
    }

    private static bool IsShortLoop(Instruction loop) =>
        loop is { Op: Op.Loop, Size: <= ShortLoop } && !loop.Body.Instructions.Any(IsEscape);

    private static bool IsEscape(Instruction instruction) => instruction.Op == Op.ExitUnless
        && instruction.Condition is Variable { Definition.Operands: [{ Type.IsFloat: true }, ..] };

    /// <summary>
    /// The most varying numbers that are alive at once, in the function's body or in one of its loops.
    /// </summary>
    private static int Pressure(Uniformity uniformity)
    {
        var body = uniformity.Function.Body;
        return body.Descendants().Where(each => each.Op == Op.Loop)
            .Select(loop => Within(loop.Body, loop.FreeVariables().Except(loop.Operands)))
            .Append(Within(body, [])).Max();

        int Within(Region region, IEnumerable<Value> throughout)
        {
            HashSet<Value> alive = [.. throughout.Concat(region.Results).Where(Counts)];
            int most = alive.Count;
            foreach (var instruction in Enumerable.Reverse(region.Instructions))
            {
                alive.ExceptWith(instruction.Results);
                alive.UnionWith(instruction.FreeVariables().Where(Counts));
                most = Math.Max(most, alive.Count);
            }

            return most;
        }

        bool Counts(Value value) => uniformity.Varies(value) && !value.Type.IsBool;
    }
}

using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Cuts runs of instructions out of a large function into functions of their own. The JIT silently stops optimising
/// a method past 2,000 locals, 2,000 blocks, 8,000 uses of locals or 20,000 IL instructions, and ILGPU overflows its
/// stack on one with about 2,000 branches.
/// </summary>
internal sealed class Outliner(IrFunction source, int runSize) : Rewriter(source, new IrBuilder())
{
    /// <summary>A shorter run is not worth a call.</summary>
    private const int MinRunSize = 8;

    public static IrFunction Run(IrFunction function, Target target)
    {
        // In lanes each instruction becomes several.
        int limit = target switch { Target.Scalar => 1200, Target.Lanes => 640, _ => 1000 };
        if (function.Body.Size <= limit)
        {
            return function;
        }

        // A GPU has no heap to spill to.
        var sunk = Sinking.Run(function);
        var copy = target == Target.Gpu ? sunk : Spilling.Run(sunk, limit / 2);
        var pass = new Outliner(copy, limit / 2);
        return pass.Extract(function.Redeclare(), pass.Shrink(copy.Body));
    }

    // A slot cannot leave its frame, nor an exit its loop. On a GPU, only a kernel's own function can reach its bins.
    private static bool IsPinned(Instruction instruction) =>
        instruction.Op is Op.ExitUnless or Op.Slot or Op.GuardStack or Op.Accumulate
        || instruction.Regions.Any(region => region.Contains(Op.Accumulate))
        || instruction.Uses().Any(value => value.Type.Form == Form.Slot);

    /// <summary>Works from the inside out, and keeps the variables, so that the pieces still fit together.</summary>
    private Region Shrink(Region region)
    {
        if (region.Size <= runSize)
        {
            return region;
        }

        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(region, Shrink);
        }

        var instructions = Array.ConvertAll(region.Instructions, i => i.Regions.Length == 0
            ? i
            : new Instruction(i.Op, i.Operands, i.Results, Array.ConvertAll(i.Regions, Shrink), i.Detail, i.Span));
        var shrunk = new Region(region.Parameters, instructions, region.Results);
        for (int before = int.MaxValue; shrunk.Size > runSize && shrunk.Size < before;)
        {
            before = shrunk.Size;
            shrunk = CutIntoRuns(shrunk);
        }

        return shrunk;
    }

    /// <summary>Goes backwards, so that what the later instructions read is known when a run is cut out.</summary>
    private Region CutIntoRuns(Region region)
    {
        var instructions = region.Instructions;
        var needed = region.Results.ToHashSet();
        var kept = new Stack<Instruction>();
        for (int end = instructions.Length; end > 0;)
        {
            int start = end;
            int size = 0;
            while (start > 0 && size < runSize && !IsPinned(instructions[start - 1]))
            {
                size += instructions[--start].Size;
            }

            var run = instructions[Math.Min(start, end - 1)..end];
            end -= run.Length;
            foreach (var instruction in size < MinRunSize ? run.Reverse() : [CallOf(run, needed)])
            {
                kept.Push(instruction);
                needed.UnionWith(instruction.Uses());
            }
        }

        return new Region(region.Parameters, [.. kept], region.Results);
    }

    private Instruction CallOf(Instruction[] run, HashSet<Value> needed)
    {
        var defined = run.SelectMany(instruction => instruction.Results).ToArray();
        Variable[] inputs = [.. run.SelectMany(instruction => instruction.FreeVariables()).Except(defined)];
        Variable[] outputs = [.. defined.Where(needed.Contains)];
        var part = new IrFunction(Source.Name, Source.Span, IrBuilder.TypesOf(inputs), IrBuilder.TypesOf(outputs), Inlining.Never);
        return new Instruction(Op.Call, inputs, outputs, [], Extract(part, new Region(inputs, run, outputs)), run[0].Span);
    }

    private IrFunction Extract(IrFunction declaration, Region body)
    {
        Builder = new IrBuilder();
        return Builder.Define(declaration, arguments => CopyRegion(body, arguments));
    }
}

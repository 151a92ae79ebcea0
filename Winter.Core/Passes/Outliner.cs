using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Cuts runs of instructions out of a large function into <i>pieces</i>, which are functions of their own. The JIT
/// silently stops optimising a method past 2,000 locals, 2,000 blocks, 8,000 uses of locals or 20,000 IL instructions,
/// and ILGPU overflows its stack on one with about 2,000 branches.
/// </summary>
internal sealed class Outliner(IrFunction source, int runSize, bool guardsStack) : Rewriter(source, new IrBuilder())
{
    /// <summary>A shorter run is not worth a call.</summary>
    private const int MinRunSize = 8;

    private readonly HashSet<IrFunction> pieces = [];
    private readonly HashSet<int> met = [];

    /// <summary>What each region that was cut up takes from outside, so that none is searched a second time.</summary>
    private readonly Dictionary<Region, HashSet<Variable>> freeVariables = [];

    public static IrFunction Run(IrFunction function, Capabilities backEnd)
    {
        int limit = backEnd.MaxFunctionSize;
        if (function.Body.Size <= limit)
        {
            return function;
        }

        var sunk = Sinking.Run(function);
        var copy = backEnd.HasHeap ? Spilling.Run(sunk, limit / 2) : sunk;
        var pass = new Outliner(copy, limit / 2, guardsStack: backEnd.HasStack);
        return pass.Define(function.Redeclare(), pass.Shrink(copy.Body), isGuarded: false);
    }

    /// <summary>Whether so much of a function works on its slots that it could not be cut down to size.</summary>
    public static bool IsHeldBySlots(IrFunction function, Capabilities backEnd) =>
        function.Body.Size > backEnd.MaxFunctionSize
        && function.Body.Descendants().Count(MayUseSlot) > backEnd.MaxFunctionSize;

    private static bool MayUseSlot(Instruction instruction) =>
        instruction.Operands is [{ Type.Form: Form.Slot }, ..]
        || instruction.Regions.Any(region => region.Contains(Op.Load, Op.StoreSlot));

    // A slot cannot leave its frame, nor an exit its loop. On a GPU, only a kernel's own function can reach its bins.
    private bool IsPinned(Instruction instruction) =>
        instruction.Op is Op.ExitUnless or Op.Slot or Op.GuardStack or Op.Accumulate or Op.Deposit
        || Array.Exists(instruction.Regions, region => region.Contains(Op.Accumulate, Op.Deposit))
        || (instruction.Regions is []
            ? Array.Exists(instruction.Operands, operand => operand.Type.Form == Form.Slot)
            : Needs(instruction).Any(variable => variable.Type.Form == Form.Slot));

    /// <summary>The variables that an instruction takes from outside, and perhaps some of its own.</summary>
    private IEnumerable<Variable> Needs(Instruction instruction) => instruction.Size <= MinRunSize
        ? instruction.Uses().OfType<Variable>()
        : instruction.Operands.OfType<Variable>().Concat(instruction.Regions.SelectMany(Needs));

    private IEnumerable<Variable> Needs(Region region) => freeVariables.GetValueOrDefault(region)
        ?? region.Instructions.SelectMany(instruction => instruction.Uses()).Concat(region.Results).OfType<Variable>();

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

        var shrunk = new Region(region.Parameters, Array.ConvertAll(region.Instructions, ShrinkInside), region.Results);
        for (int before = int.MaxValue; shrunk.Size > runSize && shrunk.Size < before;)
        {
            before = shrunk.Size;
            shrunk = CutIntoRuns(shrunk);
        }

        return shrunk;
    }

    private Instruction ShrinkInside(Instruction owner) => owner.Regions is []
        ? owner
        : new(owner.Op, owner.Operands, owner.Results, Array.ConvertAll(owner.Regions, Shrink), null, owner.Span);

    /// <summary>Goes backwards, so that what the later instructions read is known when a run is cut out.</summary>
    private Region CutIntoRuns(Region region)
    {
        var instructions = region.Instructions;
        var needed = region.Results.OfType<Variable>().ToHashSet();
        var kept = new Stack<Instruction>();
        for (int end = instructions.Length; end > 0;)
        {
            int start = end;
            int size = 0;
            while (start > 0 && size < runSize && !IsPinned(instructions[start - 1]))
            {
                size += instructions[--start].Size;
            }

            // A pinned instruction is a run by itself, and one too short to be cut out.
            var run = instructions[Math.Min(start, end - 1)..end];
            end -= run.Length;
            foreach (var instruction in size < MinRunSize ? run.Reverse() : [CallOf(run, needed)])
            {
                kept.Push(instruction);
                needed.UnionWith(Needs(instruction));
            }
        }

        var cut = new Region(region.Parameters, [.. kept], region.Results);
        needed.ExceptWith(kept.SelectMany(instruction => instruction.Results).Concat(region.Parameters));
        freeVariables[cut] = needed;
        return cut;
    }

    private Instruction CallOf(Instruction[] run, HashSet<Variable> needed)
    {
        Variable[] inputs = [.. Inputs(run)];
        Variable[] outputs = [.. run.SelectMany(instruction => instruction.Results).Where(needed.Contains)];
        var body = new Region(inputs, run, outputs);
        var piece = new IrFunction(
            Source.Name, Source.Span, IrBuilder.TypesOf(inputs), IrBuilder.TypesOf(outputs), Inlining.Never);

        // A long chain of 'else if' becomes a long chain of calls, of which the meter knew nothing.
        bool callsPiece = body.Descendants().Any(call => call.Op == Op.Call && pieces.Contains(call.Callee));
        pieces.Add(Define(piece, body, isGuarded: guardsStack && callsPiece));
        return new Instruction(Op.Call, inputs, outputs, [], piece, run[0].Span);
    }

    /// <summary>The variables that a run reads and does not define, each once.</summary>
    private IEnumerable<Variable> Inputs(Instruction[] run)
    {
        met.Clear();
        foreach (var instruction in new Region([], run, []).Descendants())
        {
            Meet(instruction.Results);
            Meet(instruction.Op.IsLoop() ? instruction.Body.Parameters : []);
        }

        foreach (var instruction in run)
        {
            foreach (var use in instruction.Uses())
            {
                if (use is Variable variable && met.Add(variable.Id))
                {
                    yield return variable;
                }
            }
        }

        void Meet(Variable[] variables)
        {
            foreach (var variable in variables)
            {
                met.Add(variable.Id);
            }
        }
    }

    private IrFunction Define(IrFunction declaration, Region body, bool isGuarded)
    {
        Builder = new IrBuilder { Span = Source.Span };
        Builder.Reserve(body.Size);
        return Builder.Define(declaration, arguments =>
        {
            if (isGuarded)
            {
                Builder.Add(Op.GuardStack, [], []);
            }

            return CopyRegion(body, arguments);
        });
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Puts in the instructions that keep a call to its limits, and gathers a region's steps into few. Code that can pile
/// up values on the heap polls even when there are no limits.
/// </summary>
internal sealed class Meter(IrFunction source, Metering metering, bool guardsStack, bool allocates)
    : Rewriter(source, new IrBuilder())
{
    /// <summary>A chain of fewer calls than this fits in the room that the guard above it found.</summary>
    private const int UnguardedHeight = 6;

    /// <summary>
    /// Code can take for ever without a loop, if each function calls the next many times. So a region polls after
    /// about this many instructions, those of its callees included.
    /// </summary>
    private const int MaxUnpolledSize = 4096;

    /// <summary>The number of instructions copied so far, those of their callees included.</summary>
    private long copiedSize;

    public static IrFunction Run(IrFunction function, Capabilities backEnd, Metering metering)
    {
        bool guardsStack = backEnd.HasStack && NeedsGuard(function);
        bool allocates = backEnd.HasHeap && Allocates(function.Body);
        return guardsStack || allocates || metering != Metering.None
            ? new Meter(function, metering, guardsStack, allocates).Run()
            : function;
    }

    public override Value[] Inline(Value[] arguments)
    {
        Builder.Span = Source.Span;
        if (guardsStack)
        {
            Builder.Add(Op.GuardStack, [], []);
        }

        // The poll also gives the function a run state, in which its buffers count toward the next one.
        if (allocates || MayRecurse(Source))
        {
            Poll(mayPileUp: allocates);
        }

        return base.Inline(arguments);
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        bool isPaidFor = false;
        long polledAt = copiedSize;
        foreach (var (index, instruction) in region.Instructions.Index())
        {
            if (instruction.Op == Op.Step)
            {
                if (!isPaidFor)
                {
                    PayUpToNextExit(region, index);
                }

                isPaidFor = true;
                continue;
            }

            if (copiedSize - polledAt > MaxUnpolledSize)
            {
                Poll(mayPileUp: allocates);
                polledAt = copiedSize;
            }

            Visit(instruction);
            copiedSize += 1L + (instruction.Op == Op.Call ? instruction.Callee.Summary.Size : 0);
            isPaidFor &= instruction.Op != Op.ExitUnless;
        }

        return Map(region.Results);
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (metering.HasFlag(Metering.Allocation) && BytesAllocatedBy(instruction) is { } bytes)
        {
            Builder.Add(Op.Reserve, [bytes], []);
        }

        return instruction.Op == Op.Loop ? PollEachTurn(instruction) : base.Rewrite(instruction);
    }

    private static bool MayRecurse(IrFunction function) => function.Summary.Effects.HasFlag(Effects.Recurses);

    private static bool Allocates(Region region) => region.Contains(Op.New, Op.Copy, Op.Box, Op.Closure)
        || (region.Contains(Op.Call, Op.CallClosure, Op.CallHost) && region.Descendants().Any(instruction =>
            instruction is { Op: Op.Call or Op.CallClosure } or { Op: Op.CallHost, Host.RunsHostCode: true }
            && instruction.Results.Any(result => result.Type.IsReference)));

    // A host function may call the program again, and so make a recursion that the call graph does not show.
    private static bool NeedsGuard(IrFunction function) => MayRecurse(function)
        || function.Summary.Height >= UnguardedHeight || function.Body.Contains(Op.Slot) || function.Body.RunsHostCode;

    private void PayUpToNextExit(Region region, int first)
    {
        var total = region.Instructions.Skip(first)
            .TakeWhile(instruction => instruction.Op != Op.ExitUnless)
            .Where(instruction => instruction.Op == Op.Step)
            .Aggregate(Int128.Zero, (sum, step) => sum + ((Constant)step.Operands[0]).Datum.AsInt64);
        Builder.Span = region.Instructions[first].Span;
        Builder.Add(Op.Step, [Constant.Of(long.CreateSaturating(total))], []);
    }

    private Value? BytesAllocatedBy(Instruction instruction)
    {
        switch (instruction.Op)
        {
            case Op.New or Op.Copy:
                var length = Builder.Convert(Map(instruction.Operands[^1]), IrType.I64);
                var contents = Builder.Binary(Op.Mul, length, Constant.Of((long)instruction.Result.Type.ElementBytes));
                return Builder.Binary(Op.Add, contents, Constant.Of((long)Primitives.HeaderBytes));
            case Op.Box or Op.Closure:
                return Constant.Of(Primitives.HeaderBytes + ((long)sizeof(long) * instruction.Operands.Length));
            default:
                return null;
        }
    }

    private Value[] PollEachTurn(Instruction loop) =>
        Builder.Loop(Map(loop.Operands), IrBuilder.TypesOf(loop.Results), state =>
        {
            Poll(mayPileUp: allocates && state.Any(value => value.Type.Kind == Kind.Object) && Allocates(loop.Body));
            return CopyRegion(loop.Body, state);
        });

    private void Poll(bool mayPileUp)
    {
        // The slow paths of the maths library soon end, and a timeout should point to the program's own code.
        var wanted = Source.Inlining == Inlining.SharedNever ? Metering.None : metering;
        if (mayPileUp || wanted.HasFlag(Metering.Polling))
        {
            Builder.Add(Op.Poll, [], []);
        }
        else if (wanted.HasFlag(Metering.Heeding))
        {
            Builder.Add(Op.Heed, [], []);
        }
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>Puts in the instructions that keep a call to its limits, and gathers each region's steps into few.</summary>
internal sealed class Meter(IrFunction source, Metering metering, bool guardsStack) : Rewriter(source, new IrBuilder())
{
    /// <summary>A chain of fewer calls than this fits in the room that the guard above it found.</summary>
    private const int UnguardedHeight = 6;

    public static IrFunction Run(IrFunction function, Target target, Metering metering)
    {
        var summary = function.Summary;
        bool guardsStack = target != Target.Gpu
            && (summary.Effects.HasFlag(Effects.Recurses) || summary.Height >= UnguardedHeight || function.Body.Contains(Op.Slot));
        return guardsStack || metering != Metering.None ? new Meter(function, metering, guardsStack).Run() : function;
    }

    public override Value[] Inline(Value[] arguments)
    {
        Builder.Span = Source.Span;
        if (guardsStack)
        {
            Builder.Add(Op.GuardStack, [], []);
        }

        // Calls can take for ever without any loop: by recursion, or by each function calling the next many times.
        if (Source.Inlining != Inlining.Shared && (Source.Summary.Effects.HasFlag(Effects.Recurses) || Source.Summary.Height > 1))
        {
            Poll();
        }

        return base.Inline(arguments);
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        bool isPaidFor = false;
        foreach (var (index, instruction) in region.Instructions.Index())
        {
            if (instruction.Op != Op.Step)
            {
                Visit(instruction);
                isPaidFor &= instruction.Op != Op.ExitUnless;
            }
            else if (!isPaidFor)
            {
                var steps = region.Instructions.Skip(index).TakeWhile(i => i.Op != Op.ExitUnless).Where(i => i.Op == Op.Step);
                Builder.Span = instruction.Span;
                Builder.Add(Op.Step, [Constant.Of(Total(steps))], []);
                isPaidFor = true;
            }
        }

        return Map(region.Results);
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        switch (instruction.Op)
        {
            case Op.Loop:
                return Builder.Loop(Map(instruction.Operands), IrBuilder.TypesOf(instruction.Results), state =>
                {
                    Poll();
                    return CopyRegion(instruction.Body, state);
                });
            case Op.New or Op.Copy when metering.HasFlag(Metering.Allocation):
                var length = Builder.Convert(Map(instruction.Operands[^1]), IrType.I64);
                var contents = Builder.Binary(Op.Mul, length, Constant.Of((long)instruction.Result.Type.ElementBytes));
                Builder.Add(Op.Reserve, [Builder.Binary(Op.Add, contents, Constant.Of((long)Primitives.HeaderBytes))], []);
                break;
            case Op.Box or Op.Closure when metering.HasFlag(Metering.Allocation):
                Builder.Add(Op.Reserve, [Constant.Of(Primitives.HeaderBytes + ((long)sizeof(long) * instruction.Operands.Length))], []);
                break;
        }

        return base.Rewrite(instruction);
    }

    private static long Total(IEnumerable<Instruction> steps) =>
        long.CreateSaturating(steps.Aggregate(Int128.Zero, (sum, step) => sum + ((Constant)step.Operands[0]).Datum.AsInt64));

    private void Poll()
    {
        if (metering.HasFlag(Metering.Polling))
        {
            Builder.Add(Op.Poll, [], []);
        }
    }
}

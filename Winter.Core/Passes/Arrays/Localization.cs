using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Moves the buffers of constant length that never leave a function into slots of its frame. That spares the scalar
/// back end an allocation, and lets SIMD lanes and the GPU, which have no heap, run them at all.
/// </summary>
internal sealed class Localization(IrFunction source, SlotPlan plan) : Rewriter(source, new IrBuilder())
{
    /// <summary>Scalar slots are on the thread's stack, in the room that a stack guard finds.</summary>
    public const int MaxScalarBytes = 16 << 10;

    /// <summary>What one lane, or one GPU thread, may have.</summary>
    public const int MaxKernelBytes = 4 << 20;

    private readonly Dictionary<Home, Value> slots = [];

    public static IrFunction Run(IrFunction function, Capabilities backEnd)
    {
        var local = Run(function, backEnd.MaxSlotBytes, includesTables: backEnd.NeedsSlots);

        // A method that is too large to optimise costs more than the heap does.
        return local != function && backEnd.HasHeap && Outliner.IsHeldBySlots(local, backEnd) ? function : local;
    }

    /// <param name="function">The function, whose copies have been elided.</param>
    /// <param name="maxBytes">The most room that its slots may take.</param>
    /// <param name="includesTables">Whether to copy tables in too, where a branch or a loop chooses among them.</param>
    public static IrFunction Run(IrFunction function, long maxBytes, bool includesTables)
    {
        bool mayHaveWork = function.Body.Contains(Op.New, Op.Copy)
            || (includesTables && function.Body.Contains(Op.Load) && function.Body.Contains(Op.If, Op.Loop, Op.Select));
        if (!mayHaveWork || function.Summary.IsRecursive)
        {
            return function;
        }

        var plan = new SlotPlan(function, maxBytes, includesTables);
        return plan.Homes.Any() ? new Localization(function, plan).Run() : function;
    }

    public override Value[] Inline(Value[] arguments)
    {
        foreach (var home in plan.Homes)
        {
            slots[home] =
                Builder.Add(Op.Slot, [Constant.Of(Math.Max(home.Web.Length, 1))], [IrType.SlotOf(home.Element)])[0];
        }

        return base.Inline(arguments);
    }

    protected override Value[] Rewrite(Instruction instruction) => instruction.Op switch
    {
        Op.If => RewriteIf(instruction),
        Op.Loop => RewriteLoop(instruction),
        Op.New or Op.Copy or Op.Store or Op.Blit or Op.Select when plan.HomeOf(instruction.Result) is { } home =>
            [RewriteInSlot(instruction, slots[home])],
        Op.Copy when IsLocal(instruction.Operands[0]) => [CopyToHeap(instruction)],
        Op.Blit when IsLocal(instruction.Operands[2]) => [Blit(Map(instruction.Operands))],
        _ => base.Rewrite(instruction),
    };

    private bool IsLocal(Value buffer) => plan.HomeOf(buffer) is not null;

    private Value RewriteInSlot(Instruction instruction, Value slot)
    {
        var (operands, zero) = (Map(instruction.Operands), Constant.Of(0));
        switch (instruction.Op)
        {
            case Op.New when instruction.Detail is not FixedColumn:
                Fill(slot, zero, operands[0], _ => Constant.Zero(slot.Type.Element));
                break;
            case Op.Copy:
                Blit([slot, zero, operands[0], zero, operands[1]]);
                break;
            case Op.Store:
                Builder.Add(Op.StoreSlot, operands, []);
                break;
            case Op.Blit:
                Blit(operands);
                break;
            case Op.Select:
                Builder.If(
                    operands[0],
                    () => HandOver(operands[1..2], instruction.Results),
                    () => HandOver(operands[2..], instruction.Results));
                break;
        }

        return slot;
    }

    private Value CopyToHeap(Instruction copy)
    {
        var (operands, zero) = (Map(copy.Operands), Constant.Of(0));
        return Blit([Builder.New(copy.Result.Type.Element, operands[1]), zero, operands[0], zero, operands[1]]);
    }

    private Value[] RewriteIf(Instruction branch) => WithSlots(branch.Results, Builder.If(
        Map(branch.Operands[0]),
        () => HandOver(CopyRegion(branch.Then), branch.Results),
        () => HandOver(CopyRegion(branch.Else), branch.Results)));

    private Value[] RewriteLoop(Instruction loop)
    {
        var (body, initial) = (loop.Body, HandOver(Map(loop.Operands), loop.Body.Parameters));
        IrType[] resultTypes = [.. loop.Results.Where(result => !IsLocal(result)).Select(result => result.Type)];
        return WithSlots(loop.Results, Builder.Loop(initial, resultTypes, state =>
        {
            Replace(body.Parameters, WithSlots(body.Parameters, state));
            foreach (var instruction in body.Instructions)
            {
                if (instruction.Op == Op.ExitUnless)
                {
                    RewriteExit(instruction, loop.Results);
                }
                else
                {
                    Visit(instruction);
                }
            }

            return HandOver([.. Map(body.Results).Zip(body.Parameters, Stage)], body.Parameters);
        }));
    }

    private void RewriteExit(Instruction exit, Variable[] results)
    {
        var (condition, given) = (Map(exit.Operands[0]), Map(exit.Operands.AsSpan(1)));
        Builder.Span = exit.Span;
        if (given.Zip(results).Any(pair => plan.HomeOf(pair.Second) is { } home && slots[home] != pair.First))
        {
            Builder.If(condition, () => [], () => HandOver(given, results)[..0]);
        }

        Builder.ExitUnless(condition, [.. given.Where((_, i) => !IsLocal(results[i]))]);
    }

    private Value Stage(Value next, Variable parameter) =>
        plan.StagingFor(parameter) is { } home ? CopyInto(home, next) : next;

    /// <summary>Copies each buffer whose receiver has a home there, and gives the other values.</summary>
    private Value[] HandOver(Value[] values, Variable[] receivers)
    {
        List<Value> others = [];
        foreach (var (value, receiver) in values.Zip(receivers))
        {
            if (plan.HomeOf(receiver) is { } home)
            {
                CopyInto(home, value);
            }
            else
            {
                others.Add(value);
            }
        }

        return [.. others];
    }

    /// <summary>Puts the slots back among the values that <see cref="HandOver"/> left.</summary>
    private Value[] WithSlots(Variable[] receivers, Value[] others)
    {
        int next = 0;
        return Array.ConvertAll(
            receivers, receiver => plan.HomeOf(receiver) is { } home ? slots[home] : others[next++]);
    }

    private Value CopyInto(Home home, Value buffer)
    {
        int length = buffer is Constant constant ? constant.Table?.Length ?? 0 : home.Web.Length;
        return buffer == slots[home] || length == 0
            ? slots[home]
            : Blit([slots[home], Constant.Of(0), buffer, Constant.Of(0), Constant.Of(length)]);
    }

    /// <summary>
    /// Does what <see cref="Op.Blit"/> does with these operands, when the source or the target is a slot.
    /// </summary>
    private Value Blit(Value[] operands)
    {
        var (target, source, element) = (operands[0], operands[2], operands[0].Type.Element);
        var only = SoleElement(source);
        return Fill(
            target, operands[1], operands[4], i => only ?? Builder.Load(source, Offset(operands[3], i), element));
    }

    /// <summary>
    /// The one value in a table such as <c>[0]a256</c>, which is quicker to store than to load and store.
    /// </summary>
    private static Constant? SoleElement(Value source)
    {
        if (source is not Constant constant)
        {
            return null;
        }

        var table = constant.Table;
        var first = table is { Length: > 0 } ? Datum.Read(source.Type.Kind, table, 0) : default;
        return Enumerable.Range(0, table?.Length ?? 0).All(i => Datum.Read(source.Type.Kind, table!, i) == first)
            ? new Constant(source.Type.Element, first)
            : null;
    }

    private Value Fill(Value target, Value start, Value count, Func<Value, Value> element)
    {
        if (target.Type.Form != Form.Slot)
        {
            return Builder.For(
                count, [target], (i, state) => [Builder.Store(state[0], Offset(start, i), element(i))])[0];
        }

        Builder.For(count, [], (i, _) => Builder.Add(Op.StoreSlot, [target, Offset(start, i), element(i)], []));
        return target;
    }

    private Value Offset(Value start, Value index) =>
        start is Constant { Datum.Bits: 0 } ? index : Builder.Binary(Op.Add, start, index);
}

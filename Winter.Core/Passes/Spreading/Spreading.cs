using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Lets the long loops of scalar code run in lanes. Before a counted loop it puts one that goes a <i>block</i> of turns
/// at a time, for as long as the back end agrees to. The loop itself does what is left. So a short array costs one
/// comparison, and a fault in lanes is only a refusal: the loop then meets it at its own turn, in its own order.
/// </summary>
/// <remarks>It comes after the array passes, so it keeps no array from the frame or from an update.</remarks>
internal sealed class Spreading(IrFunction source, bool polls) : Rewriter(source, new IrBuilder())
{
    /// <summary>The largest loop that is looked at.</summary>
    private const int MaxLoopSize = 600;

    /// <summary>The JIT takes several times as long over a loop that is spread, so only the costliest are.</summary>
    private const int MaxLoops = 16;

    /// <summary>The rest of a loop is written twice. More of it than this would leave lanes little to gain.</summary>
    private const int MaxRestSize = 64;

    private const int MaxHanded = 8;

    /// <summary>What handing one value over costs.</summary>
    private const int HandoverCost = 4;

    /// <summary>Scalar code does about this much for free, while each turn waits for the one before.</summary>
    private const int HiddenCost = 12;

    /// <summary>Starting a block takes about as long as this many simple instructions.</summary>
    private const int StartCost = 4096;

    /// <summary>The most lanes of a batch. A reduction keeps a partial result in each.</summary>
    private const int Columns = 64;

    /// <summary>The turns in a block that needs no scratch buffer for each of them.</summary>
    private const int LongBlock = 1 << 14;

    private readonly Dictionary<Instruction, Plan> plans = [];
    private bool isReadingScratch;

    public static IrFunction Run(IrFunction function, Metering metering)
    {
        if (!function.Body.Contains(Op.Loop) || function.Inlining is Inlining.Shared or Inlining.SharedNever)
        {
            return function;
        }

        var pass = new Spreading(function, metering.HasFlag(Metering.Polling));
        var loops = function.Body.Descendants().Select(CountedLoop.Of).OfType<CountedLoop>();
        var possible = loops.Select(PlanFor).OfType<Plan>().Where(plan => !IsKnownToBeShort(plan.Loop, plan));
        foreach (var plan in possible.OrderByDescending(plan => plan.Cost).Take(MaxLoops))
        {
            pass.plans[plan.Loop.Loop] = plan;
        }

        return pass.plans.Count > 0 ? pass.Run() : function;
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (isReadingScratch || !plans.TryGetValue(instruction, out var plan))
        {
            return base.Rewrite(instruction);
        }

        var initial = Map(instruction.Operands);
        var afterBlocks = Builder.Loop(initial, IrBuilder.TypesOf(initial), state => RunBlock(plan, state));
        return Builder.Loop(
            afterBlocks, IrBuilder.TypesOf(instruction.Results), state => CopyRegion(instruction.Body, state));
    }

    private static Plan? PlanFor(CountedLoop loop)
    {
        if (loop.Loop.Size > MaxLoopSize || loop.Counter.Type.ElementBytes < sizeof(int) || !loop.HasOneExit)
        {
            return null;
        }

        // Lanes run ahead of a fault, so they must not begin a turn that would never end.
        bool mayFault = loop.Loop.Effects.HasFlag(Effects.Faults);
        if (Reductions.Of(loop) is { } reductions && LaneFitness.Of(loop.Work) is { IsFit: true } whole)
        {
            return whole.Ends || !mayFault ? new Plan(loop, whole.Cost, reductions, null) : null;
        }

        var split = new LoopSplit(loop);
        return (split.Fitness.Ends || !mayFault) && Pays(split) ? new Plan(loop, split.Fitness.Cost, [], split) : null;
    }

    private static bool Pays(LoopSplit split)
    {
        if (split.Rest.Sum(instruction => instruction.Size) > MaxRestSize || split.Handed.Length > MaxHanded)
        {
            return false;
        }

        // Adding one to the counter is no work that lanes save.
        var rest = split.Rest.SelectMany(instruction => instruction.SelfAndDescendants()).ToList();
        int left = rest.Sum(instruction => instruction.Op.Describe().Cost);
        int saved = split.Fitness.Cost - 1;
        return !rest.Exists(MayUseScratch)
            && saved > (rest is [] ? 0 : left + (HandoverCost * split.Handed.Length) + HiddenCost);
    }

    /// <summary>A thread has one set of scratch buffers, so nothing may spread while they are being read.</summary>
    private static bool MayUseScratch(Instruction instruction) => instruction.Op is Op.CallHost or Op.CallClosure
        || (instruction.Op == Op.Call && instruction.Callee.Inlining is not (Inlining.Shared or Inlining.SharedNever));

    private static bool IsKnownToBeShort(CountedLoop loop, Plan plan) =>
        loop is { Start: Constant start, End: Constant end }
        && end.Datum.Bits - start.Datum.Bits < (ulong)plan.MinTurns;

    private Value[] RunBlock(Plan plan, Value[] state)
    {
        var (loop, first) = (plan.Loop, state[plan.Loop.Place]);
        var end = Map(loop.End);
        Builder.ExitUnless(Builder.Binary(Op.Lt, first, end), state);
        var unsigned = first.Type.ElementBytes == sizeof(long) ? IrType.U64 : IrType.U32;
        var distance = Builder.Convert(Builder.Binary(Op.Sub, end, first), unsigned);
        Builder.ExitUnless(Builder.Binary(Op.Le, Constant.Integer(unsigned, plan.MinTurns), distance), state);
        var left = Builder.Convert(
            Builder.Binary(Op.Min, distance, Constant.Integer(unsigned, Primitives.MaxLength)), IrType.I32);

        Value[] next = [.. state];
        var turns = plan.Split is { } split ? RunSplit(plan, split, left, next) : RunReductions(plan, left, next);
        next[loop.Place] = Builder.Binary(Op.Add, first, Builder.Convert(turns, first.Type));
        return next;
    }

    /// <summary>Each lane reduces one column of the block, and their results are then joined to the state.</summary>
    private Value RunReductions(Plan plan, Value left, Value[] state)
    {
        var (loop, reductions) = (plan.Loop, plan.Reductions);
        var turns = Builder.Binary(Op.And, Builder.Binary(Op.Min, left, Constant.Of(LongBlock)), Constant.Of(-Columns));
        var rows = Builder.Binary(Op.Div, turns, Constant.Of(Columns));
        var (function, captures) = TurnCopier.Reducing(Source, loop, reductions, Columns);
        Value[] operands = [Constant.Of(Columns), left, state[loop.Place], rows, .. Map(captures)];
        var partials = Spread(new LaneWork(function, 0, plan.Cost, polls), operands, state);

        Value[] before = [.. reductions.Select(reduction => state[reduction.Place])];
        var after = Builder.For(Constant.Of(Columns), before, (column, totals) =>
        [
            .. totals.Select((total, i) =>
                Builder.Binary(reductions[i].Op, total, Builder.Load(partials[i], column, total.Type))),
        ]);
        foreach (var (reduction, total) in reductions.Zip(after))
        {
            state[reduction.Place] = total;
        }

        return turns;
    }

    private Value RunSplit(Plan plan, LoopSplit split, Value left, Value[] state)
    {
        var (loop, body) = (plan.Loop, plan.Loop.Loop.Body);
        var turns = Builder.Binary(Op.Min, left, Constant.Of(split.Handed is [] ? LongBlock : LaneWork.ScratchLength));
        var (function, captures) = TurnCopier.Ahead(Source, loop, split);
        var first = state[loop.Place];
        Replace(body.Parameters, state);
        Replace(loop.Test.Result, Constant.True);
        split.Stores.SelectMany(store => split.IndexPath(store.Operands[1])!).Distinct().ToList().ForEach(Visit);
        Builder.Span = loop.Loop.Span;
        Value[] targets = [.. split.Stores.SelectMany(store => Map(store.Operands.AsSpan(..2)))];
        var work = new LaneWork(function, split.Stores.Length, plan.Cost, polls);
        var scratch = Spread(work, [turns, left, .. targets, first, .. Map(captures)], state);
        if (split is { Rest: [], Carried: [] })
        {
            return turns;
        }

        var after = Builder.For(turns, Array.ConvertAll(split.Carried, place => state[place]), (turn, carried) =>
        {
            Replace(loop.Counter, Builder.Binary(Op.Add, first, Builder.Convert(turn, first.Type)));
            Replace(Array.ConvertAll(split.Carried, place => body.Parameters[place]), carried);
            var handed = split.Handed.Zip(scratch, (value, from) => Builder.Load(from, turn, value.Type));
            Replace(split.Handed, [.. handed]);
            isReadingScratch = true;
            Array.ForEach(split.Rest, Visit);
            isReadingScratch = false;
            return Array.ConvertAll(split.Carried, place => Map(body.Results[place]));
        });
        foreach (var (place, value) in split.Carried.Zip(after))
        {
            state[place] = value;
        }

        return turns;
    }

    /// <summary>Asks for a block, and leaves the loop if that is refused. Gives the scratch buffers.</summary>
    private Value[] Spread(LaneWork work, Value[] operands, Value[] state)
    {
        IrType[] types = [IrType.Bool, .. work.ScratchTypes.Select(IrType.BufferOf)];
        var results = Builder.Add(Op.Spread, operands, types, work);
        Builder.ExitUnless(results[0], state);
        return results[1..];
    }

    /// <summary>A loop is either all reductions, or split.</summary>
    private sealed record Plan(CountedLoop Loop, int Cost, (int Place, Op Op)[] Reductions, LoopSplit? Split)
    {
        public int MinTurns => Math.Max(Columns, StartCost / Cost);
    }
}

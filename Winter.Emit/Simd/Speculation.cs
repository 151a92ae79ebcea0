using Winter.Ir;
using Winter.Passes;

namespace Winter.Simd;

/// <summary>
/// Builds the <i>speculative</i> version of a kernel's function, for full batches whose <see cref="Strides"/> are as
/// guessed. It computes a value that has a stride for the first lane alone, and so loads runs of elements where the
/// general version gathers them. Each guess has a <i>guard</i>: a check on the two ends of the batch. When any check
/// fails there, the batch is given up, and the general version does it from the start.
/// </summary>
internal sealed class Speculation : Rewriter
{
    private readonly Strides strides;
    private readonly Dictionary<(IrType Type, int Stride), Value> ramps = [];

    /// <summary>For each new value that is a ramp plus a uniform, that uniform.</summary>
    private readonly Dictionary<Value, Value> firsts = [];

    /// <summary>The old values that are known to be the same for all the batches of a row.</summary>
    private readonly HashSet<Value> perRow;

    private Speculation(Strides strides) : base(strides.Function, new SimplifyingBuilder())
    {
        this.strides = strides;
        perRow = [.. Source.Body.Parameters.Where(parameter => strides.Of(parameter) == 0)];
    }

    /// <summary>Gives null if the function has nothing to gain.</summary>
    /// <param name="general">The analysis of the function for batches that are one row high.</param>
    /// <param name="lanes">The number of lanes.</param>
    public static SpeculativeVersion? Build(Uniformity general, int lanes)
    {
        var (strides, body) = (Strides.Find(general, lanes), general.Function.Body);
        if (!body.Instructions.Any(strides.SparesGather))
        {
            return null;
        }

        var strided = body.Parameters.Concat(body.Descendants().SelectMany(instruction => instruction.OwnVariables()))
            .Where(variable => strides.Of(variable) is not (null or 0));
        (IrType Type, int Stride)[] ramps =
            [.. strided.Select(variable => (variable.Type, strides.Of(variable)!.Value)).Distinct()];
        var function = DeadCode.Run(new Speculation(strides).Define(ramps));
        bool[] vary =
            [.. body.Parameters.Select(parameter => strides.Of(parameter) is null), .. ramps.Select(_ => true)];
        var version = new SpeculativeVersion(general.Cache.For(function, vary), [.. ramps.Select(ramp => ramp.Stride)]);

        // A loop that lanes leave apart does better with tiles and parking, unless it is where the loads are.
        bool hasOtherWork = version.Uniformity.Function.Body.Descendants().Any(loop =>
            version.Uniformity.Diverges(loop)
                && !loop.Body.Descendants().Any(load => version.StrideOf(load) is not null));
        return hasOtherWork || !CanAlwaysGiveUp(function) ? null : version;
    }

    protected override Value[] Rewrite(Instruction instruction) => instruction switch
    {
        { Op: Op.If or Op.Select } when strides.Expected(instruction) is { } expected => Follow(instruction, expected),
        { Op: Op.If } => WithRamps(instruction.Results, Builder.If(
            Map(instruction.Condition),
            () => WithoutRamps(instruction.Results, CopyRegion(instruction.Then)),
            () => WithoutRamps(instruction.Results, CopyRegion(instruction.Else)))),
        { Op: Op.Loop } => RewriteLoop(instruction),
        _ when BoundsOf(instruction) is var (index, length) => GuardBounds(index, length),
        _ when instruction.Op.IsArithmetic() && strides.Of(instruction.Result) is not null
            && instruction.Operands.Any(operand => strides.Of(operand) != 0) =>
            WithRamps(instruction.Results, [ForFirstLane(instruction)]),
        _ => base.Rewrite(instruction),
    };

    /// <summary>A sample cannot be taken out of a histogram again, so no guard may come after one.</summary>
    private static bool CanAlwaysGiveUp(IrFunction function) => !function.Body.Descendants()
        .SkipWhile(instruction => instruction.Op == Op.If || !Bins.MayAdd(instruction))
        .Any(instruction => instruction.Op is Op.Check or Op.Load);

    private static Constant Number(Value like, long value) => Constant.Integer(like.Type, value);

    private IrFunction Define((IrType Type, int Stride)[] needed)
    {
        var parameters = Source.Body.Parameters;
        IrType[] types = [.. Source.ParameterTypes, .. needed.Select(ramp => ramp.Type)];
        return Builder.Define(new IrFunction(Source.Name, Source.Span, types, Source.ResultTypes), arguments =>
        {
            foreach (var (ramp, argument) in needed.Zip(arguments[parameters.Length..]))
            {
                ramps[ramp] = argument;
            }

            arguments = WithRamps(parameters, arguments);
            Replace(parameters, arguments);
            Anticipate();
            return Inline(arguments);
        });
    }

    /// <summary>
    /// Does first the integer arithmetic that a whole row shares. It then stands outside any branch, such as a test for
    /// the edges, and so is done once before the batches.
    /// </summary>
    private void Anticipate()
    {
        foreach (var instruction in Source.Body.Descendants())
        {
            if (instruction.Op.IsArithmetic() && instruction is { IsSpeculatable: true, Result.Type.IsInteger: true }
                && Array.TrueForAll(instruction.Operands, operand => operand is Constant || perRow.Contains(operand)))
            {
                Visit(instruction);
                perRow.Add(instruction.Result);
            }
            else if (BoundsOf(instruction) is var (index, length) && perRow.Contains(length))
            {
                Limit(index, Map(length));
            }
        }
    }

    /// <summary>What a check compares, if that is an index with a stride and a uniform length.</summary>
    private (Value Index, Value Length)? BoundsOf(Instruction check) =>
        check is { Op: Op.Check, Condition.Definition: { Op: Op.Lt, Operands: [var index, var length] } }
        && !index.Type.IsSigned && strides.Of(index) is not (null or 0) && strides.Of(length) == 0
            ? (index, length)
            : null;

    /// <summary>Makes the values of all lanes out of those of the first. What nothing reads is dropped later.</summary>
    private Value[] WithRamps(Variable[] variables, Value[] values) => [.. variables.Zip(values, (variable, first) =>
    {
        if (strides.Of(variable) is not { } stride || stride == 0)
        {
            return first;
        }

        var all = Builder.Binary(Op.Add, first, ramps[(variable.Type, stride)]);
        firsts[all] = first;
        return all;
    })];

    private Value[] WithoutRamps(Variable[] receivers, Value[] values) =>
        [.. receivers.Zip(values, (receiver, value) => strides.Of(receiver) is null or 0 ? value : firsts[value])];

    private Value[] RewriteLoop(Instruction loop)
    {
        var state = loop.Body.Parameters;
        return Builder.Loop(
            WithoutRamps(state, Map(loop.Operands)),
            IrBuilder.TypesOf(loop.Results),
            arguments => WithoutRamps(state, CopyRegion(loop.Body, WithRamps(state, arguments))));
    }

    private Value[] Follow(Instruction choice, bool expected)
    {
        var condition = Map(choice.Condition);
        Guard(expected ? condition : Builder.Unary(Op.Not, condition));
        return choice.Op == Op.If
            ? CopyRegion(choice.Regions[expected ? 0 : 1])
            : [Map(choice.Operands[expected ? 1 : 2])];
    }

    private Value[] GuardBounds(Value index, Value length)
    {
        Guard(Builder.Binary(Op.Lt, Lowest(index), Limit(index, Map(length))));
        return [];
    }

    /// <summary>It is the same for all the loads from an array, so each costs one comparison.</summary>
    private Value Limit(Value index, Value length) =>
        Builder.Binary(Op.Sub, Builder.Binary(Op.Max, length, Spread(index)), Spread(index));

    /// <summary>Guards what the instruction's stride rests on, and gives its result in the first lane.</summary>
    private Value ForFirstLane(Instruction instruction)
    {
        var (op, a, b) = (instruction.Op, instruction.Operands[0], instruction.Operands[^1]);
        bool areParallel = strides.Of(a) == strides.Of(b);
        switch (op)
        {
            case Op.Convert when instruction.Result.Type.ElementBytes > a.Type.ElementBytes:
            case Op.Min or Op.Max or Op.Lt or Op.Le when areParallel:
                GuardNoWrap(a, b);
                break;
            case Op.Min or Op.Max:
                var given = strides.Likelier(a, b);
                var other = given == a ? b : a;
                Guard(op == Op.Min ? InAllLanes(Op.Le, given, other) : InAllLanes(Op.Le, other, given));
                return First(given);
            case Op.Eq or Op.Ne when !areParallel:
                GuardEither(InAllLanes(Op.Lt, a, b), () => InAllLanes(Op.Lt, b, a));
                return Constant.Of(op == Op.Ne);
            case Op.Lt or Op.Le or Op.Shr:
                // These are monotonic, so the lanes between two that agree do too.
                GuardNoWrap(a, b);
                Guard(Builder.Binary(
                    Op.Eq, Builder.Binary(op, First(a), First(b)), Builder.Binary(op, Last(a), Last(b))));
                break;
            case Op.Div or Op.Rem:
                return Divide(op, a, Map(b));
            case Op.And:
                GuardNoCarry(strides.Of(a) == 0 ? b : a, Map(strides.Of(a) == 0 ? a : b));
                break;
        }

        return Builder.Add(op, Array.ConvertAll(instruction.Operands, First), [instruction.Result.Type])[0];
    }

    /// <summary>An index that is wrapped round an edge is mostly within it, and one comparison shows that.</summary>
    private Value Divide(Op op, Value dividend, Value divisor)
    {
        var lowest = Lowest(dividend);
        var unsigned = lowest.Type.ElementBytes == sizeof(int) ? IrType.U32 : IrType.U64;
        var limit = Builder.Convert(Limit(dividend, divisor), unsigned);
        return Builder.If(
            divisor is Constant ? Constant.False : Builder.Binary(Op.Lt, Builder.Convert(lowest, unsigned), limit),
            () => [Result(Number(lowest, 0))],
            () => [Result(CommonQuotient(dividend, divisor))])[0];

        Value Result(Value quotient) => op == Op.Div
            ? quotient
            : Builder.Binary(Op.Sub, First(dividend), Builder.Binary(Op.Mul, quotient, divisor));
    }

    /// <summary>
    /// The remainders ascend from that of the lowest lane, to below the divisor or, if negative, to zero.
    /// </summary>
    private Value CommonQuotient(Value dividend, Value divisor)
    {
        GuardNoWrap(dividend);
        var lowest = Lowest(dividend);
        var quotient = Builder.Binary(Op.Div, lowest, divisor);
        var remainder = Builder.Binary(Op.Sub, lowest, Builder.Binary(Op.Mul, quotient, divisor));
        var limit = Builder.Select(Builder.Binary(Op.Lt, lowest, Number(lowest, 0)), Number(lowest, 1), divisor);
        Guard(Builder.Binary(Op.Lt, Builder.Binary(Op.Add, remainder, Spread(dividend)), limit));
        return quotient;
    }

    /// <summary>The mask must keep only low bits, and no lane may carry out of them.</summary>
    private void GuardNoCarry(Value value, Value mask)
    {
        var next = Builder.Binary(Op.Add, mask, Number(mask, 1));
        Guard(Builder.Binary(Op.Eq, Builder.Binary(Op.And, mask, next), Number(mask, 0)));
        var room = Builder.Binary(Op.Sub, mask, Builder.Binary(Op.And, Lowest(value), mask));
        Guard(Builder.Binary(Op.Le, Spread(value), room));
    }

    /// <summary>Compares in the lane where the left side is greatest beside the right.</summary>
    private Value InAllLanes(Op comparison, Value a, Value b)
    {
        GuardNoWrap(a, b);
        return strides.Of(a) > strides.Of(b)
            ? Builder.Binary(comparison, Last(a), Last(b))
            : Builder.Binary(comparison, First(a), First(b));
    }

    private void GuardNoWrap(params Value[] values)
    {
        foreach (var value in values.Where(value => strides.Of(value) != 0))
        {
            var greatest = Number(value, (long)Arithmetic.MaxValue(value.Type.Kind));
            Guard(Builder.Binary(Op.Le, Lowest(value), Builder.Binary(Op.Sub, greatest, Spread(value))));
        }
    }

    // The kind of fault is never seen.
    private void Guard(Value condition) => Builder.Check(condition, FaultKind.IndexOutOfRange);

    /// <summary>Two jumps are quicker than making a bool of each side.</summary>
    private void GuardEither(Value first, Func<Value> second) => Builder.If(first, () => [], () =>
    {
        Guard(second());
        return [];
    });

    private Value First(Value value) => strides.Of(value) == 0 ? Map(value) : firsts[Map(value)];

    private Value Last(Value value) => Builder.Binary(Op.Add, First(value), Number(value, Distance(value)));

    private Value Lowest(Value value) => strides.Of(value) < 0 ? Last(value) : First(value);

    /// <summary>The highest of a batch's values less the lowest.</summary>
    private Constant Spread(Value value) => Number(value, Math.Abs(Distance(value)));

    private int Distance(Value value) => strides.Of(value)!.Value * (strides.Lanes - 1);
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Counts in 32 bits where those are enough. A length is 64 bits wide in the language, and so is the counter of
/// <c>0..length(xs)</c>. But indices are 32 bits wide, and lanes of that width are twice as many.
/// </summary>
/// <remarks>A narrowed value is widened again where it is made, and the builder takes that away where it can.</remarks>
internal sealed class Narrowing(IrFunction source) : Rewriter(source, new SimplifyingBuilder())
{
    private static readonly Interval Narrow = Interval.Of(IrType.I32);

    private readonly Dictionary<Value, Interval> ranges = [];

    public static IrFunction Run(IrFunction function) =>
        function.Body.HasLoops && function.Body.Descendants().Any(loop => WideBounds(loop) is not null)
            ? DeadCode.Run(new Narrowing(function).Run())
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (WideBounds(instruction) is var (counter, start, end) && Fits(start) && Fits(end))
        {
            ranges[counter] = new(RangeOf(start).Low, Int128.Max(RangeOf(start).Low, RangeOf(end).High - 1));
            return CountedLoop.Of(instruction) is { } loop ? NarrowLoop(loop) : NarrowMap(instruction);
        }

        if (instruction is { Op: Op.Check, Operands: [var condition, .. var shown] })
        {
            var numbers = shown.Select(number => IsWide(number) && Fits(number) ? Narrowed(number) : Map(number));
            return Builder.Add(Op.Check, [Map(condition), .. numbers], [], instruction.Detail);
        }

        if (!instruction.Op.IsArithmetic() || !IsInteger(instruction.Result) || !instruction.Operands.All(IsInteger)
            || instruction.Op == Op.Select)
        {
            return base.Rewrite(instruction);
        }

        var (op, result) = (instruction.Op, instruction.Result);
        var (a, b) = (instruction.Operands[0], instruction.Operands[^1]);
        ranges[result] = IntegerIntervals.Apply(op, a.Type, result.Type, RangeOf(a), RangeOf(b));
        return op is Op.Add or Op.Sub or Op.Mul or Op.Div or Op.Rem or Op.Min or Op.Max or Op.And
            && IsWide(result) && Fits(result) && Fits(a) && Fits(b)
            ? [Widened(Builder.Binary(op, Narrowed(a), Narrowed(b)))]
            : base.Rewrite(instruction);
    }

    private static (Variable Counter, Value Start, Value End)? WideBounds(Instruction loop) => loop switch
    {
        { Op: Op.Map, Operands: [var start, var end, _] } when IsWide(start) => (loop.Body.Parameters[0], start, end),
        _ when CountedLoop.Of(loop) is { } counted && IsWide(counted.Counter) =>
            (counted.Counter, counted.Start, counted.End),
        _ => null,
    };

    private static bool IsWide(Value value) => value.Type == IrType.I64;

    private static bool IsInteger(Value value) => value.Type is { IsInteger: true, IsVector: false };

    private Interval RangeOf(Value value) => value is Constant constant
        ? Interval.Of(value.Type, constant.Datum)
        : ranges.GetValueOrDefault(value, Interval.Of(value.Type));

    private bool Fits(Value value) => Narrow.Contains(RangeOf(value));

    private Value Narrowed(Value old) => Builder.Convert(Map(old), IrType.I32);

    private Value Widened(Value value) => Builder.Convert(value, IrType.I64);

    private Value[] NarrowMap(Instruction map) => Builder.Map(
        Narrowed(map.Operands[0]),
        Narrowed(map.Operands[1]),
        Map(map.MapLength),
        map.Detail,
        item => CopyRegion(map.Body, Widened(item)));

    private Value[] NarrowLoop(CountedLoop loop)
    {
        var (initial, end) = (Map(loop.Loop.Operands), Narrowed(loop.End));
        initial[loop.Place] = Narrowed(loop.Start);
        return Builder.Loop(initial, IrBuilder.TypesOf(loop.Loop.Results), state =>
        {
            var counter = state[loop.Place];
            Replace(loop.Test.Result, Builder.Binary(Op.Lt, counter, end));
            state[loop.Place] = Widened(counter);
            Replace(loop.Loop.Body.Parameters, state);
            Array.ForEach(loop.Loop.Body.Instructions[1..], Visit);
            var next = Map(loop.Loop.Body.Results);
            next[loop.Place] = Builder.Binary(Op.Add, counter, Constant.Of(1));
            return next;
        });
    }
}

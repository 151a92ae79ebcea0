using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Turns a function's tail calls of itself into a loop. Other tail calls that may recurse are made after the loop, so
/// that they are still tail calls.
/// </summary>
internal sealed class TailLoops : Rewriter
{
    private readonly HashSet<Instruction> selfCalls;
    private readonly List<Instruction> otherCalls;

    private TailLoops(IrFunction source, List<Instruction> tailCalls) : base(source, new IrBuilder())
    {
        selfCalls = [.. tailCalls.Where(call => call.Detail == source)];
        otherCalls = [.. tailCalls.Where(call => call.Detail != source && call.Effects.HasFlag(Effects.Recurses))];
    }

    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Call) && function.Body.TailCalls().ToList() is var calls && calls.Exists(call => call.Detail == function)
            ? new TailLoops(function, calls).Run()
            : function;

    /// <remarks>
    /// One turn yields whether to go on, the next arguments, and the outcome. The outcome is the number of the call
    /// still to be made or -1, the results, and the operands of each call that might be made.
    /// </remarks>
    public override Value[] Inline(Value[] arguments)
    {
        var outcome = Builder.Loop(arguments, IrBuilder.TypesOf(Outcome()), state =>
        {
            var turn = CopyTurn(Source.Body, state);
            Builder.ExitUnless(turn[0], turn[(1 + state.Length)..]);
            return turn[1..(1 + state.Length)];
        });

        return Finish(0, 1 + Source.ResultTypes.Length);

        Value[] Finish(int number, int start)
        {
            if (number == otherCalls.Count)
            {
                return outcome[1..(1 + Source.ResultTypes.Length)];
            }

            var call = otherCalls[number];
            int end = start + call.Operands.Length;
            Builder.Span = call.Span;
            return Builder.If(
                Builder.Binary(Op.Eq, outcome[0], Constant.Of(number)),
                () => Builder.Add(call.Op, outcome[start..end], Source.ResultTypes, call.Detail),
                () => Finish(number + 1, end));
        }
    }

    private static Value[] Zeros(IEnumerable<IrType> types) => [.. types.Select(Constant.Zero)];

    private Value[] CopyTurn(Region region, params Value[] arguments)
    {
        if (region.Tail is not { } tail || !(tail.Op == Op.If || selfCalls.Contains(tail) || otherCalls.Contains(tail)))
        {
            return [Constant.False, .. Zeros(Source.ParameterTypes), .. Outcome(results: CopyRegion(region, arguments))];
        }

        Replace(region.Parameters, arguments);
        Array.ForEach(region.Instructions[..^1], Visit);
        Builder.Span = tail.Span;
        return tail.Op == Op.If ? Builder.If(Map(tail.Operands[0]), () => CopyTurn(tail.Then), () => CopyTurn(tail.Else))
            : selfCalls.Contains(tail) ? [Constant.True, .. Map(tail.Operands), .. Outcome()]
            : [Constant.False, .. Zeros(Source.ParameterTypes), .. Outcome(pending: tail)];
    }

    private Value[] Outcome(Value[]? results = null, Instruction? pending = null) =>
    [
        Constant.Of(pending is null ? -1 : otherCalls.IndexOf(pending)),
        .. results ?? Zeros(Source.ResultTypes),
        .. otherCalls.SelectMany(call => call == pending ? Map(call.Operands) : Zeros(IrBuilder.TypesOf(call.Operands))),
    ];
}

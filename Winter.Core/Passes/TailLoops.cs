using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Turns a function's tail calls of itself into a loop. Other tail calls that may recurse are <i>postponed</i> until
/// after the loop, so that they are still tail calls.
/// </summary>
/// <remarks>
/// One turn yields whether to go on, the next arguments, and the <i>outcome</i>, which the loop gives when it ends.
/// That is the number of the postponed call to make or -1, the function's results, and that call's operands.
/// </remarks>
internal sealed class TailLoops : Rewriter
{
    private readonly HashSet<Instruction> selfCalls;
    private readonly OrderedDictionary<Instruction, int[]> postponed = [];

    /// <summary>Only one call is made, so they share the room for operands, which keeps turns narrow.</summary>
    private readonly SharedPlaces room;

    private TailLoops(IrFunction source, List<Instruction> tailCalls) : base(source, new IrBuilder())
    {
        selfCalls = [.. tailCalls.Where(call => call.Detail == source)];
        room = new SharedPlaces([IrType.I32, .. source.ResultTypes]);
        foreach (var call in tailCalls.Except(selfCalls).Where(call => call.Effects.HasFlag(Effects.Recurses)))
        {
            // The array passes count on buffers that meet having one fixed length, or their own length beside them.
            bool staysApart = Array.Exists(call.Operands, BufferFlow.IsBuffer);
            postponed.Add(call, staysApart ? Array.ConvertAll(call.Operands, room.Add) : room.Share(call.Operands));
        }
    }

    public static IrFunction Run(IrFunction function)
    {
        if (!function.Body.Contains(Op.Call))
        {
            return function;
        }

        var calls = function.Body.TailCalls().ToList();
        return calls.Exists(call => call.Detail == function) ? new TailLoops(function, calls).Run() : function;
    }

    public override Value[] Inline(Value[] arguments)
    {
        Builder.Span = Source.Span;
        var outcome = Builder.Loop(arguments, [.. room.Types], state =>
        {
            var turn = CopyTurn(Source.Body, state);
            Builder.ExitUnless(turn[0], turn[(1 + state.Length)..]);
            return turn[1..(1 + state.Length)];
        });

        return Finish(outcome, 0);
    }

    private static Value[] Zeros(IEnumerable<IrType> types) => [.. types.Select(Constant.Zero)];

    private Value[] CopyTurn(Region region, params Value[] arguments)
    {
        if (region.Tail is not { } tail || !(tail.Op == Op.If || selfCalls.Contains(tail) || IsPostponed(tail)))
        {
            return Stop(Returning(CopyRegion(region, arguments)));
        }

        Replace(region.Parameters, arguments);
        Array.ForEach(region.Instructions[..^1], Visit);
        Builder.Span = tail.Span;
        if (tail.Op == Op.If)
        {
            return Builder.If(Map(tail.Condition), () => CopyTurn(tail.Then), () => CopyTurn(tail.Else));
        }

        return IsPostponed(tail) ? Stop(Postponing(tail)) : [Constant.True, .. Map(tail.Operands), .. Returning([])];
    }

    private bool IsPostponed(Instruction call) => postponed.ContainsKey(call);

    private Value[] Stop(Value[] outcome) => [Constant.False, .. Zeros(Source.ParameterTypes), .. outcome];

    private Value[] Returning(Value[] results) =>
        [Constant.Of(-1), .. results, .. Zeros(room.Types.Skip(1 + results.Length))];

    private Value[] Postponing(Instruction call) =>
        room.Fill(postponed.IndexOf(call), postponed[call], Map(call.Operands));

    /// <summary>Makes the call that the outcome asks for, if it is the one with this number or a later one.</summary>
    private Value[] Finish(Value[] outcome, int number)
    {
        if (number == postponed.Count)
        {
            return outcome[1..(1 + Source.ResultTypes.Length)];
        }

        var (call, places) = postponed.GetAt(number);
        var operands = Array.ConvertAll(places, place => outcome[place]);
        Builder.Span = call.Span;
        return Builder.If(
            Builder.Binary(Op.Eq, outcome[0], Constant.Of(number)),
            () => Builder.Add(call.Op, operands, Source.ResultTypes, call.Detail),
            () => Finish(outcome, number + 1));
    }
}

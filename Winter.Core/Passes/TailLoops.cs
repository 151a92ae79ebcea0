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
    private readonly List<IrType> outcomeTypes;

    private TailLoops(IrFunction source, List<Instruction> tailCalls) : base(source, new IrBuilder())
    {
        selfCalls = [.. tailCalls.Where(call => call.Detail == source)];
        outcomeTypes = [IrType.I32, .. source.ResultTypes];
        var room = new Dictionary<(IrType Type, int Nth), int>();
        foreach (var call in tailCalls.Except(selfCalls).Where(call => call.Effects.HasFlag(Effects.Recurses)))
        {
            // The array passes count on buffers that meet having one fixed length, or their own length beside them.
            postponed.Add(call, PlaceOperands(call, Array.Exists(call.Operands, BufferFlow.IsBuffer) ? [] : room));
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
        var outcome = Builder.Loop(arguments, [.. outcomeTypes], state =>
        {
            var turn = CopyTurn(Source.Body, state);
            Builder.ExitUnless(turn[0], turn[(1 + state.Length)..]);
            return turn[1..(1 + state.Length)];
        });

        return Finish(outcome, 0);
    }

    private static Value[] Zeros(IEnumerable<IrType> types) => [.. types.Select(Constant.Zero)];

    /// <summary>Where each operand lies in the outcome. The nth of one type has the same place in every call.</summary>
    private int[] PlaceOperands(Instruction call, Dictionary<(IrType Type, int Nth), int> room)
    {
        var counts = new Dictionary<IrType, int>();
        return Array.ConvertAll(IrBuilder.TypesOf(call.Operands), type =>
        {
            int nth = counts[type] = counts.GetValueOrDefault(type) + 1;
            if (room.TryAdd((type, nth), outcomeTypes.Count))
            {
                outcomeTypes.Add(type);
            }

            return room[(type, nth)];
        });
    }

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
        [Constant.Of(-1), .. results, .. Zeros(outcomeTypes.Skip(1 + results.Length))];

    private Value[] Postponing(Instruction call)
    {
        var outcome = Zeros(outcomeTypes);
        outcome[0] = Constant.Of(postponed.IndexOf(call));
        foreach (var (place, operand) in postponed[call].Zip(call.Operands))
        {
            outcome[place] = Map(operand);
        }

        return outcome;
    }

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

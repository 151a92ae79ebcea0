using Winter.Ir;

namespace Winter.Passes;

/// <summary>Unrolls short loops whose number of turns is known, which makes the indices in them constant.</summary>
internal sealed class Unroller : Simplifier
{
    private const int MaxTurns = 16;

    /// <summary>The most instructions that are left once the constants are folded.</summary>
    private const int MaxUnrolledSize = 400;

    /// <summary>An inner loop goes first. The one around it may follow, and give others inside their bounds.</summary>
    private const int MaxRounds = 3;

    private readonly Dictionary<Instruction, Trip> trips;

    private Unroller(IrFunction source, Dictionary<Instruction, Trip> trips) : base(source, new SimplifyingBuilder()) =>
        this.trips = trips;

    public static new IrFunction Run(IrFunction function)
    {
        for (int round = 0; round < MaxRounds && function.Body.HasLoops; round++)
        {
            if (function.Body.Contains(Op.Map) && function.Body.Descendants().Any(IsShortMap))
            {
                function = new MapExpansion(function, new SimplifyingBuilder(), IsShortMap).Run();
            }

            var trips = new Dictionary<Instruction, Trip>();
            foreach (var loop in function.Body.Descendants().Where(IsInnermostLoop))
            {
                if (Simulate(loop) is { } trip)
                {
                    trips.Add(loop, trip);
                }
            }

            if (trips.Count == 0)
            {
                break;
            }

            function = DeadCode.Run(new Unroller(function, trips).Run());
        }

        return function;
    }

    protected override Value[] Rewrite(Instruction instruction) =>
        trips.TryGetValue(instruction, out var trip) ? Unroll(instruction, trip) : base.Rewrite(instruction);

    private static bool IsInnermostLoop(Instruction loop) => loop.Op == Op.Loop && !loop.Body.HasLoops;

    private static bool IsShortMap(Instruction map) =>
        map is { Op: Op.Map, Operands: [Constant, Constant, Constant { Datum.Bits: <= MaxTurns }] }
        && !map.Body.HasLoops;

    /// <summary>Runs the part of a loop that depends on constants alone, to see if that decides every exit.</summary>
    private static Trip? Simulate(Instruction loop)
    {
        var known = new Dictionary<Value, Constant?>();
        var state = Array.ConvertAll(loop.Operands, value => value as Constant);
        int size = 0;
        for (int turn = 0; turn <= MaxTurns && size <= MaxUnrolledSize; turn++)
        {
            foreach (var (parameter, value) in loop.Body.Parameters.Zip(state))
            {
                known[parameter] = value;
            }

            foreach (var instruction in loop.Body.Instructions)
            {
                if (instruction.Op == Op.ExitUnless && Known(instruction.Condition) is not { Datum.AsBool: true })
                {
                    return Known(instruction.Condition) is null ? null : new Trip(turn, instruction);
                }

                size += Folds(instruction) ? 0 : instruction.Size;
            }

            state = Array.ConvertAll(loop.Body.Results, Known);
        }

        return null;

        Constant? Known(Value value) => value as Constant ?? known.GetValueOrDefault(value);

        bool Folds(Instruction instruction)
        {
            if (instruction.Op is Op.Select or Op.Check or Op.ExitUnless)
            {
                return Known(instruction.Condition) is not null;
            }

            if (!instruction.Op.IsArithmetic() || !instruction.IsSpeculatable)
            {
                return false;
            }

            var (a, b, result) = (Known(instruction.Operands[0]), Known(instruction.Operands[^1]), instruction.Result);
            known[result] = a is null || b is null ? null : Algebra.Fold(instruction.Op, a, b, result.Type);
            return known[result] is not null;
        }
    }

    private Value[] Unroll(Instruction loop, Trip trip)
    {
        var state = Map(loop.Operands);
        for (int turn = 0; ; turn++)
        {
            Replace(loop.Body.Parameters, state);
            foreach (var instruction in loop.Body.Instructions)
            {
                if (instruction.Op != Op.ExitUnless)
                {
                    Visit(instruction);
                }
                else if (instruction == trip.Exit && turn == trip.Turns)
                {
                    return Map(instruction.Operands.AsSpan(1));
                }
            }

            state = Map(loop.Body.Results);
        }
    }

    /// <summary>A loop makes this many whole turns, and then leaves by this exit.</summary>
    private readonly record struct Trip(int Turns, Instruction Exit);
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>Unrolls short loops whose number of turns is known, which makes the indices in them constant.</summary>
internal sealed class Unroller(IrFunction source, Dictionary<Instruction, Unroller.Trip> trips)
    : Simplifier(source, new SimplifyingBuilder())
{
    private const int MaxTurns = 16;

    /// <summary>The most instructions that are left once the constants are folded.</summary>
    private const int MaxUnrolledSize = 400;

    public static new IrFunction Run(IrFunction function)
    {
        // An inner loop is unrolled first; the loop around it may follow, and may give other inner loops their bounds.
        const int MaxRounds = 3;
        for (int round = 0; round < MaxRounds && function.Body.Contains(Op.Loop); round++)
        {
            var trips = new Dictionary<Instruction, Trip>();
            foreach (var loop in function.Body.Descendants().Where(i => i.Op == Op.Loop && !i.Body.Contains(Op.Loop)))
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

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (!trips.TryGetValue(instruction, out var trip))
        {
            return base.Rewrite(instruction);
        }

        var state = Map(instruction.Operands);
        for (int turn = 0; ; turn++)
        {
            Replace(instruction.Body.Parameters, state);
            foreach (var step in instruction.Body.Instructions)
            {
                if (step.Op != Op.ExitUnless)
                {
                    Visit(step);
                }
                else if (step == trip.Exit && turn == trip.Turns)
                {
                    return Map(step.Operands.AsSpan(1));
                }
            }

            state = Map(instruction.Body.Results);
        }
    }

    /// <summary>Runs the part of a loop that depends on constants alone, to see whether that decides every exit.</summary>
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

            foreach (var step in loop.Body.Instructions)
            {
                if (step.Op == Op.ExitUnless && Known(step.Operands[0]) is not { Datum.AsBool: true })
                {
                    return Known(step.Operands[0]) is null ? null : new Trip(turn, step);
                }

                if (step.Op.IsArithmetic() && step.Op != Op.Select && step.IsSpeculatable)
                {
                    known[step.Result] = Known(step.Operands[0]) is { } a && Known(step.Operands[^1]) is { } b
                        ? new Constant(step.Result.Type, Arithmetic.Evaluate(step.Op, a.Type.Kind, step.Result.Type.Kind, a.Datum, b.Datum))
                        : null;
                }

                bool folds = step.Op is Op.Select or Op.Check or Op.ExitUnless
                    ? Known(step.Operands[0]) is not null
                    : step.Results is [var result] && Known(result) is not null;
                size += folds ? 0 : step.Size;
            }

            state = Array.ConvertAll(loop.Body.Results, Known);
        }

        return null;

        Constant? Known(Value value) => value as Constant ?? known.GetValueOrDefault(value);
    }

    /// <summary>A loop makes this many whole turns, and then leaves by this exit.</summary>
    internal readonly record struct Trip(int Turns, Instruction Exit);
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Copies turns of a loop into a function for one lane. Its parameters are the lane's index, the counter at the start
/// of the block, perhaps a number of rows, and then the <i>captures</i>: what the turns read from outside the loop.
/// </summary>
internal sealed class TurnCopier : Rewriter
{
    private readonly CountedLoop loop;

    private TurnCopier(IrFunction source, CountedLoop loop) : base(source, new IrBuilder { Span = loop.Loop.Span }) =>
        this.loop = loop;

    /// <summary>The function gives the elements that one turn stores, and then the values that it hands over.</summary>
    public static (IrFunction Function, Variable[] Captures) Ahead(IrFunction source, CountedLoop loop, LoopSplit split)
    {
        var copier = new TurnCopier(source, loop);
        Value[] results = [.. split.Stores.Select(store => store.Operands[2]), .. split.Handed];
        return copier.Define(split.Ahead, results, [], given => copier.Turn(given[1], given[0], split.Ahead, results));
    }

    /// <summary>The function gives what the turns in one column of the block come to, starting from nothing.</summary>
    public static (IrFunction Function, Variable[] Captures) Reducing(
        IrFunction source, CountedLoop loop, (int Place, Op Op)[] reductions, int columns)
    {
        var (copier, body) = (new TurnCopier(source, loop), loop.Loop.Body);
        var builder = copier.Builder;
        var state = Array.ConvertAll(reductions, reduction => body.Parameters[reduction.Place]);
        var results = Array.ConvertAll(reductions, reduction => body.Results[reduction.Place]);
        Value[] nothing = [.. reductions.Zip(state, (reduction, part) => Reductions.Identity(reduction.Op, part.Type))];
        return copier.Define(loop.Work, results, [IrType.I32], given => builder.For(given[2], nothing, (row, totals) =>
        {
            copier.Replace(state, totals);
            var turn = builder.Binary(Op.Add, builder.Binary(Op.Mul, row, Constant.Of(columns)), given[0]);
            return copier.Turn(given[1], turn, loop.Work, results);
        }));
    }

    private (IrFunction, Variable[]) Define(
        IEnumerable<Instruction> work, Value[] results, IrType[] extra, Func<Value[], Value[]> body)
    {
        var read = work.SelectMany(instruction => instruction.Uses()).Concat(results).OfType<Variable>();
        Variable[] captures = [.. loop.Loop.FreeVariables().Intersect(read)];
        IrType[] parameters = [IrType.I32, loop.Counter.Type, .. extra, .. IrBuilder.TypesOf(captures)];
        var function =
            new IrFunction($"{Source.Name} in lanes", loop.Loop.Span, parameters, IrBuilder.TypesOf(results));
        Builder.Define(function, given =>
        {
            Replace(captures, given[^captures.Length..]);
            Replace(loop.Test.Result, Constant.True);
            return body(given);
        });
        return (function, captures);
    }

    private Value[] Turn(Value first, Value turn, IEnumerable<Instruction> work, Value[] results)
    {
        Replace(loop.Counter, Builder.Binary(Op.Add, first, Builder.Convert(turn, first.Type)));
        foreach (var instruction in work)
        {
            Visit(instruction);
        }

        return Map(results);
    }
}

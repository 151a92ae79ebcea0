using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Computes the elements of a <see cref="Tabulation"/> in the one loop that reads them, so that
/// <c>fold(f, map(g, xs), zero)</c> builds no array. The first loop stays only for its checks and its steps, if it has
/// any, so faults and budgets are as they were.
/// </summary>
internal sealed class Fusion(IrFunction source, Dictionary<Variable, Fusion.Reading> readings)
    : Rewriter(source, new SimplifyingBuilder())
{
    /// <summary>The most instructions that are copied for an element, those of earlier maps included.</summary>
    private const int MaxCopiedSize = 1000;

    /// <summary>Each loop that stays for its checks computes the maps before it again, so few in a row may.</summary>
    private const int MaxCheckedLoops = 3;

    private readonly HashSet<Instruction> gone =
        [.. readings.Values.Select(read => read.Table.Loop).Where(loop => loop.IsRemovable)];
    private readonly ILookup<Instruction, Reading> startingAt = readings.Values.Distinct().ToLookup(read => read.First);
    private readonly Dictionary<Tabulation, Value[]> elements = [];
    private bool isRepeating;

    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Store) && function.Body.Contains(Op.Load) && Plan(function) is { Count: > 0 } readings
            ? CheckRemoval.Run(DeadCode.Run(new Fusion(function, readings).Run()))
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        foreach (var reading in startingAt[instruction])
        {
            elements[reading.Table] = Repeat(reading.Table, Map(reading.Counter));
        }

        return instruction switch
        {
            // Leaving this to the next pass would double the copies of a map for each map that it is nested in.
            { Op: Op.Loop } when gone.Contains(instruction) => [],
            { Op: Op.Check or Op.Step } when isRepeating => [],
            { Op: Op.Load, Operands: [Variable buffer, _] } when readings.TryGetValue(buffer, out var reading) =>
                [elements[reading.Table][Array.IndexOf(reading.Table.Loop.Results, buffer)]],
            _ => base.Rewrite(instruction),
        };
    }

    /// <summary>Finds, for each buffer that is to go, where it is read.</summary>
    private static Dictionary<Variable, Reading> Plan(IrFunction function)
    {
        Dictionary<Variable, Reading> planned = [];
        var tables = function.Body.Descendants().Select(Tabulation.Of).OfType<Tabulation>().ToList();
        if (tables.Count == 0)
        {
            return planned;
        }

        var (nesting, users) = (new Nesting(function), UsersOfBuffers(function));
        Dictionary<Instruction, Burden> copiedInto = [];
        foreach (var table in tables)
        {
            // What a check or a step depends on is done in both loops.
            var burden = Burden.Of(table).Plus(copiedInto.GetValueOrDefault(table.Loop));
            if (burden is { Size: <= MaxCopiedSize, CheckedLoops: <= MaxCheckedLoops }
                && (table.Loop.IsRemovable || !burden.IsDear)
                && OnlyReading(table, [.. table.Loop.Results.SelectMany(buffer => users[buffer])], nesting) is { } read)
            {
                copiedInto[read.Loop] = burden.Plus(copiedInto.GetValueOrDefault(read.Loop));
                Array.ForEach(table.Loop.Results, buffer => planned[buffer] = read);
            }
        }

        return planned;
    }

    /// <summary>What a region yields is used by its owner, which for the function's body is null.</summary>
    private static ILookup<Value, Instruction?> UsersOfBuffers(IrFunction function) => function.Body.Descendants()
        .SelectMany(
            user => user.Operands.Concat(user.Regions.SelectMany(region => region.Results)),
            (user, value) => (Value: value, User: (Instruction?)user))
        .Concat(function.Body.Results.Select(value => (Value: value, User: (Instruction?)null)))
        .Where(use => BufferFlow.IsBuffer(use.Value))
        .ToLookup(use => use.Value, use => use.User);

    /// <summary>
    /// The one loop that reads a table, if it does so only at its counter, and runs no more often than the table is
    /// made. No element is then computed twice.
    /// </summary>
    private static Reading? OnlyReading(Tabulation table, Instruction?[] users, Nesting nesting)
    {
        if (users is not [{ Op: Op.Load, Operands: [_, Variable counter] } load, ..]
            || !users.All(user => user is { Op: Op.Load } && user.Operands[1] == counter)
            || nesting.OutwardFrom(load).FirstOrDefault(outer => Tabulation.CountsUp(outer, counter)) is not { } reader
            || nesting.LoopAround(reader) != nesting.LoopAround(table.Loop))
        {
            return null;
        }

        var holdsLoads =
            users.SelectMany(user => nesting.OutwardFrom(user!).TakeWhile(outer => outer != reader)).ToHashSet();
        return new Reading(table, reader, counter, reader.Body.Instructions.First(holdsLoads.Contains));
    }

    /// <summary>
    /// Builds one turn of a table's loop. Its checks have held for the indices that it filled, and for no others.
    /// </summary>
    private Value[] Repeat(Tabulation table, Value index)
    {
        var (wasRepeating, span) = (isRepeating, Builder.Span);
        isRepeating = true;
        var isFilled = Builder.Binary(
            Op.And, Builder.Binary(Op.Le, Constant.Of(0), index), Builder.Binary(Op.Lt, index, Map(table.Length)));
        var results =
            Builder.If(isFilled, Compute, () => [.. table.Elements.Select(value => Constant.Zero(value.Type))]);
        (isRepeating, Builder.Span) = (wasRepeating, span);
        return results;

        Value[] Compute()
        {
            Replace(table.Index, index);
            Array.ForEach(table.Work, Visit);
            return Map(table.Elements);
        }
    }

    /// <param name="Table">What is read.</param>
    /// <param name="Loop">The loop that reads it.</param>
    /// <param name="Counter">The part of that loop's state which is the index of every load.</param>
    /// <param name="First">The first instruction of that loop's body that is or holds a load.</param>
    internal sealed record Reading(Tabulation Table, Instruction Loop, Variable Counter, Instruction First);

    /// <summary>What computing an element brings into the loop that reads it.</summary>
    /// <param name="Size">The number of instructions.</param>
    /// <param name="CheckedLoops">How many of the loops that they come from stay for their checks.</param>
    /// <param name="IsDear">Whether doing any of them twice would be slow, or could be observed.</param>
    private readonly record struct Burden(int Size, int CheckedLoops, bool IsDear)
    {
        public static Burden Of(Tabulation table) => new(
            table.Loop.Size,
            table.Loop.Body.Contains(Op.Check) ? 1 : 0,
            !table.Work.SelectMany(instruction => instruction.SelfAndDescendants()).All(IsCheap));

        public Burden Plus(Burden other) =>
            new(Size + other.Size, CheckedLoops + other.CheckedLoops, IsDear || other.IsDear);

        private static bool IsCheap(Instruction instruction) => instruction switch
        {
            { Op: Op.Check or Op.Step or Op.If or Op.Load or Op.Unbox } => true,
            { Op: Op.Call, Callee.Inlining: Inlining.Shared or Inlining.SharedNever } => instruction.IsRemovable,
            _ => instruction.Op.IsComputation(),
        };
    }
}

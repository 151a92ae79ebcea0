using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Computes the elements of a map in the one loop that reads them, so that <c>fold(f, map(g, xs), zero)</c> builds no
/// array. The map stays only for its checks and its steps, if it has any, so faults and budgets are as they were.
/// </summary>
internal sealed class Fusion(IrFunction source, Dictionary<Variable, Fusion.Reading> readings)
    : Rewriter(source, new SimplifyingBuilder())
{
    /// <summary>The most instructions that are copied for an element, those of earlier maps included.</summary>
    private const int MaxCopiedSize = 1000;

    /// <summary>Each map that stays for its checks computes those before it again, so few in a row may.</summary>
    private const int MaxCheckedMaps = 3;

    private readonly HashSet<Instruction> gone =
        [.. readings.Values.Select(read => read.Producer).Where(map => map.IsRemovable)];
    private readonly ILookup<Instruction, Reading> startingAt = readings.Values.Distinct().ToLookup(read => read.First);
    private readonly Dictionary<Instruction, Value[]> elements = [];
    private bool isRepeating;

    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Map) && function.Body.Contains(Op.Load) && Plan(function) is { Count: > 0 } readings
            ? CheckRemoval.Run(DeadCode.Run(new Fusion(function, readings).Run()))
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        foreach (var reading in startingAt[instruction])
        {
            elements[reading.Producer] = Repeat(reading.Producer, Map(reading.Counter));
        }

        return instruction switch
        {
            // Leaving this to the next pass would double the copies of a map for each map that it is nested in.
            { Op: Op.Map } when gone.Contains(instruction) => [],
            { Op: Op.Check or Op.Step } when isRepeating => [],
            { Op: Op.Load, Operands: [Variable buffer, _] } when readings.TryGetValue(buffer, out var reading) =>
                [elements[reading.Producer][Array.IndexOf(reading.Producer.Results, buffer)]],
            _ => base.Rewrite(instruction),
        };
    }

    /// <summary>Finds, for each buffer that is to go, where it is read.</summary>
    private static Dictionary<Variable, Reading> Plan(IrFunction function)
    {
        Dictionary<Variable, Reading> planned = [];
        var maps = function.Body.Descendants().Where(instruction => instruction.Op == Op.Map).ToList();
        var (nesting, users) = (new Nesting(function), UsersOfBuffers(function));
        Dictionary<Instruction, Burden> copiedInto = [];
        foreach (var map in maps)
        {
            // What a check or a step depends on is done in both loops.
            var burden = Burden.Of(map).Plus(copiedInto.GetValueOrDefault(map));
            if (burden is { Size: <= MaxCopiedSize, CheckedMaps: <= MaxCheckedMaps }
                && (map.IsRemovable || !burden.IsDear)
                && OnlyReading(map, [.. map.Results.SelectMany(buffer => users[buffer])], nesting) is { } read)
            {
                copiedInto[read.Loop] = burden.Plus(copiedInto.GetValueOrDefault(read.Loop));
                Array.ForEach(map.Results, buffer => planned[buffer] = read);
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
    /// The one loop that reads a map, if it does so only at its counter, and runs no more often than the map does.
    /// No element is then computed twice.
    /// </summary>
    private static Reading? OnlyReading(Instruction map, Instruction?[] users, Nesting nesting)
    {
        if (users is not [{ Op: Op.Load, Operands: [_, Variable counter] } load, ..]
            || !users.All(user => user is { Op: Op.Load } && user.Operands[1] == counter)
            || nesting.OutwardFrom(load).FirstOrDefault(outer => CountedLoop.CountsUp(outer, counter)) is not { } reader
            || nesting.LoopAround(reader) != nesting.LoopAround(map))
        {
            return null;
        }

        var holdsLoads =
            users.SelectMany(user => nesting.OutwardFrom(user!).TakeWhile(outer => outer != reader)).ToHashSet();
        return new Reading(map, reader, counter, reader.Body.Instructions.First(holdsLoads.Contains));
    }

    /// <summary>
    /// Builds one element of a map. Its checks have held for the indices that it filled, and for no others.
    /// </summary>
    private Value[] Repeat(Instruction map, Value index)
    {
        var (wasRepeating, span) = (isRepeating, Builder.Span);
        isRepeating = true;
        var isFilled = Builder.Binary(
            Op.And, Builder.Binary(Op.Le, Constant.Of(0), index), Builder.Binary(Op.Lt, index, Map(map.MapLength)));
        var results =
            Builder.If(isFilled, Compute, () => [.. map.Body.Results.Select(value => Constant.Zero(value.Type))]);
        (isRepeating, Builder.Span) = (wasRepeating, span);
        return results;

        Value[] Compute()
        {
            var start = Map(map.Operands[0]);
            return CopyRegion(map.Body, Builder.Binary(Op.Add, start, Builder.Convert(index, start.Type)));
        }
    }

    /// <param name="Producer">The map that is read.</param>
    /// <param name="Loop">The loop that reads it.</param>
    /// <param name="Counter">That loop's counter or item, which is the index of every load.</param>
    /// <param name="First">The first instruction of that loop's body that is or holds a load.</param>
    internal sealed record Reading(Instruction Producer, Instruction Loop, Variable Counter, Instruction First);

    /// <summary>What computing an element brings into the loop that reads it.</summary>
    /// <param name="Size">The number of instructions.</param>
    /// <param name="CheckedMaps">How many of the maps that they come from stay for their checks.</param>
    /// <param name="IsDear">Whether doing any of them twice would be slow, or could be observed.</param>
    private readonly record struct Burden(int Size, int CheckedMaps, bool IsDear)
    {
        public static Burden Of(Instruction map) => new(
            map.Size,
            map.Body.Contains(Op.Check) ? 1 : 0,
            !map.Body.Descendants().All(IsCheap));

        public Burden Plus(Burden other) =>
            new(Size + other.Size, CheckedMaps + other.CheckedMaps, IsDear || other.IsDear);

        private static bool IsCheap(Instruction instruction) => instruction switch
        {
            { Op: Op.Check or Op.Step or Op.If or Op.Load or Op.Unbox } => true,
            { Op: Op.Call, Callee.Inlining: Inlining.Shared or Inlining.SharedNever } => instruction.IsRemovable,
            _ => instruction.Op.IsComputation(),
        };
    }
}

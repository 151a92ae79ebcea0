using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Parts the work of a counted loop in two. What depends on the counter alone can be done <i>ahead</i>, for many turns
/// at once. The <i>rest</i> depends on earlier turns or can be observed, and is done in order afterwards.
/// </summary>
internal sealed class LoopSplit
{
    private readonly CountedLoop loop;

    /// <summary>The loop's own values that are not known ahead. The counter is.</summary>
    private readonly HashSet<Value> late;

    /// <summary>The values that are known ahead, and differ from turn to turn.</summary>
    private readonly HashSet<Value> varying;

    /// <summary>What is no dearer to compute again than to hand over.</summary>
    private readonly HashSet<Instruction> repeatable = [];

    public LoopSplit(CountedLoop loop)
    {
        this.loop = loop;
        late = [.. Body.Parameters.Where(state => state != loop.Counter)];
        varying = [loop.Counter];
        List<Instruction> rest = [];
        bool isAfterLateCheck = false;
        foreach (var instruction in loop.Work)
        {
            // A load may have lost its own check, because an earlier one implied it.
            if ((instruction.IsSpeculatable || !isAfterLateCheck) && TryAhead(instruction))
            {
                continue;
            }

            rest.Add(instruction);
            late.UnionWith(instruction.Results);
            isAfterLateCheck |= instruction.Op == Op.Check;
        }

        Stores = [.. rest.Where(IsFilling)];
        int[] filled = Array.ConvertAll(Stores, store => Array.IndexOf<Value>(Body.Parameters, store.Operands[0]));
        Carried = [.. Enumerable.Range(0, Body.Parameters.Length).Except([loop.Place, .. filled])];
        (Rest, Handed) = WithWhatItNeeds([.. rest.Except(Stores)]);
    }

    public List<Instruction> Ahead { get; } = [];

    /// <summary>The time of what is done ahead, and whether that ends.</summary>
    public LaneFitness Fitness => field ??= LaneFitness.Of(Ahead.Where(IsOfNumbers));

    /// <summary>The stores that fill a buffer of the state from left to right, with values known ahead.</summary>
    public Instruction[] Stores { get; }

    /// <summary>The places of the state that the rest gives: all but the counter and the filled buffers.</summary>
    public int[] Carried { get; }

    /// <summary>What is done in order, with the cheap values that it computes for itself.</summary>
    public Instruction[] Rest { get; }

    /// <summary>The values that are computed ahead and read by the rest.</summary>
    public Variable[] Handed { get; }

    private Region Body => loop.Loop.Body;

    /// <summary>The instructions that add an offset to the counter, or null if the index is not made so.</summary>
    public List<Instruction>? IndexPath(Value index) => index.Definition switch
    {
        _ when index == loop.Counter => [],
        { Op: Op.Convert, Operands: [{ Type: { IsInteger: true, ElementBytes: >= sizeof(int) } } from] } step =>
            IndexPath(from)?.Append(step).ToList(),
        { Op: Op.Add or Op.Sub, Operands: [var from, var by] } step when IsFromOutside(by) && !IsFromOutside(from) =>
            IndexPath(from)?.Append(step).ToList(),
        { Op: Op.Add, Operands: [var by, var from] } step when IsFromOutside(by) && !IsFromOutside(from) =>
            IndexPath(from)?.Append(step).ToList(),
        _ => null,
    };

    private static bool IsOfNumbers(Instruction instruction) => !instruction.Results.Any(r => r.Type.IsReference);

    private bool IsFromOutside(Value value) =>
        value != loop.Counter && !late.Contains(value) && !Body.Instructions.Contains(value.Definition);

    private bool TryAhead(Instruction instruction)
    {
        List<Value> uses = [.. instruction.Uses()];
        bool varies = uses.Exists(varying.Contains);
        bool isPlain = instruction.Op.IsComputation() || instruction.Op is Op.Load or Op.Unbox;

        // Lanes can share one reference, such as a row of a varray of varrays, but not have one each.
        bool isSharedReference = isPlain && !varies && !IsOfNumbers(instruction);
        if (uses.Exists(late.Contains) || !(isSharedReference || LaneFitness.Of(instruction).IsFit))
        {
            return false;
        }

        if (isSharedReference
            || (isPlain && instruction.Op.Describe().Cost <= Op.Load.Describe().Cost && uses.TrueForAll(IsAtHand)))
        {
            repeatable.Add(instruction);
        }

        Ahead.Add(instruction);
        varying.UnionWith(varies ? instruction.Results : []);
        return true;

        bool IsAtHand(Value value) => !varying.Contains(value) || value == loop.Counter
            || (value.Definition is { Op: Op.Convert, Operands: [var from] } && from == loop.Counter);
    }

    private bool IsFilling(Instruction store) =>
        store is { Op: Op.Store, Operands: [var buffer, var index, { Type.IsReference: false } element] }
        && !late.Contains(element)
        && Array.IndexOf<Value>(Body.Parameters, buffer) is >= 0 and var place
        && Body.Results[place] == store.Result
        && loop.Work.SelectMany(instruction => instruction.Uses()).Concat(Body.Results)
            .Count(use => use == buffer || use == store.Result) == 2
        && IndexPath(index) is not null;

    private (Instruction[], Variable[] Handed) WithWhatItNeeds(HashSet<Instruction> rest)
    {
        HashSet<Value> needed = [.. Carried.Select(place => Body.Results[place])];
        List<Variable> handed = [];
        foreach (var instruction in Enumerable.Reverse(loop.Work))
        {
            if (repeatable.Contains(instruction) && instruction.Results.Any(needed.Contains))
            {
                rest.Add(instruction);
            }

            if (rest.Contains(instruction))
            {
                needed.UnionWith(instruction.Uses());
            }
            else
            {
                handed.AddRange(instruction.Results.Where(needed.Contains));
            }
        }

        return ([.. loop.Work.Where(rest.Contains)], [.. handed]);
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>Finds the order that <see cref="LateUpdates"/> gives to the instructions of one region.</summary>
internal sealed class UpdateOrder
{
    private readonly Dictionary<Value, int> lastReads = [];

    /// <summary>For each buffer that is put off, the update that makes it.</summary>
    private readonly Dictionary<Value, List<Instruction>> waiting = [];

    /// <summary>The updates that are put off, by the last read of their old arrays.</summary>
    private readonly PriorityQueue<List<Instruction>, int> due = new();

    public UpdateOrder(Instruction[] instructions, Value[] results)
    {
        foreach (var (index, instruction) in instructions.Index())
        {
            NoteReads(instruction.Uses(), index);
        }

        NoteReads(results, instructions.Length);
        foreach (var (index, instruction) in instructions.Index())
        {
            Place(instruction, index);
            ReleaseDue(index);
        }

        ReleaseDue(instructions.Length);
    }

    /// <summary>The instructions that stay in the region.</summary>
    public List<Instruction> Ordered { get; } = [];

    /// <summary>The others, each with the branch that it moves to the start of.</summary>
    public List<(Region Branch, Instruction Step)> Sunk { get; } = [];

    private static IEnumerable<Value> ReadBy(Region region) =>
        region.Instructions.SelectMany(instruction => instruction.Uses()).Concat(region.Results);

    private void NoteReads(IEnumerable<Value> values, int index)
    {
        foreach (var buffer in values.OfType<Variable>().Where(BufferFlow.IsBuffer))
        {
            lastReads[buffer] = index;
        }
    }

    private void Place(Instruction instruction, int index)
    {
        bool changes = instruction.Op is Op.Copy or Op.Store or Op.Blit;
        foreach (var value in instruction.Uses().Skip(changes ? 1 : 0))
        {
            if (waiting.TryGetValue(value, out var needed) && !TrySink(needed, instruction, index))
            {
                Release(needed);
            }
        }

        if (changes && (waiting.GetValueOrDefault(instruction.Operands[0]) ?? Begin(instruction, index)) is { } update)
        {
            update.Add(instruction);
            waiting[instruction.Result] = update;
        }
        else
        {
            Ordered.Add(instruction);
        }
    }

    /// <summary>An update starts with a copy, and waits if the old array is read later.</summary>
    private List<Instruction>? Begin(Instruction first, int index)
    {
        int lastRead = lastReads.GetValueOrDefault(first.Operands[0]);
        if (first.Op != Op.Copy || lastRead <= index)
        {
            return null;
        }

        List<Instruction> update = [];
        due.Enqueue(update, lastRead);
        return update;
    }

    private bool TrySink(List<Instruction> update, Instruction reader, int index)
    {
        HashSet<Value> made = [.. update.Select(step => step.Result)];
        if (reader.Op != Op.If || made.Any(buffer => lastReads.GetValueOrDefault(buffer) > index)
            || Array.FindAll(reader.Regions, branch => ReadBy(branch).Any(made.Contains)) is not [var only])
        {
            return false;
        }

        Sunk.AddRange(Take(update).Select(step => (only, step)));
        return true;
    }

    private void ReleaseDue(int index)
    {
        while (due.TryPeek(out _, out int lastRead) && lastRead <= index)
        {
            Release(due.Dequeue());
        }
    }

    private void Release(List<Instruction> update) => Ordered.AddRange(Take(update));

    private Instruction[] Take(List<Instruction> update)
    {
        Instruction[] steps = [.. update];
        update.ForEach(step => waiting.Remove(step.Result));
        update.Clear();
        return steps;
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Puts off an update until the old array has been read for the last time, or the new one is needed. A swap reads its
/// second element after it has replaced the first, and would otherwise have to keep both arrays.
/// </summary>
internal sealed class LateUpdates(IrFunction source) : Rewriter(source, new IrBuilder())
{
    private bool hasMoved;

    public static IrFunction Run(IrFunction function)
    {
        if (!function.Body.Contains(Op.Copy))
        {
            return function;
        }

        var pass = new LateUpdates(function);
        var reordered = pass.Run();
        return pass.hasMoved ? reordered : function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        if (!Array.Exists(region.Instructions, instruction => instruction.Op == Op.Copy))
        {
            return base.CopyRegion(region, arguments);
        }

        Replace(region.Parameters, arguments);
        Order(region.Instructions).ForEach(Visit);
        return Map(region.Results);
    }

    private static IEnumerable<Value> BuffersOf(Instruction instruction) =>
        instruction.Uses().Where(BufferFlow.IsBuffer);

    private List<Instruction> Order(Instruction[] instructions)
    {
        // Another copy is no reason to wait, since only the last of them can be spared either way.
        var lastReads = new Dictionary<Value, int>();
        foreach (var (index, reader) in instructions.Index().Where(entry => entry.Item.Op != Op.Copy))
        {
            foreach (var buffer in BuffersOf(reader).OfType<Variable>())
            {
                lastReads[buffer] = index;
            }
        }

        List<Instruction> ordered = [];
        var waiting = new Dictionary<Value, Update>();
        var due = new PriorityQueue<Update, int>();
        foreach (var (index, instruction) in instructions.Index())
        {
            var update = instruction.Op is Op.Copy or Op.Store or Op.Blit
                ? waiting.GetValueOrDefault(instruction.Operands[0])
                : null;
            if (update is not { IsDone: false })
            {
                int last = instruction.Op == Op.Copy ? lastReads.GetValueOrDefault(instruction.Operands[0]) : 0;
                update = last > index ? new Update() : null;
                if (update is not null)
                {
                    due.Enqueue(update, last);
                }
            }

            foreach (var buffer in BuffersOf(instruction).Skip(update is null ? 0 : 1))
            {
                Release(waiting.GetValueOrDefault(buffer));
            }

            if (update is { IsDone: false })
            {
                update.Steps.Add(instruction);
                waiting[instruction.Result] = update;
            }
            else
            {
                ordered.Add(instruction);
            }

            while (due.TryPeek(out _, out int last) && last <= index)
            {
                Release(due.Dequeue());
            }
        }

        hasMoved |= !ordered.SequenceEqual(instructions);
        return ordered;

        void Release(Update? update)
        {
            if (update is { IsDone: false })
            {
                update.IsDone = true;
                ordered.AddRange(update.Steps);
            }
        }
    }

    /// <summary>A copy that is waiting, and the stores and further copies that follow from it.</summary>
    private sealed class Update
    {
        public List<Instruction> Steps { get; } = [];

        public bool IsDone { get; set; }
    }
}

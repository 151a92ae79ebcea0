using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Keeps a region's long-lived values in buffers when there are thousands of them, and loads each where it is used.
/// Otherwise they would all lie in one frame, which could be larger than the thread's stack.
/// </summary>
internal sealed class Spilling : Rewriter
{
    /// <summary>This many values make a frame of some kilobytes, or of 256 KB in the widest lanes.</summary>
    private const int MaxLongLived = 512;

    private readonly Dictionary<Region, List<SpillBuffer>> buffers = [];
    private readonly Dictionary<Variable, (SpillBuffer Buffer, int Index)> places = [];

    private Spilling(IrFunction source) : base(source, new IrBuilder())
    {
    }

    /// <param name="function">The function.</param>
    /// <param name="distance">A value is long-lived if more instructions than this lie before its last use.</param>
    public static IrFunction Run(IrFunction function, int distance)
    {
        var pass = new Spilling(function);
        int[] lastUses = new int[function.VariableCount];
        foreach (var region in function.Body.SelfAndNested().Where(region => region.Instructions.Length > MaxLongLived))
        {
            pass.Plan(region, LongLived(region, distance, lastUses));
        }

        return pass.places.Count > 0 ? pass.Run() : function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        foreach (var buffer in buffers.GetValueOrDefault(region) ?? [])
        {
            buffer.Value = Builder.New(buffer.Element, Constant.Of(buffer.Length));
        }

        foreach (var instruction in region.Instructions)
        {
            Reload(instruction.Operands);
            Visit(instruction);
            Spill(instruction.Results);
        }

        Reload(region.Results);
        return Map(region.Results);
    }

    private static IrType LeafOf(Variable variable) => variable.Type.IsVector ? variable.Type.Element : variable.Type;

    /// <summary>The long-lived values, if too many of them are alive at once, and otherwise none.</summary>
    private static List<Variable> LongLived(Region region, int distance, int[] lastUses)
    {
        foreach (var (instruction, end) in Positions(region))
        {
            foreach (var use in instruction.Uses())
            {
                if (use is Variable variable)
                {
                    lastUses[variable.Id] = end;
                }
            }

            foreach (var result in instruction.Results)
            {
                lastUses[result.Id] = end;
            }
        }

        List<Variable> found = [];
        var alive = new PriorityQueue<Variable, int>();
        int peak = 0;
        foreach (var (instruction, end) in Positions(region))
        {
            while (alive.TryPeek(out _, out int lastUse) && lastUse <= end)
            {
                alive.Dequeue();
            }

            foreach (var result in instruction.Results)
            {
                if (result.Type.Form != Form.Slot && lastUses[result.Id] > end + distance)
                {
                    found.Add(result);
                    alive.Enqueue(result, lastUses[result.Id]);
                }
            }

            peak = Math.Max(peak, alive.Count);
        }

        return peak > MaxLongLived ? found : [];
    }

    /// <summary>Each instruction with the number of instructions up to its end, nested ones included.</summary>
    private static IEnumerable<(Instruction Instruction, int End)> Positions(Region region)
    {
        int end = 0;
        foreach (var instruction in region.Instructions)
        {
            end += instruction.Size;
            yield return (instruction, end);
        }
    }

    private void Plan(Region region, List<Variable> spilled)
    {
        buffers[region] = [];
        foreach (var alike in spilled.GroupBy(variable => IrType.BufferOf(LeafOf(variable))))
        {
            var buffer = new SpillBuffer(alike.Key.Element);
            buffers[region].Add(buffer);
            foreach (var variable in alike)
            {
                places[variable] = (buffer, buffer.Length);
                buffer.Length += variable.Type.Count;
            }
        }
    }

    private void Spill(Variable[] results)
    {
        foreach (var result in results.Where(places.ContainsKey))
        {
            var (buffer, first) = places[result];
            for (int i = 0; i < result.Type.Count; i++)
            {
                var leaf = result.Type.IsVector ? Builder.Extract(Map(result), i) : Map(result);
                buffer.Value = Builder.Store(buffer.Value, Constant.Of(first + i), leaf);
            }
        }
    }

    private void Reload(Value[] uses)
    {
        HashSet<Variable>? loaded = null;
        foreach (var use in uses)
        {
            if (use is Variable variable && places.TryGetValue(variable, out var place)
                && (loaded ??= []).Add(variable))
            {
                var leaves = new Value[variable.Type.Count];
                for (int i = 0; i < leaves.Length; i++)
                {
                    leaves[i] = Builder.Load(place.Buffer.Value, Constant.Of(place.Index + i), LeafOf(variable));
                }

                Replace(variable, variable.Type.IsVector ? Builder.Pack(leaves) : leaves[0]);
            }
        }
    }

    /// <summary>The buffer for one region's values of one type.</summary>
    private sealed class SpillBuffer(IrType element)
    {
        public IrType Element { get; } = element;

        public int Length { get; set; }

        /// <summary>What the latest store gave.</summary>
        public Value Value { get; set; } = Constant.Zero(IrType.BufferOf(element));
    }
}

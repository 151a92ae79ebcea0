using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Keeps a region's long-lived values in buffers when there are thousands of them. Otherwise they would all lie in one
/// frame, which could be larger than the thread's stack.
/// </summary>
internal sealed class Spilling : Rewriter
{
    /// <summary>This many values make a frame of some kilobytes, or of 128 KB in the widest lanes.</summary>
    private const int MaxLongLived = 512;

    private readonly Dictionary<Region, Dictionary<Variable, int>> places = [];

    private Spilling(IrFunction source) : base(source, new IrBuilder())
    {
    }

    /// <summary>A value is long-lived if more than <paramref name="distance"/> instructions of its region lie before its last use.</summary>
    public static IrFunction Run(IrFunction function, int distance)
    {
        var pass = new Spilling(function);
        var regions = function.Body.Descendants().SelectMany(instruction => instruction.Regions).Prepend(function.Body);
        foreach (var region in regions.Where(region => region.Instructions.Length > MaxLongLived))
        {
            if (LongLived(region, distance) is { Count: > MaxLongLived } values)
            {
                pass.places[region] = values.GroupBy(BufferFor).SelectMany(Number).ToDictionary();
            }
        }

        return pass.places.Count > 0 ? pass.Run() : function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        if (!places.TryGetValue(region, out var spilled))
        {
            return base.CopyRegion(region, arguments);
        }

        Replace(region.Parameters, arguments);
        var buffers = spilled.GroupBy(entry => BufferFor(entry.Key)).ToDictionary(
            group => group.Key, group => Builder.New(group.Key.Element, Constant.Of(group.Sum(entry => entry.Key.Type.Count))));
        foreach (var instruction in region.Instructions)
        {
            Reload(instruction.Uses());
            Visit(instruction);
            foreach (var result in instruction.Results.Where(spilled.ContainsKey))
            {
                foreach (int i in Enumerable.Range(0, result.Type.Count))
                {
                    var leaf = result.Type.IsVector ? Builder.Extract(Map(result), i) : Map(result);
                    buffers[BufferFor(result)] = Builder.Store(buffers[BufferFor(result)], Constant.Of(spilled[result] + i), leaf);
                }
            }
        }

        Reload(region.Results);
        return Map(region.Results);

        void Reload(IEnumerable<Value> uses)
        {
            foreach (var variable in uses.OfType<Variable>().Where(spilled.ContainsKey).Distinct())
            {
                var type = variable.Type.IsVector ? variable.Type.Element : variable.Type;
                Value[] leaves = [.. Enumerable.Range(spilled[variable], variable.Type.Count)
                    .Select(index => Builder.Load(buffers[BufferFor(variable)], Constant.Of(index), type))];
                Replace(variable, variable.Type.IsVector ? Builder.Pack(leaves) : leaves[0]);
            }
        }
    }

    private static IrType BufferFor(Variable variable) => IrType.BufferOf(variable.Type.IsVector ? variable.Type.Element : variable.Type);

    private static IEnumerable<(Variable, int)> Number(IEnumerable<Variable> variables)
    {
        int next = 0;
        return variables.Select(variable => (variable, (next += variable.Type.Count) - variable.Type.Count));
    }

    /// <summary>The long-lived values, if too many of them are alive at once.</summary>
    private static List<Variable> LongLived(Region region, int distance)
    {
        var lastUses = new Dictionary<Value, int>();
        foreach (var (index, instruction) in region.Instructions.Index())
        {
            foreach (var use in instruction.Uses().OfType<Variable>())
            {
                lastUses[use] = index;
            }
        }

        List<Variable> found = [];
        var alive = new PriorityQueue<Variable, int>();
        int peak = 0;
        foreach (var (index, instruction) in region.Instructions.Index())
        {
            while (alive.TryPeek(out _, out int end) && end <= index)
            {
                alive.Dequeue();
            }

            foreach (var result in instruction.Results.Where(r => r.Type.Form != Form.Slot && lastUses.GetValueOrDefault(r) > index + distance))
            {
                found.Add(result);
                alive.Enqueue(result, lastUses[result]);
                peak = Math.Max(peak, alive.Count);
            }
        }

        return peak > MaxLongLived ? found : [];
    }
}

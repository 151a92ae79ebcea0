using Winter.Text;

namespace Winter.Ir;

/// <summary>
/// Instructions that run in order and then yield values: a function's body, a branch or a loop's body. A region sees
/// the variables that the regions around it defined before it.
/// </summary>
internal sealed class Region(Variable[] parameters, Instruction[] instructions, Value[] results)
{
    /// <summary>One bit for each primitive that is used here, at any depth.</summary>
    private readonly ulong ops = OpsOf(instructions);
    private Effects effects;
    private bool hasEffects;

    public Variable[] Parameters { get; } = parameters;

    public Instruction[] Instructions { get; } = instructions;

    public Value[] Results { get; } = results;

    /// <summary>The number of instructions, nested ones included.</summary>
    public int Size { get; } = instructions.Sum(instruction => instruction.Size);

    /// <summary>The effects of all the instructions. Ask only once the functions that they call are defined.</summary>
    public Effects Effects => Volatile.Read(ref hasEffects) ? effects : FindEffects();

    /// <summary>Whether there is a loop or a map here, at any depth.</summary>
    public bool HasLoops => Contains(Op.Loop, Op.Map);

    /// <summary>Whether the host's code is called here, at any depth, other than by way of another function.</summary>
    public bool RunsHostCode =>
        Contains(Op.CallHost) && Descendants().Any(each => each.Op == Op.CallHost && each.Host.RunsHostCode);

    /// <summary>Whether any of the primitives is used here, at any depth. A pass asks this to skip its work.</summary>
    public bool Contains(params ReadOnlySpan<Op> any)
    {
        foreach (var op in any)
        {
            if ((ops & BitOf(op)) != 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Every instruction, each before those nested in it. The walk does not recurse.</summary>
    public IEnumerable<Instruction> Descendants() => Contains(Op.If, Op.Loop, Op.Map) ? Walk() : Instructions;

    /// <summary>This region, and all that are nested in it.</summary>
    public IEnumerable<Region> SelfAndNested() => Descendants()
        .Where(instruction => instruction.Regions.Length > 0)
        .SelectMany(instruction => instruction.Regions)
        .Prepend(this);

    /// <summary>The calls whose results this region yields as they are, with nothing left to do.</summary>
    public IEnumerable<Instruction> TailCalls()
    {
        var pending = new Stack<Region>([this]);
        while (pending.TryPop(out var region))
        {
            switch (region.Tail)
            {
                case { Op: Op.Call or Op.CallClosure } call:
                    yield return call;
                    break;
                case { Op: Op.If } branch:
                    pending.Push(branch.Else);
                    pending.Push(branch.Then);
                    break;
            }
        }
    }

    /// <summary>What this branch yields for one of the results of its <c>if</c>.</summary>
    public Value YieldFor(Value result) => Results[Array.IndexOf(result.Definition!.Results, result)];

    /// <summary>The last instruction, if this region yields exactly its results.</summary>
    public Instruction? Tail =>
        Instructions is [.., var last] && last.Results.SequenceEqual<Value>(Results) ? last : null;

    private static ulong BitOf(Op op) => 1UL << (int)op;

    private static ulong OpsOf(Instruction[] instructions)
    {
        ulong found = 0;
        foreach (var instruction in instructions)
        {
            found |= BitOf(instruction.Op);
            foreach (var region in instruction.Regions)
            {
                found |= region.ops;
            }
        }

        return found;
    }

    private IEnumerable<Instruction> Walk()
    {
        var pending = new Stack<(Region Region, int Next)>();
        pending.Push((this, 0));
        while (pending.TryPop(out var top))
        {
            for (int next = top.Next; next < top.Region.Instructions.Length; next++)
            {
                var instruction = top.Region.Instructions[next];
                CompileBudget.Poll();
                yield return instruction;
                if (instruction.Regions.Length > 0)
                {
                    pending.Push((top.Region, next + 1));
                    for (int i = instruction.Regions.Length - 1; i >= 0; i--)
                    {
                        pending.Push((instruction.Regions[i], 0));
                    }

                    break;
                }
            }
        }
    }

    private Effects FindEffects()
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(this, static region => region.FindEffects());
        }

        var found = Effects.None;
        foreach (var instruction in Instructions)
        {
            found |= instruction.Effects;
        }

        effects = found;
        Volatile.Write(ref hasEffects, true);
        return found;
    }
}

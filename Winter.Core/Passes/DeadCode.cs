using Winter.Ir;

namespace Winter.Passes;

/// <summary>Drops the instructions, the results of branches and the state of loops that nothing observable depends on.</summary>
internal sealed class DeadCode : Rewriter
{
    private readonly Dictionary<Instruction, Instruction> parents = [];
    private readonly Dictionary<Instruction, List<Instruction>> exits = [];
    private readonly (Instruction? Owner, int Index)[] origins;
    private readonly bool[] isLive;
    private readonly HashSet<Instruction> kept = [];
    private readonly Stack<Variable> pending = [];

    private DeadCode(IrFunction source) : base(source, new IrBuilder())
    {
        origins = new (Instruction?, int)[source.VariableCount];
        isLive = new bool[source.VariableCount];
    }

    public static IrFunction Run(IrFunction function)
    {
        var pass = new DeadCode(function);
        pass.Mark();
        return pass.HasDeadCode() ? pass.Run() : function;
    }

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (!kept.Contains(instruction))
        {
            return [];
        }

        var results = instruction.Results;
        switch (instruction.Op)
        {
            case Op.If:
                Replace(Live(results, results), Builder.If(
                    Map(instruction.Operands[0]),
                    () => Live(CopyRegion(instruction.Then), results),
                    () => Live(CopyRegion(instruction.Else), results)));
                return [];
            case Op.Loop:
                var state = instruction.Body.Parameters;
                Replace(Live(results, results), Builder.Loop(Live(Map(instruction.Operands), state), IrBuilder.TypesOf(Live(results, results)), values =>
                {
                    Replace(Live(state, state), values);
                    return Live(CopyRegion(instruction.Body), state);
                }));
                return [];
            case Op.ExitUnless:
                Builder.ExitUnless(Map(instruction.Operands[0]), Live(Map(instruction.Operands.AsSpan(1)), parents[instruction].Results));
                return [];
            default:
                return base.Rewrite(instruction);
        }
    }

    private T[] Live<T>(T[] values, Variable[] receivers) => [.. values.Where((_, i) => isLive[receivers[i].Id])];

    private bool HasDeadCode() => kept.Count < Source.Body.Size || kept.Any(instruction =>
        instruction.Regions is [var region, ..] && instruction.Results.Concat(region.Parameters).Any(v => !isLive[v.Id]));

    private void Mark()
    {
        List<Instruction> roots = [];
        foreach (var instruction in Source.Body.Descendants())
        {
            Survey(instruction);
            if (instruction.Op is not (Op.If or Op.Loop or Op.ExitUnless) && !instruction.IsRemovable)
            {
                roots.Add(instruction);
            }
        }

        roots.ForEach(Keep);
        Need(Source.Body.Results);
        while (pending.TryPop(out var variable))
        {
            if (origins[variable.Id] is ({ } owner, int index))
            {
                Keep(owner);
                Need(SourcesOf(variable, owner, index));
            }
        }
    }

    private void Survey(Instruction instruction)
    {
        NoteOrigins(instruction, instruction.Results);
        foreach (var region in instruction.Regions)
        {
            NoteOrigins(instruction, region.Parameters);
            foreach (var child in region.Instructions)
            {
                parents[child] = instruction;
            }
        }

        if (instruction.Op == Op.Loop)
        {
            exits[instruction] = [.. instruction.Body.Instructions.Where(child => child.Op == Op.ExitUnless)];
        }
    }

    private void NoteOrigins(Instruction owner, Variable[] variables)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            origins[variables[i].Id] = (owner, i);
        }
    }

    /// <summary>The values that flow into a result of a branch or a loop, or into a loop's state.</summary>
    private Value[] SourcesOf(Variable variable, Instruction owner, int index) => owner.Op switch
    {
        Op.If => [owner.Then.Results[index], owner.Else.Results[index]],
        Op.Loop when variable.Definition is null => [owner.Operands[index], owner.Body.Results[index]],
        Op.Loop => [.. exits[owner].Select(exit => exit.Operands[index + 1])],
        _ => [],
    };

    private void Keep(Instruction instruction)
    {
        for (Instruction? current = instruction; current is not null && kept.Add(current); current = parents.GetValueOrDefault(current))
        {
            if (current.Op != Op.Loop)
            {
                Need(current.Operands);
                continue;
            }

            foreach (var exit in exits[current])
            {
                kept.Add(exit);
                Need(exit.Operands.AsSpan(..1));
            }
        }
    }

    private void Need(ReadOnlySpan<Value> values)
    {
        foreach (var value in values)
        {
            if (value is Variable variable && !isLive[variable.Id])
            {
                isLive[variable.Id] = true;
                pending.Push(variable);
            }
        }
    }
}

using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Drops the instructions, the results of branches and the state of loops that nothing observable depends on.
/// </summary>
internal sealed class DeadCode : Rewriter
{
    private readonly Nesting nesting;
    private readonly Dictionary<Instruction, List<Instruction>> exits = [];
    private readonly (Instruction? Owner, int Index)[] origins;
    private readonly bool[] isLive;
    private readonly HashSet<Instruction> kept;
    private readonly Stack<Variable> pending = [];

    private DeadCode(IrFunction source) : base(source, new IrBuilder())
    {
        nesting = new Nesting(source);
        origins = new (Instruction?, int)[source.VariableCount];
        kept = new(source.Body.Size);
        isLive = new bool[source.VariableCount];
    }

    public static IrFunction Run(IrFunction function)
    {
        if (IsPlainlyLive(function))
        {
            return function;
        }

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

        switch (instruction.Op)
        {
            case Op.If:
                Replace(Live(instruction.Results), PruneIf(instruction));
                return [];
            case Op.Loop:
                Replace(Live(instruction.Results), PruneLoop(instruction));
                return [];
            case Op.Map:
                Replace(Live(instruction.Results), PruneMap(instruction));
                return [];
            case Op.ExitUnless:
                var given = Live(instruction.Operands[1..], nesting.OwnerOf(instruction)!.Results);
                Builder.ExitUnless(Map(instruction.Condition), Map(given));
                return [];
            default:
                return base.Rewrite(instruction);
        }
    }

    /// <summary>Whether a function has no branches or loops, and reads a result of each of its instructions.</summary>
    private static bool IsPlainlyLive(IrFunction function)
    {
        if (function.Body.Contains(Op.If, Op.Loop, Op.Map))
        {
            return false;
        }

        bool[] isRead = new bool[function.VariableCount];
        Predicate<Variable> isLive = result => isRead[result.Id];
        Read(function.Body.Results);
        for (int i = function.Body.Instructions.Length - 1; i >= 0; i--)
        {
            var instruction = function.Body.Instructions[i];
            if (!Array.Exists(instruction.Results, isLive) && instruction.IsRemovable)
            {
                return false;
            }

            Read(instruction.Operands);
        }

        return true;

        void Read(Value[] values)
        {
            foreach (var value in values)
            {
                if (value is Variable variable)
                {
                    isRead[variable.Id] = true;
                }
            }
        }
    }

    private Value[] PruneIf(Instruction branch) => Builder.If(
        Map(branch.Condition),
        () => Prune(branch.Then, branch.Results),
        () => Prune(branch.Else, branch.Results));

    private Value[] PruneLoop(Instruction loop)
    {
        var state = loop.Body.Parameters;
        return Builder.Loop(Map(Live(loop.Operands, state)), IrBuilder.TypesOf(Live(loop.Results)), values =>
        {
            Replace(Live(state), values);
            return Prune(loop.Body, state);
        });
    }

    private Value[] PruneMap(Instruction map) => CopyMap(map, item =>
    {
        Replace(map.Body.Parameters[0], item);
        return Prune(map.Body, map.Results);
    });

    /// <summary>Copies a region, and gives what it yields to live variables.</summary>
    private Value[] Prune(Region region, Variable[] receivers)
    {
        Array.ForEach(region.Instructions, Visit);
        return Map(Live(region.Results, receivers));
    }

    private Variable[] Live(Variable[] variables) => Array.FindAll(variables, variable => isLive[variable.Id]);

    /// <summary>The values that are handed to live variables.</summary>
    private Value[] Live(Value[] values, Variable[] receivers) => [.. values.Where((_, i) => isLive[receivers[i].Id])];

    private bool HasDeadCode() => kept.Count < Source.Body.Size || kept.Any(HasDeadVariable);

    private bool HasDeadVariable(Instruction instruction) => instruction.Regions.Length > 0
        && (instruction.Op == Op.Map ? instruction.Results : instruction.OwnVariables()).Any(own => !isLive[own.Id]);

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

    /// <summary>The values that flow into a result of a branch, a loop or a map, or a loop's state.</summary>
    private Value[] SourcesOf(Variable variable, Instruction owner, int index) => owner.Op switch
    {
        Op.If => [owner.Then.Results[index], owner.Else.Results[index]],
        Op.Loop when variable.Definition is null => [owner.Operands[index], owner.Body.Results[index]],
        Op.Loop => GivenByExits(owner, index),
        Op.Map when variable.Definition is not null => [owner.Body.Results[index]],
        _ => [],
    };

    private Value[] GivenByExits(Instruction loop, int index) =>
        [.. exits[loop].Select(exit => exit.Operands[index + 1])];

    /// <summary>Keeps an instruction, and the branches and loops around it.</summary>
    private void Keep(Instruction instruction)
    {
        var current = instruction;
        while (current is not null && kept.Add(current))
        {
            if (current.Op == Op.Loop)
            {
                KeepExits(current);
            }
            else
            {
                Need(current.Operands);
            }

            current = nesting.OwnerOf(current);
        }
    }

    private void KeepExits(Instruction loop)
    {
        foreach (var exit in exits[loop])
        {
            kept.Add(exit);
            Need([exit.Condition]);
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

using Winter.Text;

namespace Winter.Ir;

/// <summary>
/// Checks the invariants of a function:
/// <list type="bullet">
/// <item>Each variable is defined once, with an id of its own.</item>
/// <item>A variable is used only later in its region, or in a region inside that.</item>
/// <item>Each instruction has the operands, results and detail that <see cref="Typing"/> calls for.</item>
/// <item>A fixed column has a constant length, and nothing stores to the window on an input.</item>
/// <item>Both branches of an <c>if</c> yield its results, and a function's body the function's.</item>
/// <item>A loop's body yields its next state, and a map's an element of each of its buffers.</item>
/// <item>An exit stands directly in a loop's body, and gives the loop's results.</item>
/// <item>Slots stay in their frame, and vectors stay out of memory, closures and the host.</item>
/// </list>
/// </summary>
internal sealed class IrVerifier
{
    private readonly IrFunction function;
    private readonly Variable?[] visible;
    private readonly bool[] defined;

    private IrVerifier(IrFunction function)
    {
        this.function = function;
        visible = new Variable?[function.VariableCount];
        defined = new bool[function.VariableCount];
    }

    /// <summary>
    /// Throws <see cref="InvalidOperationException"/>, naming <paramref name="stage"/>, if an invariant is broken.
    /// </summary>
    public static void Verify(IrFunction function, string stage)
    {
        try
        {
            new IrVerifier(function).VerifyRegion(function.Body, function.ParameterTypes, function.ResultTypes, null);
        }
        catch (InvalidDataException broken)
        {
            throw new InvalidOperationException($"Bad IR in '{function.Name}' after {stage}: {broken.Message}", broken);
        }
    }

    private void VerifyRegion(Region region, IrType[] parameters, IrType[] results, Instruction? loop)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, deeper => VerifyRegion(deeper, parameters, results, loop));
            return;
        }

        Require(Match(region.Parameters, parameters), "a region has the wrong parameters");
        Define(region.Parameters);
        foreach (var instruction in region.Instructions)
        {
            Use(instruction.Operands);
            VerifyInstruction(instruction, loop);
            Define(instruction.Results);
        }

        Use(region.Results);
        Require(Match(region.Results, results), "a region yields the wrong types");
        Require(results.All(type => type.Form != Form.Slot), "a region yields a slot");
        foreach (var variable in region.Instructions.SelectMany(i => i.Results).Concat(region.Parameters))
        {
            visible[variable.Id] = null;
        }
    }

    private void VerifyInstruction(Instruction instruction, Instruction? loop)
    {
        var operands = IrBuilder.TypesOf(instruction.Operands);
        var results = IrBuilder.TypesOf(instruction.Results);
        if (!Typing.Takes(instruction.Op, instruction.Detail))
        {
            string detail = instruction.Detail?.GetType().Name ?? "nothing";
            throw new InvalidDataException($"{instruction.Op} cannot have {detail} as its detail");
        }

        if (!Typing.Allows(instruction, operands, results, loop))
        {
            throw new InvalidDataException(
                $"{instruction.Op} cannot go from ({string.Join(", ", operands)}) to ({string.Join(", ", results)})");
        }

        if (instruction.Op == Op.If)
        {
            VerifyRegion(instruction.Then, [], results, null);
            VerifyRegion(instruction.Else, [], results, null);
        }
        else if (instruction.Op == Op.Loop)
        {
            VerifyRegion(instruction.Body, operands, operands, instruction);
        }
        else if (instruction.Op == Op.Map)
        {
            VerifyRegion(instruction.Body, operands[..1], IrBuilder.TypesOf(instruction.Body.Results), null);
        }
    }

    private static bool Match(Value[] values, IrType[] types) => IrBuilder.TypesOf(values).SequenceEqual(types);

    private void Define(Variable[] variables)
    {
        foreach (var variable in variables)
        {
            Require(variable.Id < function.VariableCount && !defined[variable.Id], "a variable is defined twice");
            defined[variable.Id] = true;
            visible[variable.Id] = variable;
        }
    }

    private void Use(Value[] values) => Require(
        values.All(value => value is not Variable v || (v.Id < visible.Length && visible[v.Id] == v)),
        "a variable is used out of its scope");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}

using Winter.Ir;
using Winter.Text;

namespace Winter.Simd;

/// <summary>
/// Finds which values of a function vary between the lanes that are active where they are defined. A loop's counter
/// stays uniform even if lanes leave at different times, since those still there agree on it.
/// </summary>
internal sealed class Uniformity
{
    private readonly bool[] varies;
    private readonly Dictionary<Instruction, Mode> modes = [];
    private bool changed;

    public Uniformity(IrFunction function, bool[] parametersVary, UniformityCache cache)
    {
        Cache = cache;
        Function = function;
        varies = new bool[function.VariableCount];
        foreach (var (parameter, isVarying) in function.Body.Parameters.Zip(parametersVary))
        {
            varies[parameter.Id] = isVarying;
        }

        do
        {
            changed = false;
            Visit(function.Body, null);
        }
        while (changed);
    }

    public IrFunction Function { get; }

    public UniformityCache Cache { get; }

    public bool Varies(Value value) => value is Variable variable && varies[variable.Id];

    public Mode ModeOf(Instruction instruction) => modes.GetValueOrDefault(instruction);

    /// <summary>Whether the instruction is a loop that lanes may leave on different turns.</summary>
    public bool Diverges(Instruction loop) => loop.Op == Op.Loop
        && loop.Body.Instructions.Any(exit => exit.Op == Op.ExitUnless && Varies(exit.Condition));

    /// <summary>The analysis of the callee of a call that runs in vectors.</summary>
    public Uniformity OfCallee(Instruction call) => Cache.For(call.Callee, Array.ConvertAll(call.Operands, Varies));

    /// <summary>Why an instruction has no vector form, if that is so whatever the processor.</summary>
    public string? ObstacleTo(Instruction instruction) => instruction.Op switch
    {
        Op.CallHost when !instruction.Host.IsPure || HasVaryingOperand(instruction) =>
            $"calls the host function '{instruction.Host.Name}'",
        Op.CallClosure => "calls a function that is not known at compile time",
        Op.Call when RecursesInEachLane(instruction) => $"calls '{instruction.Callee.Name}', which is recursive",

        // A fresh buffer may be stored to in place, so each lane needs its own.
        Op.New or Op.Copy or Op.Reserve => "allocates memory",
        Op.Call when instruction.Results.Any(result => result.Type.IsReference) =>
            $"calls '{instruction.Callee.Name}', whose result is on the heap",
        Op.Box or Op.Closure when HasVaryingOperand(instruction) => "allocates memory",
        Op.ExitUnless => null,
        _ when HasVaryingReference(instruction) => "works on a value on the heap that differs between lanes",
        _ => null,
    };

    private bool HasVaryingOperand(Instruction instruction) => instruction.Operands.Any(Varies);

    private bool HasVaryingReference(Instruction instruction) =>
        instruction.Operands.Concat(instruction.OwnVariables()).Any(value => value.Type.IsReference && Varies(value));

    private bool RecursesInEachLane(Instruction call) =>
        call.Callee.Summary.IsRecursive && (HasVaryingOperand(call) || Cache.IsObservable(call.Callee));

    /// <summary>Tells whether the whole region is uniform.</summary>
    private bool Visit(Region region, Instruction? owner)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack((region, owner), state => Visit(state.region, state.owner));
        }

        bool isUniform = !region.Results.Any(Varies);
        foreach (var instruction in region.Instructions)
        {
            bool needsLanes =
                Propagate(instruction, owner) || HasVaryingOperand(instruction) || instruction.Results.Any(Varies);
            if (ObstacleTo(instruction) is not null)
            {
                modes[instruction] = Mode.LaneByLane;
                Array.ForEach(instruction.Results, result => Vary(result));
            }
            else if (needsLanes)
            {
                modes[instruction] = Mode.Vector;
            }

            isUniform &= ModeOf(instruction) == Mode.Uniform;
        }

        return isUniform;
    }

    /// <summary>
    /// Marks what varies because of an instruction, and tells whether it needs lanes even with uniform operands.
    /// </summary>
    private bool Propagate(Instruction instruction, Instruction? owner)
    {
        var (operands, results) = (instruction.Operands, instruction.Results);
        switch (instruction.Op)
        {
            case Op.If:
                bool areUniform = Visit(instruction.Then, instruction) & Visit(instruction.Else, instruction);
                Flow(instruction.Then.Results, results, Varies(instruction.Condition));
                Flow(instruction.Else.Results, results);
                return !areUniform;
            case Op.Loop:
                Flow(operands, instruction.Body.Parameters);
                bool isUniform = Visit(instruction.Body, instruction);
                Flow(instruction.Body.Results, instruction.Body.Parameters);
                return !isUniform;
            case Op.ExitUnless:
                Flow(operands[1..], owner!.Results, Varies(instruction.Condition));
                return false;
            case Op.Call when ObstacleTo(instruction) is null && !instruction.Callee.Summary.IsRecursive:
                var callee = OfCallee(instruction);
                foreach (var (result, returned) in results.Zip(callee.Function.Body.Results))
                {
                    Vary(result, callee.Varies(returned));
                }

                return callee.modes.Count > 0;
            default:
                bool varying = instruction.Op == Op.Slot || operands.Any(Varies);
                Array.ForEach(results, result => Vary(result, varying));
                return instruction.Op == Op.Step || Bins.IsAddition(instruction);
        }
    }

    private void Flow(Value[] sources, Variable[] targets, bool diverges = false)
    {
        for (int i = 0; i < targets.Length; i++)
        {
            Vary(targets[i], diverges || Varies(sources[i]));
        }
    }

    private void Vary(Variable variable, bool isVarying = true)
    {
        changed |= isVarying && !varies[variable.Id];
        varies[variable.Id] |= isVarying;
    }
}

using Winter.Ir;
using Winter.Text;

namespace Winter.Interpretation;

/// <summary>How an <see cref="Operation"/> moves through the code.</summary>
internal enum Control : byte
{
    /// <summary>Computes an arithmetic primitive of one or two operands.</summary>
    Compute,

    /// <summary>Spends steps.</summary>
    Step,
    Select,
    Check,
    Load,
    Store,

    /// <summary>Runs any other primitive that neither calls nor branches.</summary>
    Execute,

    /// <summary>Copies the inputs to the outputs, all at once, and goes to the target.</summary>
    Jump,

    /// <summary>Jumps if <see cref="Operation.Condition"/> is false.</summary>
    JumpUnless,
    Call,
    TailCall,
    Return,
}

/// <summary>
/// One step of <see cref="FlatCode"/>. An input is a variable's id, or the complement of a constant's index.
/// </summary>
internal sealed class Operation(Control control, Instruction? source, int[] inputs, int[] outputs)
{
    public Control Control { get; } = control;

    /// <summary>The instruction that this stands for. Only a return has none.</summary>
    public Instruction Source { get; } = source!;

    public int[] Inputs { get; } = inputs;

    public int[] Outputs { get; } = outputs;

    /// <summary>The kinds of the first operand and of the result, for arithmetic, a load or a store.</summary>
    public (Kind From, Kind To) Kinds { get; } = control is Control.Compute or Control.Load or Control.Store
        ? (source!.Operands[0].Type.Kind, source.Result.Type.Kind)
        : default;

    /// <summary>Whether a jump must read all its inputs before it writes an output, as when a loop swaps two.</summary>
    public bool OverwritesInputs { get; } =
        control == Control.Jump && source!.Op == Op.Loop
        && inputs.Where((id, i) => id != outputs[i]).Intersect(outputs).Any();

    public int Condition { get; init; }

    public int Target { get; set; }
}

/// <summary>
/// A function with its regions turned into jumps, so that running it takes no stack however deep they nest.
/// </summary>
internal sealed class FlatCode
{
    private static readonly object Key = new();

    private readonly List<Operation> operations = [];
    private readonly List<Datum> constants = [];
    private readonly HashSet<Instruction> tailCalls;

    private FlatCode(IrFunction function)
    {
        Function = function;
        tailCalls = [.. function.Body.TailCalls()];
        Parameters = Outputs(function.Body.Parameters);
        Flatten(function.Body, []);
        Add(new Operation(Control.Return, null, Inputs(function.Body.Results), []));
        Operations = [.. operations];
        Constants = [.. constants];
    }

    /// <summary>The function, with loops in place of its maps.</summary>
    public IrFunction Function { get; }

    public int[] Parameters { get; }

    public Operation[] Operations { get; }

    public Datum[] Constants { get; }

    /// <summary>Whether the function works on IR vectors, which the interpreter cannot.</summary>
    public bool HasVectors { get; private set; }

    public static FlatCode Of(IrFunction function) =>
        function.FindDerived<FlatCode>(Key) ?? function.AddDerived(Key, new FlatCode(MapExpansion.Run(function)));

    private static int[] Outputs(Variable[] variables) => Array.ConvertAll(variables, variable => variable.Id);

    private void Flatten(Region region, List<Operation> exits, Instruction? loop = null)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, exits, loop), s => Flatten(s.region, s.exits, s.loop));
            return;
        }

        foreach (var instruction in region.Instructions)
        {
            switch (instruction.Op)
            {
                case Op.If:
                    FlattenIf(instruction, exits);
                    break;
                case Op.Loop:
                    FlattenLoop(instruction);
                    break;
                case Op.ExitUnless:
                    exits.Add(JumpUnless(instruction, instruction.Operands.AsSpan(1), loop!.Results));
                    break;
                default:
                    var (inputs, outputs) = (Inputs(instruction.Operands), Outputs(instruction.Results));
                    Add(new Operation(ControlOf(instruction), instruction, inputs, outputs));
                    break;
            }
        }
    }

    private Control ControlOf(Instruction instruction) => instruction.Op switch
    {
        Op.Call or Op.CallClosure => tailCalls.Contains(instruction) ? Control.TailCall : Control.Call,
        Op.Step => Control.Step,
        Op.Select => Control.Select,
        Op.Check => Control.Check,
        Op.Load => Control.Load,
        Op.Store => Control.Store,
        _ when instruction.Op.IsArithmetic() => Control.Compute,
        _ => Control.Execute,
    };

    private void FlattenIf(Instruction branch, List<Operation> exits)
    {
        var toElse = JumpUnless(branch, [], []);
        Flatten(branch.Then, exits);
        var afterThen = Jump(branch, branch.Then.Results, branch.Results);
        toElse.Target = operations.Count;
        Flatten(branch.Else, exits);
        var afterElse = Jump(branch, branch.Else.Results, branch.Results);
        afterThen.Target = afterElse.Target = operations.Count;
    }

    private void FlattenLoop(Instruction loop)
    {
        List<Operation> exits = [];
        var entry = Jump(loop, loop.Operands, loop.Body.Parameters);
        entry.Target = operations.Count;
        Flatten(loop.Body, exits, loop);
        Jump(loop, loop.Body.Results, loop.Body.Parameters).Target = entry.Target;
        exits.ForEach(exit => exit.Target = operations.Count);
    }

    private Operation Jump(Instruction source, Value[] from, Variable[] to) =>
        Add(new Operation(Control.Jump, source, Inputs(from), Outputs(to)));

    private Operation JumpUnless(Instruction source, ReadOnlySpan<Value> from, Variable[] to) =>
        Add(new Operation(Control.JumpUnless, source, Inputs(from), Outputs(to))
        {
            Condition = Input(source.Operands[0]),
        });

    private Operation Add(Operation operation)
    {
        HasVectors |= operation.Source?.Op == Op.Pack;
        operations.Add(operation);
        return operation;
    }

    private int[] Inputs(ReadOnlySpan<Value> values)
    {
        int[] inputs = new int[values.Length];
        for (int i = 0; i < inputs.Length; i++)
        {
            inputs[i] = Input(values[i]);
        }

        return inputs;
    }

    private int Input(Value value)
    {
        HasVectors |= value.Type.IsVector;
        if (value is Variable variable)
        {
            return variable.Id;
        }

        constants.Add(((Constant)value).Datum);
        return ~(constants.Count - 1);
    }
}

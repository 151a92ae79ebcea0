using System.Reflection.Emit;
using Winter.Ir;

namespace Winter.Il;

/// <summary>
/// Emits code that computes one value of each variable at a time: the arithmetic and the control flow. What needs a
/// runtime, such as memory, calls and faults, is left to the back end.
/// </summary>
internal abstract class ValueEmitter(IlWriter il, IrFunction function) : RegionEmitter(il, new Schedule(function))
{
    private readonly Code?[] values = new Code?[function.VariableCount];
    private Converter<Value, Code>? read;
    private (Label Exit, Local[] Results) loop;

    public IrFunction Function { get; } = function;

    /// <summary>Writes the function's body where the writer stands, and gives its results.</summary>
    public virtual Code[] Inline(params Code[] arguments)
    {
        Bind(Function.Body.Parameters, Array.ConvertAll(arguments, Il.Keep));
        Emit(Function.Body.Instructions);
        return Read(Function.Body.Results);
    }

    public Code Read(Value value) => value is Variable variable ? values[variable.Id]! : Materialize((Constant)value);

    public Code[] Read(Value[] operands) => Array.ConvertAll(operands, read ??= Read);

    public void Bind(Variable variable, Code code) => values[variable.Id] = code;

    public void Bind(Variable[] variables, Code[] codes)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            Bind(variables[i], codes[i]);
        }
    }

    public override void Translate(Instruction instruction)
    {
        switch (instruction.Op)
        {
            case Op.If:
                EmitIf(instruction);
                break;
            case Op.Loop:
                EmitLoop(instruction);
                break;
            case Op.ExitUnless:
                EmitExit(instruction);
                break;
            case var op when op.IsComputation():
                var code = Compute(instruction, Read(instruction.Operands));
                Bind(instruction.Result, Schedule.IsDeferred(instruction.Result) ? code : Il.Save(code));
                break;
            default:
                Bind(instruction.Results, Perform(instruction, Read(instruction.Operands)));
                break;
        }
    }

    protected virtual Code Materialize(Constant constant) => ScalarCode.Number(constant.Type, constant.Datum);

    /// <summary>The code for an instruction that only computes. It may be written later than now.</summary>
    protected virtual Code Compute(Instruction instruction, Code[] operands)
    {
        var (op, type) = (instruction.Op, instruction.Operands[^1].Type);
        return op switch
        {
            Op.Select => ScalarCode.Select(type, operands[0], operands[1], operands[2]),
            Op.Fma => FmaCode.OfScalars(operands),
            Op.Convert => ScalarCode.Convert(type, instruction.Result.Type, operands[0]),
            Op.BitCast => ScalarCode.BitCast(instruction.Result.Type, operands[0]),
            Op.Div when type.IsSigned && instruction.Operands[1] is Constant { Datum.AsInt64: long.MinValue } =>
                ScalarCode.DivideByLeast(operands[0]),
            Op.Div or Op.Rem when type.IsSigned && MayBeMinusOne(instruction.Operands[1]) =>
                ScalarCode.DivideWrapping(op, operands[0], operands[1]),
            _ when operands.Length == 1 => ScalarCode.Unary(op, type, operands[0]),
            _ => ScalarCode.Binary(op, type, operands[0], operands[1]),
        };
    }

    /// <summary>
    /// Writes any other instruction now, and gives code that reads its results without doing it again.
    /// </summary>
    protected abstract Code[] Perform(Instruction instruction, Code[] operands);

    /// <summary>Hands values from a region to the branch or the loop that it belongs to.</summary>
    protected virtual void Yield(Local[] targets, Code[] yielded) => Il.AssignAll(targets, yielded);

    /// <summary>The type of the locals that hold values of <paramref name="type"/>.</summary>
    protected virtual Type LocalTypeOf(IrType type) => ClrTypes.Of(type);

    /// <summary>Writes what comes once a loop has its first state, before its first turn.</summary>
    protected virtual void BeginLoop(Instruction instruction, Local[] state)
    {
    }

    /// <summary>Writes what comes at the top of each turn of a loop.</summary>
    protected virtual void BeginTurn(Instruction instruction, Local[] state)
    {
    }

    private static bool MayBeMinusOne(Value divisor) => divisor is not Constant { Datum.AsInt64: not -1 };

    private void EmitIf(Instruction branch)
    {
        var results = Declare(branch.Results);
        var (otherwise, after) = (Il.NewLabel(), Il.NewLabel());
        Il.JumpUnless(Read(branch.Condition), otherwise);
        EmitRegion(branch.Then, results);
        Il.Jump(after);
        Il.Mark(otherwise);
        EmitRegion(branch.Else, results);
        Il.Mark(after);
    }

    private void EmitLoop(Instruction instruction)
    {
        var outer = loop;
        var state = Declare(instruction.Body.Parameters);
        loop = (Il.NewLabel(), Declare(instruction.Results));
        Yield(state, Read(instruction.Operands));
        BeginLoop(instruction, state);
        var top = Il.NewLabel();
        Il.Mark(top);
        BeginTurn(instruction, state);
        EmitRegion(instruction.Body, state);
        Il.Jump(top);
        Il.Mark(loop.Exit);
        loop = outer;
    }

    private void EmitExit(Instruction exit) => Il.Unless(Read(exit.Condition), () =>
    {
        Yield(loop.Results, Read(exit.Operands[1..]));
        Il.Jump(loop.Exit);
    });

    private void EmitRegion(Region region, Local[] targets) => Emit(region, () => Yield(targets, Read(region.Results)));

    private Local[] Declare(Variable[] variables)
    {
        var locals = Array.ConvertAll(variables, variable => Il.Locals.Take(LocalTypeOf(variable.Type)));
        Bind(variables, locals);
        return locals;
    }
}

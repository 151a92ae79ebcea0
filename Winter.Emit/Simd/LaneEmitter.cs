using Winter.Il;
using Winter.Ir;
using Winter.Runtime;
using Winter.Scalar;

namespace Winter.Simd;

/// <summary>
/// Emits a function for a batch of elements at once, one in each lane. Wherever code runs, at least one lane is
/// active; the others hold anything, and never fault, load out of range or call the host.
/// </summary>
internal sealed class LaneEmitter : RegionEmitter
{
    private readonly LaneCompiler kernel;
    private readonly LaneLayout layout;
    private readonly LaneArithmetic arithmetic;
    private readonly LaneControlFlow controlFlow;
    private readonly Gathers gathers;
    private readonly LaneByLane laneByLane;
    private readonly HashSet<Instruction> done = [];

    public LaneEmitter(DynamicMethodWriter il, Uniformity uniformity, LaneCompiler kernel)
        : this(il, uniformity, kernel, new ScalarEmitter(il, uniformity.Function, KernelFrame.State, kernel.Scalar)
        {
            SlotStride = type => kernel.Layout.Lanes * LaneLayout.StoredBytes(type),
        })
    {
    }

    private LaneEmitter(DynamicMethodWriter il, Uniformity uniformity, LaneCompiler kernel, ScalarEmitter scalar)
        : base(il, scalar.Schedule)
    {
        this.kernel = kernel;
        layout = kernel.Layout;
        Values = new LaneValues(il, layout, uniformity, scalar);
        arithmetic = new LaneArithmetic(il, layout, Values);
        controlFlow = new LaneControlFlow(il, layout, Values, this);
        gathers = new Gathers(il, layout, Values);
        laneByLane = new LaneByLane(il, Values, kernel);
        foreach (var slot in Body.Descendants().Where(instruction => instruction.Op == Op.Slot))
        {
            Values.Bind(slot.Result, kernel.Frame.AllocateLanes(slot.Result.Type, (int)((Constant)slot.Operands[0]).Datum.Bits));
        }
    }

    public LaneValues Values { get; }

    private Region Body => Values.Uniformity.Function.Body;

    private Code[] Mask => controlFlow.Mask;

    /// <summary>Writes the uniform work that every batch would start by repeating. The uniform parameters must be bound.</summary>
    public void EmitPrologue()
    {
        bool mayHaveFaulted = false;
        foreach (var instruction in Body.Instructions)
        {
            bool isSafe = instruction.IsSpeculatable || (instruction.Effects == Effects.Partial && !mayHaveFaulted);
            mayHaveFaulted |= instruction.Effects.HasFlag(Effects.Faults);
            if (isSafe && Values.Uniformity.ModeOf(instruction) == Mode.Uniform
                && instruction.FreeVariables().All(variable => variable.Definition is null || done.Contains(variable.Definition)))
            {
                Values.Scalar.Translate(instruction);
                Array.ForEach(instruction.Results, result => Values.Bind(result, Il.Keep(Values.Scalar.Read(result))));
                done.Add(instruction);
            }
        }
    }

    /// <summary>Writes the body for the lanes of <paramref name="mask"/>. The parameters must be bound.</summary>
    public void EmitBody(Code[] mask)
    {
        controlFlow.Mask = mask;
        Emit(Body.Instructions);
    }

    public override void Translate(Instruction instruction)
    {
        switch (Values.Uniformity.ModeOf(instruction))
        {
            case var _ when instruction.Op == Op.ExitUnless:
                controlFlow.EmitExit(instruction);
                break;
            case Mode.Uniform when !done.Contains(instruction):
                EmitUniform(instruction);
                break;
            case Mode.Vector:
                EmitVector(instruction);
                break;
            case Mode.LaneByLane:
                FallBack(instruction, Values.Uniformity.ObstacleTo(instruction)!);
                break;
        }
    }

    private void EmitUniform(Instruction instruction)
    {
        if (instruction.Op == Op.Check)
        {
            Il.Unless(Values.Scalar.Read(instruction.Operands[0]), () => laneByLane.Emit(instruction, Mask));
            return;
        }

        if (instruction.Op != Op.Poll && instruction.Effects.HasFlag(Effects.Faults))
        {
            laneByLane.NoteFirstLane(Mask);
        }

        Values.Scalar.Translate(instruction);
    }

    private void EmitVector(Instruction instruction)
    {
        var operands = instruction.Operands;
        switch (instruction.Op)
        {
            case Op.If:
                controlFlow.EmitIf(instruction);
                break;
            case Op.Loop:
                controlFlow.EmitLoop(instruction);
                break;
            case Op.Call:
                EmitCall(instruction);
                break;
            case Op.Check:
                EmitCheck(instruction);
                break;
            case Op.Step:
                EmitStep(instruction);
                break;
            case Op.Slot:
                break;
            case Op.Load when !Values.Varies(operands[1]):
                Values.Save(instruction.Result, Values.Conversions.Load(SlotRow(instruction), instruction.Result.Type));
                break;
            case Op.Load:
                Define(instruction, gathers.Load(instruction, Mask), "indexes an array, and this processor cannot gather its elements");
                break;
            case Op.StoreSlot when !Values.Varies(operands[1]):
                var (row, type) = (SlotRow(instruction), operands[2].Type);
                Values.Conversions.Store(row, Values.Masks.Select(Mask, Values.Read(operands[2]), Values.Conversions.Load(row, type)), type);
                break;
            case Op.StoreSlot or Op.Accumulate:
                // A scatter is a store for each lane on any processor, so this is no fallback to report.
                laneByLane.Emit(instruction, Mask);
                break;
            default:
                Define(instruction, arithmetic.Compute(instruction), $"this processor has no SIMD instruction for this operation on {operands[0].Type}");
                break;
        }
    }

    private void Define(Instruction instruction, Code[]? parts, string otherwise)
    {
        if (parts is null)
        {
            FallBack(instruction, otherwise);
        }
        else
        {
            Values.Bind(instruction.Result, Schedule.IsDeferred(instruction.Result) ? parts : Array.ConvertAll(parts, Il.Save));
        }
    }

    private void FallBack(Instruction instruction, string reason)
    {
        kernel.Fallbacks.Add((instruction.Span, reason));
        laneByLane.Emit(instruction, Mask);
    }

    /// <summary>The address of one element of a slot, in all lanes.</summary>
    private Local SlotRow(Instruction access) => Il.Save(Values.Read(access.Operands[0])[0]
        .Offset(Values.Scalar.Read(access.Operands[1]), Values.Scalar.SlotStride(access.Operands[0].Type)));

    // Once a lane is known to fail, the scalar form finds the first that does and raises its fault.
    private void EmitCheck(Instruction check) => Il.If(Values.Masks.Any(Values.Masks.AndNot(Mask, Values.Read(check.Operands[0]))), () =>
    {
        laneByLane.Emit(check, Mask);
        Il.Throw(Code.Null(typeof(Exception)));
    });

    private void EmitStep(Instruction step)
    {
        var address = kernel.Budgets.First(budget => budget.Name == nameof(RunState.Steps)).Left;
        var before = Values.Conversions.Load(address, IrType.I64);
        var cost = Values.Masks.And(Values.Masks.Resize(Mask, before.Length), Values.Read(step.Operands[0]));
        Code[] after = [.. before.Zip(cost, (left, spent) => Il.Save(layout.Vectors.Apply(Il, Op.Sub, left, spent)))];
        Il.If(Values.Masks.Any(after), () =>
        {
            laneByLane.Emit(step, Mask);
            Il.Throw(Code.Null(typeof(Exception)));
        });
        Values.Conversions.Store(address, after, IrType.I64);
    }

    private void EmitCall(Instruction call)
    {
        var callee = kernel.FunctionFor(Values.Uniformity.OfCallee(call));
        foreach (var (place, argument) in callee.Parameters.Zip(call.Operands))
        {
            place.Store(Il, Values, argument);
        }

        callee.Mask.Store(Il, Mask);
        Il.Do(Code.Call(callee.Method, [.. KernelFrame.MethodParameters.Select((type, i) => Code.Argument(i, type))]));
        foreach (var (place, result) in callee.Results.Zip(call.Results))
        {
            Values.Save(result, place.Load());
        }
    }
}

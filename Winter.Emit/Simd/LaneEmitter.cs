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
    private readonly HashSet<Instruction> inPrologue = [];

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
        Values = new LaneValues(il, kernel, uniformity, scalar);
        arithmetic = new LaneArithmetic(il, layout, Values);
        controlFlow = new LaneControlFlow(il, layout, Values, this);
        gathers = new Gathers(il, layout, Values);
        laneByLane = new LaneByLane(il, Values, kernel);
        foreach (var slot in Body.Descendants().Where(instruction => instruction.Op == Op.Slot))
        {
            Values.Bind(slot.Result, kernel.Frame.AllocateLanes(slot.Result.Type, slot.SlotLength));
        }
    }

    public LaneValues Values { get; }

    private Region Body => Values.Uniformity.Function.Body;

    private Code[] Mask => controlFlow.Mask;

    /// <summary>
    /// Writes the uniform work that every batch would start by repeating. The uniform parameters must be bound.
    /// </summary>
    public void EmitPrologue()
    {
        bool mayHaveFaulted = false;
        foreach (var instruction in Body.Instructions)
        {
            bool isSafe = instruction.IsSpeculatable || (instruction.Effects == Effects.Partial && !mayHaveFaulted);
            mayHaveFaulted |= instruction.Effects.HasFlag(Effects.Faults);
            if (isSafe && Values.Uniformity.ModeOf(instruction) == Mode.Uniform
                && instruction.FreeVariables().All(IsKnownInPrologue))
            {
                Values.Scalar.Translate(instruction);
                Array.ForEach(instruction.Results, result => Values.Bind(result, Il.Keep(Values.Scalar.Read(result))));
                inPrologue.Add(instruction);
            }
        }
    }

    /// <summary>Writes the body for the lanes of <paramref name="mask"/>. The parameters must be bound.</summary>
    public void EmitBody(Code[] mask, ParkingEmitter? parking = null)
    {
        // Parking takes lanes out of the mask.
        controlFlow.Mask = parking is null ? mask : Array.ConvertAll<Code, Code>(mask, Il.Save);
        controlFlow.Parking = parking;
        Emit(Body.Instructions);
    }

    public override void Translate(Instruction instruction)
    {
        switch (Values.Uniformity.ModeOf(instruction))
        {
            case var _ when instruction.Op == Op.ExitUnless:
                controlFlow.EmitExit(instruction);
                break;
            case Mode.Uniform when !inPrologue.Contains(instruction):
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

    private bool IsKnownInPrologue(Variable variable) =>
        variable.Definition is null || inPrologue.Contains(variable.Definition);

    private void EmitUniform(Instruction instruction)
    {
        if (instruction.Op == Op.Check)
        {
            Il.Unless(Values.Scalar.Read(instruction.Condition), () => laneByLane.Emit(instruction, Mask));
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
                const string NoGather = "indexes an array, and this processor cannot gather its elements";
                Define(instruction, gathers.Load(instruction, Mask), NoGather);
                break;
            case Op.StoreSlot when !Values.Varies(operands[1]):
                StoreRow(SlotRow(instruction), operands[2]);
                break;
            case Op.StoreSlot or Op.Accumulate or Op.Deposit:
                // A scatter is a store for each lane on any processor, so this is no fallback to report.
                laneByLane.Emit(instruction, Mask);
                break;
            default:
                string reason = $"this processor has no SIMD instruction for this operation on {operands[0].Type}";
                Define(instruction, arithmetic.Compute(instruction), reason);
                break;
        }
    }

    private void Define(Instruction instruction, Code[]? parts, string otherwise)
    {
        if (parts is null)
        {
            FallBack(instruction, otherwise);
        }
        else if (Schedule.IsDeferred(instruction.Result))
        {
            Values.Bind(instruction.Result, parts);
        }
        else
        {
            Values.Save(instruction.Result, parts);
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

    private void StoreRow(Local row, Value value)
    {
        var blended = Values.Masks.Select(Mask, Values.Read(value), Values.Conversions.Load(row, value.Type));
        Values.Conversions.Store(row, blended, value.Type);
    }

    private void EmitCheck(Instruction check) =>
        FaultIfAny(Values.Masks.AndNot(Mask, Values.Read(check.Condition)), check);

    /// <summary>Once a lane is known to fail, the scalar form finds the first that does and raises its fault.</summary>
    private void FaultIfAny(Code[] failing, Instruction instruction) => Il.If(Values.Masks.Any(failing), () =>
    {
        laneByLane.Emit(instruction, Mask);

        // This is never reached. It tells the JIT that the path is cold, and that nothing is alive along it.
        Il.Throw(Code.Null(typeof(Exception)));
    });

    private void EmitStep(Instruction step)
    {
        var address = kernel.Budgets.First(budget => budget.Name == nameof(RunState.Steps)).Left;
        var before = Values.Conversions.Load(address, IrType.I64);
        var cost = Values.Masks.And(Values.Masks.Resize(Mask, before.Length), Values.Read(step.Operands[0]));
        Code[] after = [.. before.Zip(cost, (left, spent) => Il.Save(layout.Vectors.Apply(Il, Op.Sub, left, spent)))];
        FaultIfAny(after, step);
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
        Il.Do(Code.Call(callee.Method, KernelFrame.Arguments));
        foreach (var (place, result) in callee.Results.Zip(call.Results))
        {
            // A result may have been taken to vary before the analysis settled on a callee in which it does not.
            var returned = place.Load();
            bool needsSpreading = Values.Varies(result) && !place.Varies;
            Values.Save(result, needsSpreading ? Values.Broadcast(result.Type, returned[0]) : returned);
        }
    }
}

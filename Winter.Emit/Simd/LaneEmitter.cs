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
    private readonly Neighbours neighbours;
    private readonly Gathers gathers;
    private readonly Runs? runs;
    private readonly LaneByLane laneByLane;
    private readonly Guesses? guesses;
    private readonly HashSet<Instruction> inPrologue = [];
    private readonly HashSet<Value> outlastLoads;

    public LaneEmitter(DynamicMethodWriter il, Uniformity uniformity, LaneCompiler kernel, Guesses? guesses = null)
        : this(il, uniformity, kernel, guesses, new(il, uniformity.Function, KernelFrame.State, kernel.Scalar)
        {
            SlotStride = type => kernel.Layout.Lanes * LaneLayout.StoredBytes(type),
            OnFailedCheck = guesses?.GiveUp,
        })
    {
    }

    private LaneEmitter(
        DynamicMethodWriter il, Uniformity uniformity, LaneCompiler kernel, Guesses? guesses, ScalarEmitter scalar)
        : base(il, scalar.Schedule)
    {
        this.kernel = kernel;
        this.guesses = guesses;
        layout = kernel.Layout;
        Values = new LaneValues(il, kernel, uniformity, scalar);
        arithmetic = new LaneArithmetic(il, layout, Values);
        controlFlow = new LaneControlFlow(il, layout, Values, this);
        neighbours = new Neighbours(il, Body);
        gathers = new Gathers(il, kernel, Values, neighbours);
        runs = guesses is null ? null : new Runs(il, kernel, Values, neighbours, guesses);
        laneByLane = new LaneByLane(il, Values, kernel);
        outlastLoads = FindValuesThatOutlastLoads(Body);
        foreach (var slot in Body.Descendants().Where(instruction => instruction.Op == Op.Slot))
        {
            Values.Bind(slot.Result, kernel.Frame.AllocateLanes(slot.Result.Type, slot.SlotLength));
        }
    }

    public LaneValues Values { get; }

    private Region Body => Values.Uniformity.Function.Body;

    private Code[] Mask => controlFlow.Mask;

    private bool IsUnmasked => controlFlow.IsUnmasked;

    /// <summary>Writes the uniform work that every batch would repeat, given the parameters that all share.</summary>
    public void EmitPrologue(IEnumerable<Variable> shared)
    {
        var known = shared.Where(parameter => !Values.Varies(parameter)).ToHashSet();
        bool mayHaveFaulted = false;
        foreach (var instruction in Body.Instructions)
        {
            // It does no harm to give up early. A division then needs only its divisor checked.
            bool mayGiveUp = guesses is not null && instruction.Op is Op.Check or Op.Div or Op.Rem;
            bool isSafe = instruction.IsSpeculatable || (instruction.Effects == Effects.Partial && !mayHaveFaulted);
            if (!(isSafe || mayGiveUp) || Values.Uniformity.ModeOf(instruction) != Mode.Uniform
                || !instruction.FreeVariables().All(known.Contains))
            {
                mayHaveFaulted |= instruction.Effects.HasFlag(Effects.Faults);
                continue;
            }

            if (!isSafe && instruction.Op != Op.Check)
            {
                Il.JumpUnless(Values.Scalar.Read(instruction.Operands[1]), guesses!.GiveUp);
            }

            Values.Scalar.Translate(instruction);
            Array.ForEach(instruction.Results, result => Values.Bind(result, Il.Keep(Values.Scalar.Read(result))));
            known.UnionWith(instruction.Results);
            inPrologue.Add(instruction);
        }
    }

    /// <summary>Writes the body for the lanes of <paramref name="mask"/>. The parameters must be bound.</summary>
    public void EmitBody(Code[] mask, ParkingEmitter? parking = null)
    {
        controlFlow.Begin(mask, parking);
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

    /// <summary>
    /// The numbers that are read only after a further load. They are computed at once: a sum of many loads that was
    /// put off until its end would keep all of them in registers.
    /// </summary>
    private static HashSet<Value> FindValuesThatOutlastLoads(Region body)
    {
        var loadsBefore = new Dictionary<Value, int>();
        HashSet<Value> found = [];
        int loads = 0;
        foreach (var instruction in body.Descendants())
        {
            found.UnionWith(instruction.Operands.Where(
                operand => !operand.Type.IsBool && loadsBefore.GetValueOrDefault(operand, loads) < loads));
            loads += instruction.Op == Op.Load ? 1 : 0;
            Array.ForEach(instruction.Results, result => loadsBefore[result] = loads);
        }

        return found;
    }

    private void EmitUniform(Instruction instruction)
    {
        if (instruction.Op == Op.Check && guesses is null)
        {
            Il.Unless(Values.Scalar.Read(instruction.Condition), () => laneByLane.Emit(instruction, Mask));
            return;
        }

        if (instruction.Op != Op.Poll && instruction.Effects.HasFlag(Effects.Faults)
            && (guesses is null || !instruction.SelfAndDescendants().All(OnlyGivesUp)))
        {
            laneByLane.NoteFirstLane(Mask);
        }

        Values.Scalar.Translate(instruction);

        // The speculative version raises no fault for a check, and so has no lane to blame.
        static bool OnlyGivesUp(Instruction each) =>
            each.Op is Op.Check or Op.If || !each.Effects.HasFlag(Effects.Faults);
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
                EmitLoop(instruction);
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
                var loaded = neighbours.Fetched(instruction) ?? runs?.Load(instruction, IsUnmasked);
                Values.Save(instruction.Result, loaded ?? gathers.Load(instruction, Mask));
                break;
            case Op.StoreSlot when !Values.Varies(operands[1]):
                StoreRow(SlotRow(instruction), operands[2]);
                break;
            case Op.StoreSlot:
                const string Scatters = "scatters: each lane updates its array at an index of its own";
                kernel.Notes.Add(new(instruction.Span, Scatters, IsFallback: false));
                laneByLane.Emit(instruction, Mask);
                break;
            case Op.Accumulate:
                new Bins(Il, kernel, Values, laneByLane).Accumulate(instruction, Mask, IsUnmasked);
                break;
            case Op.Deposit:
                laneByLane.Emit(instruction, Mask);
                break;
            case Op.Add when runs?.Define(instruction) == true:
                break;
            default:
                string reason = $"this processor has no SIMD instruction for this operation on {operands[0].Type}";
                Define(instruction, arithmetic.Compute(instruction), reason);
                break;
        }
    }

    /// <summary>
    /// A value that the JIT has spilled before a loop stays on the stack, to be loaded on every turn. So after much
    /// work, a loop is given new copies of what it only reads, by a way that the JIT cannot see through.
    /// </summary>
    private void EmitLoop(Instruction loop)
    {
        const int MuchWork = 48;
        int before = Body.Instructions.TakeWhile(each => each != loop).Sum(each => each.Size);
        var read = Body.Instructions.Contains(loop) && before >= MuchWork && !loop.Body.Contains(Op.Call)
            ? loop.FreeVariables().Except(loop.Operands).Where(each => Values.Varies(each) && each.Type.IsFloat)
            : [];
        var originals = read.Cast<Variable>().ToDictionary(variable => variable, Values.Read);
        if (originals.Values.Sum(parts => parts.Length) <= LaneLayout.Registers / 2)
        {
            foreach (var (variable, parts) in originals)
            {
                var place = kernel.NewPlace(variable.Type, varies: true);
                place.Store(Il, parts);
                Values.Save(variable, place.Load());
            }
        }

        controlFlow.EmitLoop(loop);
        foreach (var (variable, parts) in originals)
        {
            Values.Bind(variable, parts);
        }
    }

    private void Define(Instruction instruction, Code[]? parts, string otherwise)
    {
        if (parts is null)
        {
            FallBack(instruction, otherwise);
        }
        else if (Schedule.IsDeferred(instruction.Result) && !outlastLoads.Contains(instruction.Result))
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
        kernel.Notes.Add(new(instruction.Span, reason, IsFallback: true));
        laneByLane.Emit(instruction, Mask);
    }

    /// <summary>The address of one element of a slot, in all lanes.</summary>
    private Local SlotRow(Instruction access) => Il.Save(Values.Read(access.Operands[0])[0]
        .Offset(Values.Scalar.Read(access.Operands[1]), Values.Scalar.SlotStride(access.Operands[0].Type)));

    /// <summary>A slot dies with its function, so nothing reads it in a lane that did not begin that.</summary>
    private void StoreRow(Local row, Value value)
    {
        var parts = Values.Read(value);
        parts = IsUnmasked ? parts : Values.Masks.Select(Mask, parts, Values.Conversions.Load(row, value.Type));
        Values.Conversions.Store(row, parts, value.Type);
    }

    private void EmitCheck(Instruction check)
    {
        // An index that is a byte needs no check in a table of 256.
        var passed = Il.NewLabel();
        if (check.Condition.Definition is { Op: Op.Lt, Operands: [var index, var length] } && !Values.Varies(length)
            && Indices.Greatest(index) is <= ushort.MaxValue and var greatest && IsAtHand(length))
        {
            var bound = Values.Scalar.Read(Constant.Integer(index.Type, (long)greatest));
            Il.JumpIf(ScalarCode.Binary(Op.Lt, index.Type, bound, Values.Scalar.Read(length)), passed);
        }

        // Nearly every batch is full, and the mask matters only once some lane has failed.
        var condition = Values.Read(check.Condition);
        if (IsUnmasked)
        {
            Il.JumpIf(Values.Masks.All(condition), passed);
        }

        var failing = Values.Masks.AndNot(Mask, condition);
        if (guesses is null)
        {
            FaultIfAny(failing, check);
        }
        else
        {
            Il.JumpIf(Values.Masks.Any(failing), guesses.GiveUp);
        }

        Il.Mark(passed);

        // The operands of a comparison that is written where it is used stay alive until then.
        bool IsAtHand(Value length) => Schedule.IsDeferred((Variable)check.Condition) && length is Variable;
    }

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

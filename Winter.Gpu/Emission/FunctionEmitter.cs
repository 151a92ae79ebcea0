using Winter.Gpu.Eligibility;
using Winter.Il;
using Winter.Ir;
using static Winter.Gpu.Emission.Instructions;
using static Winter.Gpu.Emission.KernelWriter;

namespace Winter.Gpu.Emission;

/// <summary>Emits one function of a kernel, under the rules of <see cref="KernelWriter"/>.</summary>
internal sealed class FunctionEmitter(Callees callees, IrFunction function, Frame frame)
    : ValueEmitter(frame.Il, function)
{
    private readonly KernelWriter il = frame.Il;
    private readonly KernelProgram program = callees.Program;
    private readonly DeviceArithmetic arithmetic = new(frame.Il, callees.Program.Device);
    private readonly Conversions conversions = new(frame.Il);
    private readonly OrderedDictionary<Value, SlotCode> slots = [];

    /// <summary>Only the kernel's own function adds to bins, and only it is given this.</summary>
    public Progress? Progress { get; init; }

    /// <summary>Likewise, only it has windows.</summary>
    public PortCode? Ports { get; init; }

    public override Code[] Inline(params Code[] arguments)
    {
        foreach (var slot in Slots.Of(Function))
        {
            slots[slot.Result] = new SlotCode(il, slot);
        }

        return base.Inline(arguments);
    }

    protected override Type LocalTypeOf(IrType type) => TypeOf(type);

    protected override Code Materialize(Constant constant) => constant.Type switch
    {
        { Form: Form.Buffer } => Long(program.Tables.OffsetOf(constant.Table)),
        { IsReference: true } => Long(0),
        var type => Number(type, constant.Datum),
    };

    protected override Code Compute(Instruction instruction, Code[] operands)
    {
        var (op, from, to) = (instruction.Op, instruction.Operands[^1].Type, instruction.Result.Type);
        return op switch
        {
            Op.Select => Select(operands[0], operands[1], operands[2]),
            Op.Fma => Code.Call(typeof(Intrinsics), nameof(Intrinsics.Fma), operands),
            Op.Convert => conversions.Convert(from, to, operands[0]),
            Op.BitCast => to.IsFloat ? ScalarCode.BitCast(to, operands[0]) : BitsOf(operands[0]),
            _ when operands.Length == 1 => arithmetic.Unary(op, from, operands[0]),
            _ => arithmetic.Binary(op, from, operands[0], operands[1]),
        };
    }

    protected override Code[] Perform(Instruction instruction, Code[] operands)
    {
        switch (instruction.Op)
        {
            case Op.Call:
                return callees.Call(frame, instruction.Callee, operands);
            case Op.Slot when instruction.Detail is Window:
                return [Long(0)];
            case Op.Load when instruction.Operands[0].Definition?.Detail is Window window:
                return [il.Save(Ports!.Load(window, instruction.Result.Type, operands[1]))];
            case Op.StoreSlot when instruction.Operands[0].Definition?.Detail is Window window:
                Ports!.Store(window, instruction.Operands[2].Type, operands[1], operands[2]);
                return [];
            case Op.Slot:
                return [slots[instruction.Result].View];
            case Op.Load:
                return [il.Save(Load(instruction.Operands[0], instruction.Result.Type, operands[1]))];
            case Op.Closure:
                // Nothing calls it, or the kernel would not be eligible.
                return [Long(0)];
            case Op.StoreSlot:
                il.Do(slots[instruction.Operands[0]].Write(operands[1], operands[2]));
                return [];
            case Op.Check:
                il.Unless(operands[0], () => frame.Fault(program.SiteOf(instruction), Shown(instruction)));
                return [];
            case Op.Step:
                il.Assign(frame.Steps!, frame.Steps! - operands[0]);
                il.If(IsNegative(frame.Steps!), () => frame.Fault(program.SiteOf(instruction)));
                return [];
            case Op.Accumulate or Op.Deposit when Progress is not null:
                il.When(Progress.IsNewAddition(), () => AddToBins(instruction.Op, operands[0], operands[1]));
                return [];
            case Op.Accumulate or Op.Deposit:
                AddToBins(instruction.Op, operands[0], operands[1]);
                return [];
            default:
                throw new ArgumentOutOfRangeException(nameof(instruction));
        }
    }

    protected override void Yield(Local[] targets, Code[] yielded) =>
        base.Yield(targets, Array.ConvertAll(yielded, Hide));

    protected override void BeginLoop(Instruction instruction, Local[] state)
    {
        if (instruction == program.Records.Orbit)
        {
            Progress!.Resume(state, slots.Values);
        }
    }

    protected override void BeginTurn(Instruction instruction, Local[] state)
    {
        if (instruction == program.Records.Orbit)
        {
            Progress!.PauseIfLow(state, slots.Values);
        }

        il.Assign(frame.Fuel, frame.Fuel - Long(program.Work.OutsideLoops(instruction.Body)));
        frame.StopIfOutOfFuel();
        if (!Array.Exists(instruction.Body.Instructions, nested => nested.Op == Op.ExitUnless))
        {
            // ILGPU fails on unreachable code, so an endless loop gets an exit that is never taken.
            Value[] never = [Constant.True, .. instruction.Results.Select(result => Constant.Zero(result.Type))];
            Translate(new Instruction(Op.ExitUnless, never, [], [], null, instruction.Span));
        }
    }

    private Code[] Shown(Instruction check) =>
        [.. check.Operands.Skip(1).Select(value => conversions.Convert(value.Type, IrType.I64, Read(value)))];

    private Code Load(Value source, IrType type, Code index) => source.Type.Form == Form.Slot
        ? slots[source].Read(index)
        : frame.Data.Load(
            type, frame.Data.Confine(Read(source) + (Cast<long>(index) * Long(source.Type.ElementBytes))));

    private void AddToBins(Op op, Code index, Code value)
    {
        if (op == Op.Accumulate)
        {
            Accumulate(index, value);
            return;
        }

        var deposits = new View(il, EntryEmitter.ArgumentOf(KernelBuffer.Deposits));
        var place = frame.Control.AtomicAdd(Frame.Offset(Control.DepositCount), Int(1));
        var offset = il.Save(deposits.Confine(Cast<long>(place) * Long(Runtime.Deposit.Bytes)));
        deposits.Store(offset, index.As(typeof(int)));
        deposits.Store(offset + Long(Runtime.Deposit.OffsetOfBits), value.As(typeof(long)));
        Progress?.NoteDeposit(place);
    }

    /// <summary>
    /// Not every device has 64-bit atomics, so the halves are added apart. The carries add up all the same.
    /// </summary>
    private void Accumulate(Code index, Code amount)
    {
        var bins = new View(il, EntryEmitter.ArgumentOf(KernelBuffer.Bins));
        var offset = il.Save(
            bins.Confine(frame.Read<long>(Control.BinsOrigin) + (Cast<long>(index) * Long(sizeof(long)))));
        var whole = il.Keep(amount);
        var low = il.Save(Cast<int>(whole));
        var carry = LessUnsigned(arithmetic.Binary(Op.Add, IrType.U32, bins.AtomicAdd(offset, low), low), low);
        var high = il.Save(arithmetic.Binary(Op.Add, IrType.U32, Cast<int>(whole >> 32), carry));
        il.When(high, () =>
        {
            var before = bins.AtomicAdd(offset + Long(sizeof(int)), high);
            var after = il.Save(arithmetic.Binary(Op.Add, IrType.U32, before, high));
            il.When(IsNegative((before ^ after) & (high ^ after)), () => frame.Write(Control.Overflowed, Int(1)));
        });
    }
}

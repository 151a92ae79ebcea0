using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Scalar;

/// <summary>Emits one function for the CPU, one call at a time.</summary>
/// <param name="il">The method to write into.</param>
/// <param name="function">A function that has been through a pipeline.</param>
/// <param name="state">A reference to the <see cref="RunState"/>, if the function needs one.</param>
/// <param name="compiler">Compiles the functions that this one calls.</param>
internal sealed class ScalarEmitter(DynamicMethodWriter il, IrFunction function, Code? state, ScalarCompiler compiler)
    : ValueEmitter(il, function)
{
    /// <summary>Further slots go on the heap. Only a kernel's functions have so many, when run lane by lane.</summary>
    private const int MaxStackSlotBytes = 16 << 10;

    private static readonly MethodInfo Fault = typeof(FaultSite).GetMethod(nameof(FaultSite.Fault))!;
    private static readonly MethodInfo Poll = typeof(RunState).GetMethod(nameof(RunState.Poll))!;
    private static readonly MethodInfo StackHasRoom = typeof(RunState).GetMethod(nameof(RunState.StackHasRoom))!;

    /// <summary>
    /// The distance between the elements of a slot, if it is not their size. A kernel interleaves the slots of its
    /// lanes.
    /// </summary>
    public Func<IrType, int> SlotStride { get; init; } = static type => type.ElementBytes;

    /// <summary>Where a check that fails jumps to, if it is not to raise its fault.</summary>
    public Label? OnFailedCheck { get; init; }

    private Code State => state ?? throw new InvalidOperationException($"'{Function.Name}' needs a run state.");

    /// <inheritdoc/>
    /// <remarks>The evaluation stack must be empty, and the place must not be inside a loop.</remarks>
    public override Code[] Inline(params Code[] arguments)
    {
        if (ScalarCompiler.MayHaveLargeFrame(Function))
        {
            var call = Code.Call(compiler.MethodFor(Function), Signatures.Pass(il, Function, state, arguments));
            return Bundle.Unpack(il, call, Function.ResultTypes.Length);
        }

        AllocateSlots();
        return base.Inline(arguments);
    }

    /// <summary>Writes the function as the rest of the method, which returns what it makes of the results.</summary>
    public void InlineAndReturn(Code[] arguments, Func<Code[], Code> convert)
    {
        // Most formulas end by testing for NaN. With no paths that join again, the JIT takes a fifth less time.
        if (Function.Body.Tail is not { Op: Op.If, Size: 1, Results: [{ Type.IsFloat: true }] } test
            || ScalarCompiler.MayHaveLargeFrame(Function))
        {
            il.Return(convert(Inline(arguments)));
            return;
        }

        AllocateSlots();
        Bind(Function.Body.Parameters, Array.ConvertAll(arguments, il.Keep));
        Emit(Function.Body.Instructions, skipLast: 1);
        il.If(Read(test.Condition), () => il.Return(convert(Read(test.Then.Results))));
        il.Return(convert(Read(test.Else.Results)));
    }

    /// <summary>Writes the function as the whole of the method.</summary>
    public void EmitMethod(Code[] arguments)
    {
        AllocateSlots();
        Bind(Function.Body.Parameters, arguments);
        EmitAndReturn(Function.Body);
    }

    public void GuardStack(TextSpan span)
    {
        var hasRoom = state is null
            ? Code.Call(typeof(RuntimeHelpers), nameof(RuntimeHelpers.TryEnsureSufficientExecutionStack))
            : Code.Call(StackHasRoom, state, il.Locals.Take(typeof(nint)).Address.ToNative());
        il.Unless(hasRoom, () => Raise(FaultKind.StackOverflow, span));
    }

    /// <summary>The address of the first element of a buffer that is not empty.</summary>
    public Code StartOf(Value buffer) => buffer is Constant { Table: { } table, Type.Kind: not Kind.Object }
        ? il.EmbedAddress(Buffers.Pin(table))
        : FirstElement(Read(buffer));

    protected override Code Materialize(Constant constant) => constant.Type switch
    {
        { IsReference: true } type when constant.Datum.Reference is { } held =>
            il.Embed(ConstantObjects.For(held), ClrTypes.Of(type)),
        { IsReference: true } type => Code.Null(ClrTypes.Of(type)),
        { IsVector: true } type => VectorType.Holding(type).Broadcast(ScalarCode.Number(type.Element, constant.Datum)),
        _ => base.Materialize(constant),
    };

    protected override Code Compute(Instruction instruction, Code[] operands) => instruction switch
    {
        { Op: Op.BitCast, Result.Type.Kind: Kind.F32 } => RegisterCode.FloatFromBits(operands[0]),
        _ when ScalarCode.MayRevealNegativeBound(instruction) => ScalarCode.CompareWide(instruction.Op, operands),
        { Op: Op.Extract } or { Op: not Op.Select, Result.Type.IsVector: true } =>
            RegisterCode.Compute(il, instruction, operands),
        _ => base.Compute(instruction, operands),
    };

    protected override Code[] Perform(Instruction instruction, Code[] operands) => instruction.Op switch
    {
        Op.CallHost when instruction.Host is CompiledHostFunction { InPlace: { } read } =>
            read(il, () => Site(FaultKind.HostFunction, instruction), operands),
        Op.Call or Op.CallClosure or Op.CallHost => EmitCall(instruction, operands),
        Op.Unbox => Array.ConvertAll(Boxes.Open(il.Keep(operands[0]), IrBuilder.TypesOf(instruction.Results)), il.Save),
        Op.Spread => EmitSpread(instruction, operands),
        Op.Slot => [Read(instruction.Result)],
        _ when instruction.Results is [var result] =>
            [il.Save(Produce(instruction, operands).As(ClrTypes.Of(result.Type)))],
        _ => EmitStatement(instruction, operands),
    };

    private static Code FirstElement(Code array) =>
        Code.Call(typeof(MemoryMarshal), nameof(MemoryMarshal.GetArrayDataReference), array);

    private static Code ToInt64(Code integer) =>
        Code.Op(integer.Type == typeof(uint) ? OpCodes.Conv_U8 : OpCodes.Conv_I8, typeof(long), integer);

    /// <summary>Throws the fault of a check or of a budget, with up to two integers for its message.</summary>
    private void Raise(FaultKind kind, TextSpan span, params Code[] shown)
    {
        bool isUnsigned = shown is [var first, ..] && first.Type == typeof(ulong);
        var site = il.Embed(new FaultSite(kind, span, isUnsigned));
        il.Throw(Code.Call(Fault, site, Shown(0), Shown(1)));

        Code Shown(int index) => index < shown.Length ? ToInt64(shown[index]) : Code.Of(0L);
    }

    private Code Produce(Instruction instruction, Code[] operands)
    {
        switch (instruction.Op)
        {
            case Op.New:
                return NewBuffer(instruction, CountTowardPoll(operands[0], instruction));
            case Op.Copy:
                var length = CountTowardPoll(operands[1], instruction);
                var site = Site(FaultKind.AllocationLimit, instruction);
                return Code.Call(typeof(Buffers), nameof(Buffers.Copy), operands[0], length, site);
            case Op.Capacity:
                return Code.Call(typeof(Buffers), nameof(Buffers.Capacity), operands);
            case Op.Blit:
                var count = CountTowardPoll(operands[4], instruction);
                return Code.Call(typeof(Buffers), nameof(Buffers.Blit), [.. operands[..4], count]);
            case Op.Load:
                return ElementAddress(instruction, operands[1]).Read(instruction.Operands[0].Type.ElementClrType);
            case Op.Store:
                StoreElement(instruction, operands);
                return operands[0];
            case Op.Box:
                return Boxes.New(il, operands);
            case Op.Closure:
                var captures = Bundle.Pack(il, operands);
                var code = compiler.EmbedClosureCode(il, instruction);
                return Code.New(typeof(Closure<>).MakeGenericType(captures.Type), code, captures);
            default:
                throw new ArgumentOutOfRangeException(nameof(instruction));
        }
    }

    private Code[] EmitStatement(Instruction instruction, Code[] operands)
    {
        switch (instruction.Op)
        {
            case Op.StoreSlot:
                StoreElement(instruction, operands);
                break;
            case Op.Check when OnFailedCheck is { } target:
                il.JumpUnless(operands[0], target);
                break;
            case Op.Check:
                il.Unless(operands[0], () => Raise(instruction.Fault, instruction.Span, operands[1..]));
                break;
            case Op.Step:
                SpendBudget(nameof(RunState.Steps), operands[0], FaultKind.StepLimit, instruction.Span);
                break;
            case Op.Reserve:
                SpendBudget(nameof(RunState.Bytes), operands[0], FaultKind.AllocationLimit, instruction.Span);
                break;
            case Op.Poll:
                PollAfter(Code.Of(1), instruction);
                break;
            case Op.Heed:
                il.If(
                    Code.Call(typeof(KernelWorker), nameof(KernelWorker.MustStop), State),
                    () => il.Throw(Code.Call(typeof(KernelWorker), nameof(KernelWorker.Stop), State)));
                break;
            case Op.GuardStack:
                GuardStack(instruction.Span);
                break;
            case Op.Accumulate:
                var bins = State.Field(nameof(RunState.Bins)).As(typeof(nint));
                var bin = il.Save(bins.Offset(operands[0], sizeof(long)));
                il.Do(bin.Write(Code.Op(OpCodes.Add_Ovf, typeof(long), bin.Read(typeof(long)), operands[1])));
                break;
            case Op.Deposit:
                var deposit = typeof(KernelWorker).GetMethod(nameof(KernelWorker.Deposit))!;
                il.Do(Code.Call(deposit, [State.Field(nameof(RunState.Worker)), .. operands]));
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(instruction));
        }

        return [];
    }

    /// <summary>Subtracts from a counter of the run state, and tells whether that left it below zero.</summary>
    private Code Spend(string counter, Code amount)
    {
        var left = il.Save(State.Field(counter).Minus(amount));
        il.Do(State.FieldAddress(counter).Write(left));
        return left.IsLessThan(amount.Type == typeof(long) ? Code.Of(0L) : Code.Of(0));
    }

    private void SpendBudget(string counter, Code amount, FaultKind fault, TextSpan span) =>
        il.If(Spend(counter, amount), () => Raise(fault, span));

    /// <summary>
    /// Filling a large buffer takes as long as many turns of a loop, and counts as that toward the next poll. Gives
    /// code that reads the length again.
    /// </summary>
    private Code CountTowardPoll(Code length, Instruction instruction)
    {
        const int ElementsPerTurnLog2 = 6;
        length = il.Keep(length);
        if (state is not null && instruction.Operands[^1] is not Constant { Datum.Bits: < 1 << ElementsPerTurnLog2 })
        {
            PollAfter(Code.Op(OpCodes.Shr, typeof(int), length, Code.Of(ElementsPerTurnLog2)), instruction);
        }

        return length;
    }

    private void PollAfter(Code turns, Instruction instruction) => il.If(
        Spend(nameof(RunState.PollCountdown), turns),
        () => il.Do(Code.Call(Poll, State, Site(FaultKind.Timeout, instruction))));

    private Code NewBuffer(Instruction allocation, Code length)
    {
        var site = Site(FaultKind.AllocationLimit, allocation);
        return Code.Call(typeof(Buffers), nameof(Buffers.New), [allocation.Result.Type.ElementClrType], length, site);
    }

    private Code Site(FaultKind kind, Instruction instruction) => il.Embed(new FaultSite(kind, instruction.Span));

    private Code ElementAddress(Instruction access, Code index)
    {
        var memory = access.Operands[0];
        return memory.Type.Form == Form.Slot
            ? Read(memory).Offset(index, SlotStride(memory.Type))
            : StartOf(memory).Offset(index, memory.Type.Kind == Kind.Object ? nint.Size : memory.Type.ElementBytes);
    }

    private void StoreElement(Instruction store, Code[] operands) =>
        il.Do(ElementAddress(store, operands[1]).Write(operands[2].As(store.Operands[0].Type.ElementClrType)));

    private Code[] EmitSpread(Instruction spread, Code[] operands)
    {
        var all = il.Save(Code.Call(typeof(LaneLoop), nameof(LaneLoop.Operands), Code.Of(operands.Length)));
        foreach (var (index, (type, operand)) in IrBuilder.TypesOf(spread.Operands).Zip(operands).Index())
        {
            var passed = type.IsReference ? operand.As(typeof(object))
                : type.IsFloat ? ToInt64(ScalarCode.BitCast(type.Kind == Kind.F32 ? IrType.U32 : IrType.U64, operand))
                : ToInt64(operand);
            il.Do(Code.Call(typeof(LaneLoop), nameof(LaneLoop.Pass), all, Code.Of(index), passed));
        }

        var loop = il.Embed(LaneLoop.For(spread.Work));
        var isDone = il.Save(spread.Work.Polls ? Call(nameof(LaneLoop.RunPolling), State) : Call(nameof(LaneLoop.Run)));
        var scratch = spread.Results[1..].Select((buffer, index) =>
            il.Save(Call(nameof(LaneLoop.Scratch), Code.Of(index)).As(ClrTypes.Of(buffer.Type))));
        return [isDone, .. scratch];

        Code Call(string name, params Code[] arguments) =>
            Code.Call(typeof(LaneLoop).GetMethod(name)!, [loop, .. arguments]);
    }

    private Code[] EmitCall(Instruction call, Code[] operands)
    {
        var (method, arguments) = Target(call, operands);
        return Bundle.Unpack(il, Code.Call(method, arguments), call.Results.Length);
    }

    private (MethodInfo Method, Code[] Arguments) Target(Instruction call, Code[] operands)
    {
        switch (call.Op)
        {
            case Op.Call:
                return (compiler.MethodFor(call.Callee), Signatures.Pass(il, call.Callee, state, operands));
            case Op.CallHost when call.Host is NativeFunction native:
                return (native.Method, operands);
            case Op.CallHost:
                var thunk = ((CompiledHostFunction)call.Host).Thunk;
                return (thunk, [State, Site(FaultKind.HostFunction, call), .. operands]);
            default:
                var closure = il.Keep(operands[0]).As(typeof(Closure));
                var (arguments, results) = (IrBuilder.TypesOf(call.Operands[1..]), IrBuilder.TypesOf(call.Results));
                var invoke = Signatures.ClosureCodeType(arguments, results).GetMethod(nameof(Action.Invoke))!;
                return (invoke, [closure.Field(nameof(Closure.Code)), closure, State, Bundle.Pack(il, operands[1..])]);
        }
    }

    private void EmitAndReturn(Region region)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, EmitAndReturn);
            return;
        }

        // Only where calls can go on without end must a tail call give up its frame.
        if (region.Tail is not { Op: Op.If or Op.Call or Op.CallClosure } tail
            || !tail.Effects.HasFlag(Effects.Recurses))
        {
            Emit(region.Instructions);
            il.Return(Bundle.Pack(il, Read(region.Results)));
            return;
        }

        Emit(region.Instructions, skipLast: 1);
        if (tail.Op == Op.If)
        {
            il.If(Read(tail.Condition), () => EmitAndReturn(tail.Then));
            EmitAndReturn(tail.Else);
        }
        else
        {
            var (method, arguments) = Target(tail, Read(tail.Operands));
            il.TailCall(method, arguments);
        }
    }

    private void AllocateSlots()
    {
        if (!Function.Body.Contains(Op.Slot))
        {
            return;
        }

        long total = 0;
        foreach (var slot in Function.Body.Descendants().Where(instruction => instruction.Op == Op.Slot))
        {
            int bytes = slot.SlotLength * slot.Result.Type.ElementBytes;
            total += bytes;
            var start = total <= MaxStackSlotBytes
                ? Code.Op(OpCodes.Localloc, typeof(nint), Code.Of(bytes))
                : FirstElement(NewBuffer(slot, Code.Of(slot.SlotLength)));
            Bind(slot.Result, il.Save(start));
        }
    }
}

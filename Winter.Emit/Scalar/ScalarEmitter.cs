using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Il;
using Winter.Ir;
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
    /// <summary>Further slots go on the heap. Only a kernel's functions have that many, when they run lane by lane.</summary>
    private const int MaxStackSlotBytes = 16 << 10;

    private static readonly MethodInfo Fault = typeof(FaultSite).GetMethod(nameof(FaultSite.Fault))!;
    private static readonly MethodInfo Poll = typeof(RunState).GetMethod(nameof(RunState.Poll))!;
    private static readonly MethodInfo StackHasRoom = typeof(RunState).GetMethod(nameof(RunState.StackHasRoom))!;

    /// <summary>
    /// The distance between the elements of a slot, if it is not their size. A kernel interleaves the slots of its lanes.
    /// </summary>
    public Func<IrType, int> SlotStride { get; init; } = static type => type.ElementBytes;

    private Code State => state ?? throw new InvalidOperationException($"'{Function.Name}' needs a run state.");

    /// <inheritdoc/>
    /// <remarks>The evaluation stack must be empty, and the place must not be inside a loop.</remarks>
    public override Code[] Inline(params Code[] arguments)
    {
        AllocateSlots();
        return base.Inline(arguments);
    }

    /// <summary>Writes the function as the whole of the method.</summary>
    public void EmitMethod(Code[] arguments)
    {
        AllocateSlots();
        Bind(Function.Body.Parameters, arguments);
        EmitAndReturn(Function.Body);
    }

    public void GuardStack(TextSpan span) => il.Unless(
        state is null
            ? Code.Call(typeof(RuntimeHelpers), nameof(RuntimeHelpers.TryEnsureSufficientExecutionStack))
            : Code.Call(StackHasRoom, state, Code.Op(OpCodes.Conv_U, typeof(nuint), il.Locals.Take(typeof(nint)).Address)),
        () => Raise(FaultKind.StackOverflow, span));

    /// <summary>Throws the fault of a check or of a budget, with up to two integers for its message.</summary>
    private void Raise(FaultKind kind, TextSpan span, params Code[] shown)
    {
        var site = il.Embed(new FaultSite(kind, span, isUnsigned: shown is [{ Type: var type }, ..] && type == typeof(ulong)));
        var wide = shown.Select(value => Code.Op(value.Type == typeof(uint) ? OpCodes.Conv_U8 : OpCodes.Conv_I8, typeof(long), value));
        il.Throw(Code.Call(Fault, [site, .. wide.Concat([Code.Of(0L), Code.Of(0L)]).Take(2)]));
    }

    /// <summary>The address of the first element of a buffer that is not empty.</summary>
    public Code StartOf(Value buffer) => buffer is Constant { Table: { } table, Type.Kind: not Kind.Object }
        ? il.EmbedAddress(Buffers.Pin(table))
        : FirstElement(Read(buffer));

    protected override Code Materialize(Constant constant) => constant.Type switch
    {
        { IsReference: true } type when constant.Datum.Reference is { } reference => il.Embed(reference, ClrTypes.Of(type)),
        { IsReference: true } type => Code.Null(ClrTypes.Of(type)),
        { IsVector: true } type => VectorType.Holding(type).Broadcast(ScalarCode.Number(type.Element, constant.Datum)),
        _ => base.Materialize(constant),
    };

    protected override Code Compute(Instruction instruction, Code[] operands) =>
        instruction.Op == Op.Extract || (instruction.Result.Type.IsVector && instruction.Op != Op.Select)
            ? RegisterCode.Compute(il, instruction, operands)
            : base.Compute(instruction, operands);

    protected override Code[] Perform(Instruction instruction, Code[] operands) => instruction.Op switch
    {
        Op.Call or Op.CallClosure or Op.CallHost => EmitCall(instruction, operands),
        Op.Unbox => Unbox(instruction, operands[0]),
        Op.Slot => [Read(instruction.Result)],
        _ when instruction.Results.Length == 1 => [il.Save(Produce(instruction, operands).As(ClrTypes.Of(instruction.Result.Type)))],
        _ => EmitStatement(instruction, operands),
    };

    private static Code FirstElement(Code array) => Code.Call(typeof(MemoryMarshal), nameof(MemoryMarshal.GetArrayDataReference), array);

    private Code Produce(Instruction instruction, Code[] operands)
    {
        switch (instruction.Op)
        {
            case Op.New:
                HastenPoll(operands[0] = il.Keep(operands[0]));
                Type[] element = [instruction.Result.Type.ElementClrType];
                return Code.Call(typeof(Buffers), nameof(Buffers.New), element, operands[0], Site(FaultKind.AllocationLimit, instruction));
            case Op.Copy:
                HastenPoll(operands[1] = il.Keep(operands[1]));
                return Code.Call(typeof(Buffers), nameof(Buffers.Copy), [.. operands, Site(FaultKind.AllocationLimit, instruction)]);
            case Op.Blit:
                return Code.Call(typeof(Buffers), nameof(Buffers.Blit), operands);
            case Op.Load:
                return ElementAddress(instruction, operands[1]).Read(instruction.Operands[0].Type.ElementClrType);
            case Op.Store:
                StoreElement(instruction, operands);
                return operands[0];
            case Op.Box:
                var contents = Bundle.Pack(il, operands);
                return Code.New(typeof(Box<>).MakeGenericType(contents.Type), contents);
            case Op.Closure:
                var captures = Bundle.Pack(il, operands);
                return Code.New(typeof(Closure<>).MakeGenericType(captures.Type), compiler.EmbedClosureCode(il, instruction), captures);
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
            case Op.Check:
                il.Unless(operands[0], () => Raise(instruction.Fault, instruction.Span, operands[1..]));
                break;
            case Op.Step:
                il.If(Spend(nameof(RunState.Steps), operands[0]), () => Raise(FaultKind.StepLimit, instruction.Span));
                break;
            case Op.Reserve:
                il.If(Spend(nameof(RunState.Bytes), operands[0]), () => Raise(FaultKind.AllocationLimit, instruction.Span));
                break;
            case Op.Poll:
                il.If(Spend(nameof(RunState.PollCountdown), Code.Of(1)), () => il.Do(Code.Call(Poll, State, Site(FaultKind.Timeout, instruction))));
                break;
            case Op.GuardStack:
                GuardStack(instruction.Span);
                break;
            case Op.Accumulate:
                var bin = il.Save(State.Field(nameof(RunState.Bins)).As(typeof(nint)).Offset(operands[0], sizeof(long)));
                il.Do(bin.Write(Code.Op(OpCodes.Add, typeof(long), bin.Read(typeof(long)), operands[1])));
                break;
            default:
                throw new ArgumentOutOfRangeException(nameof(instruction));
        }

        return [];
    }

    /// <summary>Subtracts from a counter of the run state, and tells whether that left it below zero.</summary>
    private Code Spend(string counter, Code amount)
    {
        var left = il.Save(Code.Op(OpCodes.Sub, amount.Type, State.Field(counter), amount));
        il.Do(State.FieldAddress(counter).Write(left));
        return Code.Op(OpCodes.Clt, typeof(bool), left, amount.Type == typeof(long) ? Code.Of(0L) : Code.Of(0));
    }

    /// <summary>Filling a large buffer takes as long as many turns of a loop, and counts as that toward the next poll.</summary>
    private void HastenPoll(Code length)
    {
        const int ElementsPerTurnLog2 = 6;
        if (state is not null)
        {
            Spend(nameof(RunState.PollCountdown), Code.Op(OpCodes.Shr, typeof(int), length, Code.Of(ElementsPerTurnLog2)));
        }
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

    private Code[] Unbox(Instruction unbox, Code box)
    {
        var type = typeof(Box<>).MakeGenericType(Bundle.TypeOf(IrBuilder.TypesOf(unbox.Results)));
        return Array.ConvertAll(Bundle.UnpackAt(il.Keep(box).As(type).FieldAddress(nameof(Box<>.Contents)), unbox.Results.Length), il.Save);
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
                return (compiler.MethodFor(call.Callee), ScalarCompiler.NeedsState(call.Callee) ? [State, .. operands] : operands);
            case Op.CallHost:
                return (((CompiledHostFunction)call.Host).Thunk, [State, Site(FaultKind.HostFunction, call), .. operands]);
            default:
                var closure = il.Keep(operands[0]).As(typeof(Closure));
                var type = ScalarCompiler.ClosureCodeType(IrBuilder.TypesOf(call.Operands[1..]), IrBuilder.TypesOf(call.Results));
                var invoke = type.GetMethod(nameof(Action.Invoke))!;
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
        if (region.Tail is not { Op: Op.If or Op.Call or Op.CallClosure } tail || !tail.Effects.HasFlag(Effects.Recurses))
        {
            Emit(region.Instructions);
            il.Return(Bundle.Pack(il, Read(region.Results)));
            return;
        }

        Emit(region.Instructions, skipLast: 1);
        if (tail.Op == Op.If)
        {
            il.If(Read(tail.Operands[0]), () => EmitAndReturn(tail.Then));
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
        long total = 0;
        foreach (var slot in Function.Body.Descendants().Where(instruction => instruction.Op == Op.Slot))
        {
            var (length, type) = ((int)((Constant)slot.Operands[0]).Datum.Bits, slot.Result.Type);
            total += (long)length * type.ElementBytes;
            Bind(slot.Result, il.Save(total <= MaxStackSlotBytes
                ? Code.Op(OpCodes.Localloc, typeof(nint), Code.Of(length * type.ElementBytes))
                : FirstElement(Code.Call(typeof(Buffers), nameof(Buffers.New), [type.ElementClrType], Code.Of(length), Site(FaultKind.AllocationLimit, slot)))));
        }
    }
}

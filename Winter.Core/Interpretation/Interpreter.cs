using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Text;

namespace Winter.Interpretation;

/// <summary>
/// Runs IR that has no vectors. It computes constants, and is the oracle for the back ends. Its frames are on the
/// heap, so it needs next to none of the thread's stack. An instance serves one thread, and its budgets span its runs.
/// </summary>
internal sealed class Interpreter(InterpreterLimits limits)
{
    /// <summary>
    /// More frames than compiled code fits in a thread's stack, and few enough to reach in an instant.
    /// </summary>
    public const int MaxFrames = 250_000;

    /// <summary>The most variables in all frames together, which come to 128 MB.</summary>
    private const int MaxVariables = 1 << 23;

    /// <summary>What folding a call may allocate for each unit of its budget.</summary>
    private const int FoldingBytesPerStep = 64;

    /// <summary>How much work goes by between reports to the <see cref="CompileBudget"/>.</summary>
    private const int WorkPerReport = 1024;

    private readonly Stack<(FlatCode Code, int Start, int Next)> callers = new();

    // The variables of all frames. Numbers lie apart from references, so that storing one does not involve the
    // collector.
    private ulong[] numbers = [];
    private object?[] references = [];
    private Datum[] inTransit = new Datum[8];
    private FlatCode code = null!;
    private int frameStart;
    private long work;
    private long valuesMoved;
    private long workReported;
    private long bytesReserved;

    /// <summary>What <see cref="Op.Step"/> has spent so far.</summary>
    public long StepsTaken { get; private set; }

    /// <summary>The size of all the buffers, boxes and closures made so far.</summary>
    public long BytesAllocated { get; private set; }

    /// <summary>The bins that <see cref="Op.Accumulate"/> adds to.</summary>
    public long[] Histogram { get; init; } = [];

    /// <summary>Calls a function. A fault is a <see cref="WinterRuntimeException"/>.</summary>
    public static Datum[] Run(IrFunction function, ReadOnlySpan<Datum> arguments, InterpreterLimits? limits = null) =>
        new Interpreter(limits ?? InterpreterLimits.None).Call(function, arguments);

    /// <summary>
    /// Calls a function for the sake of folding. It gives up on a fault, a spent budget, an impure host function or an
    /// IR vector. A result may be a closure, which no constant can hold.
    /// </summary>
    public static bool TryEvaluate(IrFunction function, ReadOnlySpan<Datum> arguments, long budget, out Datum[] results)
    {
        long bytes = long.CreateSaturating((Int128)budget * FoldingBytesPerStep);
        try
        {
            results = Run(function, arguments, new() { Work = budget, Bytes = bytes, RefusesImpureCalls = true });
            return true;
        }
        catch (Exception exception) when (exception is WinterRuntimeException or NotSupportedException)
        {
            results = [];
            return false;
        }
    }

    /// <inheritdoc cref="Run"/>
    public Datum[] Call(IrFunction function, ReadOnlySpan<Datum> arguments)
    {
        callers.Clear();
        limits.Cancellation.ThrowIfCancellationRequested();
        Enter(function, 0, [], arguments, function.Span);
        return RunToEnd();
    }

    // One long call is the usual case, so waiting for the JIT's second tier would not pay.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Datum[] RunToEnd()
    {
        for (int next = 0; ; work++)
        {
            var operation = code.Operations[next++];
            switch (operation.Control)
            {
                case Control.Compute:
                    var (a, b) = (new Datum(Number(operation.Inputs[0])), new Datum(Number(operation.Inputs[^1])));
                    numbers[frameStart + operation.Outputs[0]] =
                        Arithmetic.Evaluate(operation.Source.Op, operation.Kinds.From, operation.Kinds.To, a, b).Bits;
                    break;
                case Control.Step:
                    long steps = (long)Number(operation.Inputs[0]);
                    StepsTaken = Spend(StepsTaken, steps, limits.Steps, FaultKind.StepLimit, operation.Source);
                    break;
                case Control.Load:
                    var element =
                        Datum.Read(operation.Kinds.From, BufferIn(operation), (int)Number(operation.Inputs[1]));
                    Write(operation.Outputs[0], element);
                    break;
                case Control.Store:
                    var buffer = BufferIn(operation);
                    Read(operation.Inputs[2]).Write(operation.Kinds.From, buffer, (int)Number(operation.Inputs[1]));
                    Write(operation.Outputs[0], Datum.OfReference(buffer));
                    break;
                case Control.Select:
                    Write(operation.Outputs[0], Read(operation.Inputs[Number(operation.Inputs[0]) != 0 ? 1 : 2]));
                    break;
                case Control.Check when Number(operation.Inputs[0]) != 0:
                    break;
                case Control.Check or Control.Execute:
                    Execute(operation);
                    break;
                case Control.JumpUnless when Number(operation.Condition) != 0:
                    break;
                case Control.Jump or Control.JumpUnless:
                    Poll(operation.Source);
                    Move(operation);
                    next = operation.Target;
                    break;
                case Control.Call or Control.TailCall:
                    StartCall(operation, next);
                    next = 0;
                    break;
                case Control.Return when callers.Count == 0:
                    return Read(operation.Inputs).ToArray();
                default:
                    var results = Read(operation.Inputs);
                    (code, frameStart, next) = callers.Pop();
                    Write(code.Operations[next - 1].Outputs, results);
                    break;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(Operation jump)
    {
        var (inputs, outputs) = (jump.Inputs, jump.Outputs);
        if (jump.OverwritesInputs)
        {
            Write(outputs, Read(inputs));
            return;
        }

        valuesMoved += inputs.Length;
        for (int i = 0; i < inputs.Length; i++)
        {
            Write(outputs[i], Read(inputs[i]));
        }
    }

    private void StartCall(Operation operation, int next)
    {
        var call = operation.Source;
        var arguments = Read(operation.Inputs);
        int start = frameStart;
        Poll(call);
        if (operation.Control == Control.Call)
        {
            callers.Push((code, frameStart, next));
            start += code.Function.VariableCount;
        }

        if (call.Op == Op.Call)
        {
            Enter(call.Callee, start, [], arguments, call.Span);
        }
        else
        {
            var closure = (InterpretedClosure)arguments[0].Reference!;
            Enter(closure.Function, start, closure.Captures, arguments[1..], call.Span);
        }
    }

    private void Enter(
        IrFunction function, int start, ReadOnlySpan<Datum> captures, ReadOnlySpan<Datum> arguments, TextSpan site)
    {
        var entered = FlatCode.Of(function);
        int end = start + entered.Function.VariableCount;
        if (callers.Count > MaxFrames || (start > 0 && end > MaxVariables))
        {
            throw WinterRuntimeException.For(FaultKind.StackOverflow, site);
        }

        if (end > numbers.Length)
        {
            Array.Resize(ref numbers, Math.Max(end, Math.Min(2 * numbers.Length, MaxVariables)));
            Array.Resize(ref references, numbers.Length);
        }

        references.AsSpan(start..end).Clear();
        valuesMoved += function.VariableCount / 16;
        (code, frameStart) = (entered, start);
        if (code.HasVectors)
        {
            throw new NotSupportedException($"'{function.Name}' has IR vectors, which the interpreter does not run.");
        }

        Write(code.Parameters.AsSpan(0, captures.Length), captures);
        Write(code.Parameters.AsSpan(captures.Length), arguments);
    }

    private void Execute(Operation operation)
    {
        var instruction = operation.Source;
        var operands = Read(operation.Inputs);
        switch (instruction.Op)
        {
            case Op.Reserve:
                bytesReserved =
                    Spend(bytesReserved, operands[0].AsInt64, limits.Bytes, FaultKind.AllocationLimit, instruction);
                break;
            case Op.Check:
                var (value, bound) = (Shown(instruction, operands, 1), Shown(instruction, operands, 2));
                throw WinterRuntimeException.For(instruction.Fault, instruction.Span, value, bound);
            case Op.Poll or Op.GuardStack:
                // Every jump polls, and every call guards the stack.
                break;
            case Op.Spread:
                Write(operation.Outputs[0], Datum.Of(false));
                break;
            case Op.StoreSlot:
                operands[2].Write(instruction.Operands[0].Type.Kind, Buffer(operands[0]), Index(operands[1]));
                break;
            case Op.Accumulate:
                Histogram[Index(operands[0])] += operands[1].AsInt64;
                break;
            case Op.Unbox:
                Write(operation.Outputs, ((InterpretedBox)operands[0].Reference!).Contents);
                break;
            case Op.CallHost when limits.RefusesImpureCalls && !instruction.Host.IsPure:
                throw new WinterRuntimeException(
                    FaultKind.HostFunction, instruction.Span, $"`{instruction.Host.Name}` cannot run at compile time");
            case Op.CallHost:
                ReportWork(instruction);
                using (CompileBudget.Enter(null))
                {
                    Write(operation.Outputs, instruction.Host.Invoke(operands, instruction.Span));
                }

                break;
            default:
                Write(operation.Outputs[0], Evaluate(instruction, operands));
                break;
        }
    }

    private Datum Evaluate(Instruction instruction, ReadOnlySpan<Datum> operands)
    {
        switch (instruction.Op)
        {
            case Op.Fma:
                return Arithmetic.Fma(instruction.Result.Type.Kind, operands[0], operands[1], operands[2]);
            case Op.New or Op.Slot:
                return Datum.OfReference(Allocate(instruction, Index(operands[0])));
            case Op.Copy:
                var copy = Allocate(instruction, Index(operands[1]));
                CopyElements(operands[0], 0, copy, 0, copy.Length);
                return Datum.OfReference(copy);
            case Op.Capacity:
                return new Datum((ulong)(((Array?)operands[0].Reference)?.Length ?? 0));
            case Op.Blit:
                work += Index(operands[4]);
                CopyElements(
                    operands[2], Index(operands[3]), Buffer(operands[0]), Index(operands[1]), Index(operands[4]));
                return operands[0];
            case Op.Box:
                CountBytes(instruction, operands.Length);
                var types = IrBuilder.TypesOf(instruction.Operands);
                return Datum.OfReference(new InterpretedBox(types, operands.ToArray()));
            case Op.Closure:
                CountBytes(instruction, operands.Length);
                return Datum.OfReference(new InterpretedClosure(instruction.Callee, operands.ToArray()));
            default:
                throw new ArgumentOutOfRangeException(nameof(instruction));
        }
    }

    // An empty buffer may be null.
    private static void CopyElements(Datum source, int from, Array target, int to, int count) =>
        Array.Copy((Array?)source.Reference ?? target, from, target, to, count);

    private Array Allocate(Instruction instruction, int length)
    {
        work += length;
        Poll(instruction);
        if (instruction.Op != Op.Slot)
        {
            CountBytes(instruction, length);
        }

        if (length >= WorkPerReport)
        {
            ReportWork(instruction, bytesWanted: (long)length * instruction.Result.Type.ElementBytes);
        }

        try
        {
            return Array.CreateInstance(instruction.Result.Type.ElementClrType, length);
        }
        catch (OutOfMemoryException)
        {
            throw WinterRuntimeException.For(FaultKind.AllocationLimit, instruction.Span);
        }
    }

    private void CountBytes(Instruction instruction, int count)
    {
        long bytes = Primitives.HeaderBytes + ((long)count * instruction.Result.Type.ElementBytes);
        BytesAllocated = Spend(BytesAllocated, bytes, limits.Bytes, FaultKind.AllocationLimit, instruction);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Spend(long spent, long more, long budget, FaultKind fault, Instruction instruction) =>
        more <= budget - spent ? spent + more : throw WinterRuntimeException.For(fault, instruction.Span);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Poll(Instruction instruction)
    {
        limits.Cancellation.ThrowIfCancellationRequested();
        if (work > limits.Work)
        {
            throw WinterRuntimeException.For(FaultKind.StepLimit, instruction.Span);
        }

        if (work + valuesMoved - workReported >= WorkPerReport)
        {
            ReportWork(instruction);
        }
    }

    /// <summary>An operation takes about as long as the compiler does to allocate a byte.</summary>
    private void ReportWork(Instruction instruction, long bytesWanted = 0)
    {
        CompileBudget.Spend(work + valuesMoved - workReported, bytesWanted, instruction.Span);
        workReported = work + valuesMoved;
    }

    private static Int128 Shown(Instruction check, ReadOnlySpan<Datum> operands, int i) =>
        i >= operands.Length ? 0 : check.Operands[i].Type.IsSigned ? (Int128)operands[i].AsInt64 : operands[i].Bits;

    private static Array Buffer(Datum datum) => (Array)datum.Reference!;

    private static int Index(Datum datum) => (int)datum.Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Array BufferIn(Operation access) => Buffer(Read(access.Inputs[0]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ulong Number(int input) => input >= 0 ? numbers[frameStart + input] : code.Constants[~input].Bits;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Datum Read(int input) =>
        input >= 0 ? new Datum(numbers[frameStart + input], references[frameStart + input]) : code.Constants[~input];

    /// <summary>Reads values to a place that lasts until the next such read.</summary>
    private ReadOnlySpan<Datum> Read(int[] inputs)
    {
        if (inputs.Length > inTransit.Length)
        {
            inTransit = new Datum[inputs.Length];
        }

        valuesMoved += inputs.Length;
        for (int i = 0; i < inputs.Length; i++)
        {
            inTransit[i] = Read(inputs[i]);
        }

        return inTransit.AsSpan(0, inputs.Length);
    }

    /// <summary>Most writes leave the reference as it was, and are spared the collector's barrier.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(int output, Datum value)
    {
        numbers[frameStart + output] = value.Bits;
        if (references[frameStart + output] != value.Reference)
        {
            references[frameStart + output] = value.Reference;
        }
    }

    private void Write(ReadOnlySpan<int> outputs, ReadOnlySpan<Datum> values)
    {
        for (int i = 0; i < outputs.Length; i++)
        {
            Write(outputs[i], values[i]);
        }
    }
}

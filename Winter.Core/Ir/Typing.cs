namespace Winter.Ir;

/// <summary>The types of operands and results that each primitive calls for.</summary>
internal static class Typing
{
    /// <summary>Whether an instruction is well typed, if it stands directly in <paramref name="loop"/>.</summary>
    public static bool Allows(Instruction instruction, IrType[] operands, IrType[] results, Instruction? loop)
    {
        int arity = instruction.Op.Describe().Arity;
        if (arity >= 0 && arity != operands.Length)
        {
            return false;
        }

        return instruction.Op switch
        {
            var op when op.IsComputation() => results is [var result] && Computes(instruction, operands, result),
            >= Op.New and <= Op.Unbox => AccessesMemory(instruction, operands, results),
            >= Op.Closure and <= Op.CallHost => Calls(instruction, operands, results),
            Op.If => operands is [{ IsBool: true }] && instruction.Regions.Length == 2,
            Op.Loop => instruction.Regions.Length == 1,
            Op.Map => Maps(instruction, operands, results),
            Op.Spread => Spreads(instruction.Work, operands, results),
            _ => results is [] && IsStatement(instruction, operands, loop),
        };
    }

    /// <summary>Whether a primitive may have this detail, or go without one.</summary>
    public static bool Takes(Op op, IDetail? detail) => op switch
    {
        Op.Call or Op.Closure => detail is IrFunction,
        Op.CallHost => detail is HostFunction,
        Op.Spread => detail is LaneWork,
        Op.Check => detail is Failure,
        Op.New or Op.Copy or Op.Map => detail is null or FixedColumn,
        Op.Slot => detail is null or Window,
        _ => detail is null,
    };

    private static bool Computes(Instruction instruction, IrType[] operands, IrType result) =>
        (instruction.Op, operands) switch
        {
            (Op.Select, [var condition, var a, var b]) =>
                condition.IsBool && a == result && b == result && result.Form != Form.Slot,
            (Op.Fma, _) => IsIn(Op.Fma.Describe().Domain, result) && operands.All(a => a == result),
            (Op.Convert, [var a]) => IsNumber(a) && IsNumber(result),
            (Op.BitCast, [var a]) =>
                IsNumber(a) && IsNumber(result) && a.IsFloat != result.IsFloat && a.ElementBytes == result.ElementBytes,
            (Op.Div, [{ IsVector: true, IsInteger: true }, _]) or (Op.MulHigh, [{ ElementBytes: < 4 }, _]) => false,
            (Op.Pack, _) =>
                FitsRegister(result) && result.Count == operands.Length && operands.All(a => a == result.Element),
            (Op.Extract, [var vector, _]) => vector.IsVector && result == vector.Element
                && instruction.Operands[1] is Constant index && index.Datum.Bits < (ulong)vector.Count,
            (Op.Canonicalize, [var vector]) => vector is { IsVector: true, IsFloat: true } && result == vector,
            (var op, [var a, ..]) =>
                IsIn(op.Describe().Domain, a) && operands[^1] == a && result == (op.IsComparison() ? IrType.Bool : a),
            _ => false,
        };

    private static bool AccessesMemory(Instruction instruction, IrType[] operands, IrType[] results) =>
        (instruction.Op, operands, results) switch
        {
            (Op.New or Op.Copy, _, _) when instruction is { Detail: FixedColumn, Operands: [.., Variable] } => false,
            (Op.StoreSlot, _, _) when WindowOf(instruction) is { IsOutput: false } => false,
            (Op.New, [var length], [{ Form: Form.Buffer }]) => length == IrType.I32,
            (Op.Copy, [{ Form: Form.Buffer } buffer, var length], [var copy]) => length == IrType.I32 && copy == buffer,
            (Op.Load, [{ Form: Form.Buffer or Form.Slot } source, var index], [var element]) =>
                index == IrType.I32 && Holds(source, element),
            (Op.Capacity, [{ Form: Form.Buffer }], [var count]) => count == IrType.I32,
            (Op.Store, [{ Form: Form.Buffer } buffer, var index, var element], [var result]) =>
                index == IrType.I32 && Holds(buffer, element) && result == buffer,
            (Op.Blit, _, [{ Form: Form.Buffer } buffer]) =>
                operands.SequenceEqual([buffer, IrType.I32, buffer, IrType.I32, IrType.I32]),
            (Op.Slot, [var length], [{ Form: Form.Slot, IsReference: false }]) =>
                length == IrType.I32 && instruction.Operands[0] is Constant,
            (Op.StoreSlot, [{ Form: Form.Slot } slot, var index, var element], []) =>
                index == IrType.I32 && Holds(slot, element),
            (Op.Box, _, [var box]) => box == IrType.Object && AreLeaves(operands),
            (Op.Unbox, [var box], _) => box == IrType.Object && AreLeaves(results),
            _ => false,
        };

    private static bool Maps(Instruction map, IrType[] operands, IrType[] results) =>
        IsIn(Domain.Integer, operands[0]) && operands[1] == operands[0] && operands[2] == IrType.I32
        && (map.Detail is null || map.MapLength is Constant)
        && map.Regions is [var body]
        && AreLeaves(IrBuilder.TypesOf(body.Results))
        && body.Results.Select(element => IrType.BufferOf(element.Type)).SequenceEqual(results);

    private static bool Spreads(LaneWork work, IrType[] operands, IrType[] results)
    {
        var targets = work.Function.ResultTypes[..work.Targets]
            .SelectMany(element => new[] { IrType.BufferOf(element), IrType.I32 });
        return Array.TrueForAll(work.Function.ResultTypes, type => type is { Form: Form.Scalar, IsReference: false })
            && AreLeaves(operands)
            && operands.SequenceEqual([IrType.I32, IrType.I32, .. targets, .. work.Function.ParameterTypes[1..]])
            && results.SequenceEqual([IrType.Bool, .. work.ScratchTypes.Select(IrType.BufferOf)]);
    }

    private static Window? WindowOf(Instruction access) => access.Operands[0].Definition?.Detail as Window;

    private static bool Calls(Instruction call, IrType[] operands, IrType[] results) => (call.Op, call.Detail) switch
    {
        (Op.Closure, IrFunction code) => results.SequenceEqual([IrType.Object])
            && code.ParameterTypes.StartsWith(operands)
            && AreLeaves(code.ParameterTypes) && AreLeaves(code.ResultTypes),
        (Op.Call, IrFunction callee) =>
            operands.SequenceEqual(callee.ParameterTypes) && results.SequenceEqual(callee.ResultTypes),
        (Op.CallHost, HostFunction host) =>
            operands.SequenceEqual(host.ParameterTypes) && results.SequenceEqual(host.ResultTypes),
        (Op.CallClosure, _) => operands.StartsWith(IrType.Object) && AreLeaves(operands) && AreLeaves(results),
        _ => false,
    };

    private static bool IsStatement(Instruction instruction, IrType[] operands, Instruction? loop) =>
        (instruction.Op, operands) switch
        {
            (Op.ExitUnless, [{ IsBool: true }, .. var given]) =>
                loop is not null && IrBuilder.TypesOf(loop.Results).SequenceEqual(given),
            (Op.Check, [{ IsBool: true }, .. var shown]) =>
                shown.Length <= 2 && shown.All(type => IsIn(Domain.Integer, type)),
            (Op.Step, [var count]) => count == IrType.I64 && instruction.Operands[0] is Constant,
            (Op.Reserve, [var bytes]) => bytes == IrType.I64,
            (Op.Poll or Op.Heed or Op.GuardStack, []) => true,
            (Op.Accumulate or Op.Deposit, [var index, var amount]) => index == IrType.I32 && amount == IrType.I64,
            _ => false,
        };

    private static bool IsIn(Domain domain, IrType type) =>
        (!type.IsVector || domain.HasFlag(Domain.Vector))
        && ((type.IsBool && domain.HasFlag(Domain.Bool))
            || (type.IsInteger && domain.HasFlag(Domain.Integer))
            || (type.IsFloat && domain.HasFlag(Domain.Float)));

    private static bool IsNumber(IrType type) => IsIn(Domain.Number, type);

    private static bool FitsRegister(IrType type) =>
        type is { IsVector: true, Count: > 1, ElementBytes: >= 4 }
        && type.Count * type.ElementBytes <= IrType.MaxVectorBytes;

    private static bool Holds(IrType container, IrType element) =>
        container.Kind == Kind.Object ? element.IsReference : element == container.Element;

    private static bool AreLeaves(IrType[] types) => types.All(type => type.Form is Form.Scalar or Form.Buffer);
}

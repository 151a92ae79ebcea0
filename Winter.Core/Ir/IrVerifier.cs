using Winter.Text;

namespace Winter.Ir;

/// <summary>
/// Checks the invariants of a function:
/// <list type="bullet">
/// <item>Each variable is defined once, has an id of its own, and is used only later in its region or one inside it.</item>
/// <item>Each instruction has the operands and results that its primitive calls for.</item>
/// <item>Both branches of an <c>if</c> yield its results; a loop's body yields its parameters; a function's, its results.</item>
/// <item>An exit stands directly in a loop's body, and gives the loop's results.</item>
/// <item>Slots stay in their frame, and vectors stay out of memory, closures and the host.</item>
/// </list>
/// </summary>
internal sealed class IrVerifier
{
    private readonly IrFunction function;
    private readonly Variable?[] visible;
    private readonly bool[] defined;

    private IrVerifier(IrFunction function)
    {
        this.function = function;
        visible = new Variable?[function.VariableCount];
        defined = new bool[function.VariableCount];
    }

    /// <summary>Throws <see cref="InvalidOperationException"/>, naming <paramref name="stage"/>, if an invariant is broken.</summary>
    public static void Verify(IrFunction function, string stage)
    {
        try
        {
            new IrVerifier(function).VerifyRegion(function.Body, function.ParameterTypes, function.ResultTypes, null);
        }
        catch (InvalidDataException broken)
        {
            throw new InvalidOperationException($"Bad IR in '{function.Name}' after {stage}: {broken.Message}", broken);
        }
    }

    private void VerifyRegion(Region region, IrType[] parameters, IrType[] results, Instruction? loop)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, parameters, results, loop), s => VerifyRegion(s.region, s.parameters, s.results, s.loop));
            return;
        }

        Require(Match(region.Parameters, parameters), "a region has the wrong parameters");
        Define(region.Parameters);
        foreach (var instruction in region.Instructions)
        {
            Use(instruction.Operands);
            VerifyInstruction(instruction, loop);
            Define(instruction.Results);
        }

        Use(region.Results);
        Require(Match(region.Results, results), "a region yields the wrong types");
        Require(results.All(type => type.Form != Form.Slot), "a region yields a slot");
        foreach (var variable in region.Instructions.SelectMany(i => i.Results).Concat(region.Parameters))
        {
            visible[variable.Id] = null;
        }
    }

    private void VerifyInstruction(Instruction instruction, Instruction? loop)
    {
        var operands = IrBuilder.TypesOf(instruction.Operands);
        var results = IrBuilder.TypesOf(instruction.Results);
        int arity = instruction.Op.Describe().Arity;
        if ((arity >= 0 && arity != operands.Length) || !IsWellTyped(instruction, operands, results, loop))
        {
            throw new InvalidDataException(
                $"{instruction.Op} cannot go from ({string.Join(", ", operands)}) to ({string.Join(", ", results)})");
        }

        if (instruction.Op == Op.If)
        {
            VerifyRegion(instruction.Then, [], results, null);
            VerifyRegion(instruction.Else, [], results, null);
        }
        else if (instruction.Op == Op.Loop)
        {
            VerifyRegion(instruction.Body, operands, operands, instruction);
        }
    }

    private static bool IsWellTyped(Instruction i, IrType[] operands, IrType[] results, Instruction? loop) =>
        (i.Op, operands, results) switch
        {
            (Op.Select, [{ IsBool: true }, var a, var b], [var r]) => a == r && b == r && r.Form != Form.Slot,
            (Op.Convert, [var a], [var r]) => IsIn(Domain.Number, a) && IsIn(Domain.Number, r),
            (Op.BitCast, [var a], [var r]) =>
                IsIn(Domain.Number, a) && IsIn(Domain.Number, r) && a.IsFloat != r.IsFloat && a.ElementBytes == r.ElementBytes,
            (Op.Div, [{ IsVector: true, IsInteger: true }, _], _) or (Op.MulHigh, [{ ElementBytes: < 4 }, _], _) => false,
            (var op, [var a, ..], [var r]) when op.IsArithmetic() =>
                IsIn(op.Describe().Domain, a) && operands[^1] == a && r == (op.IsComparison() ? IrType.Bool : a),
            (Op.Pack, _, [{ IsVector: true, Count: > 1, ElementBytes: >= 4 } r]) =>
                r.Count == operands.Length && r.Count * r.ElementBytes <= IrType.MaxVectorBytes && operands.All(t => t == r.Element),
            (Op.Extract, [{ IsVector: true } v, _], [var r]) =>
                r == v.Element && i.Operands[1] is Constant index && index.Datum.Bits < (ulong)v.Count,
            (Op.Canonicalize, [{ IsVector: true, IsFloat: true } v], [var r]) => r == v,
            (Op.New, [var length], [{ Form: Form.Buffer }]) => length == IrType.I32,
            (Op.Copy, [{ Form: Form.Buffer } b, var length], [var r]) => length == IrType.I32 && r == b,
            (Op.Load, [{ Form: Form.Buffer or Form.Slot } b, var index], [var r]) => index == IrType.I32 && Holds(b, r),
            (Op.Store, [{ Form: Form.Buffer } b, var index, var v], [var r]) => index == IrType.I32 && Holds(b, v) && r == b,
            (Op.Blit, [{ Form: Form.Buffer } b, ..], [var r]) => r == b && operands.SequenceEqual([b, IrType.I32, b, IrType.I32, IrType.I32]),
            (Op.Slot, [var length], [{ Form: Form.Slot, IsReference: false }]) => length == IrType.I32 && i.Operands[0] is Constant,
            (Op.StoreSlot, [{ Form: Form.Slot } s, var index, var v], []) => index == IrType.I32 && Holds(s, v),
            (Op.Box, _, [var r]) => r == IrType.Object && AreLeaves(operands),
            (Op.Unbox, [var box], _) => box == IrType.Object && AreLeaves(results),
            (Op.Closure, _, [var r]) => r == IrType.Object && i.Callee.ParameterTypes.StartsWith(operands)
                && AreLeaves(i.Callee.ParameterTypes) && AreLeaves(i.Callee.ResultTypes),
            (Op.Call, _, _) => operands.SequenceEqual(i.Callee.ParameterTypes) && results.SequenceEqual(i.Callee.ResultTypes),
            (Op.CallClosure, [var closure, ..], _) => closure == IrType.Object && AreLeaves(operands) && AreLeaves(results),
            (Op.CallHost, _, _) => operands.SequenceEqual(i.Host.ParameterTypes) && results.SequenceEqual(i.Host.ResultTypes),
            (Op.If, [{ IsBool: true }], _) => i.Regions.Length == 2,
            (Op.Loop, _, _) => i.Regions.Length == 1,
            (Op.ExitUnless, [{ IsBool: true }, .. var given], []) => loop is not null && Match(loop.Results, given),
            (Op.Check, [{ IsBool: true }, .. var shown], []) =>
                i.Detail is FaultKind && shown.Length <= 2 && shown.All(t => IsIn(Domain.Integer, t)),
            (Op.Step, [var count], []) => count == IrType.I64 && i.Operands[0] is Constant,
            (Op.Reserve, [var bytes], []) => bytes == IrType.I64,
            (Op.Poll or Op.GuardStack, [], []) => true,
            (Op.Accumulate, [var index, var amount], []) => index == IrType.I32 && amount == IrType.I64,
            _ => false,
        };

    private static bool IsIn(Domain domain, IrType type) =>
        (!type.IsVector || domain.HasFlag(Domain.Vector))
        && ((type.IsBool && domain.HasFlag(Domain.Bool))
            || (type.IsInteger && domain.HasFlag(Domain.Integer))
            || (type.IsFloat && domain.HasFlag(Domain.Float)));

    private static bool Holds(IrType container, IrType element) =>
        container.Kind == Kind.Object ? element.IsReference : element == container.Element;

    private static bool AreLeaves(IrType[] types) => types.All(type => type.Form is Form.Scalar or Form.Buffer);

    private static bool Match(Value[] values, IrType[] types) => IrBuilder.TypesOf(values).SequenceEqual(types);

    private void Define(Variable[] variables)
    {
        foreach (var variable in variables)
        {
            Require(variable.Id < function.VariableCount && !defined[variable.Id], "a variable is defined twice");
            defined[variable.Id] = true;
            visible[variable.Id] = variable;
        }
    }

    private void Use(Value[] values) => Require(
        values.All(value => value is not Variable v || (v.Id < visible.Length && visible[v.Id] == v)),
        "a variable is used out of its scope");

    private static void Require(bool holds, string otherwise)
    {
        if (!holds)
        {
            throw new InvalidDataException(otherwise);
        }
    }
}

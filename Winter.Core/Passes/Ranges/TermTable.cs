using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>Gives each value of a function its <see cref="Term"/>.</summary>
internal sealed class TermTable
{
    /// <summary>How many branches and loops are looked through to see that a loop leaves some state as it is.</summary>
    private const int MaxPassThrough = 6;

    private readonly Term[] variables;
    private readonly Dictionary<Constant, Term> constants = [];
    private readonly Dictionary<(Op, IrType, IDetail?, Term?, Term?, Term?), Term> computed = [];
    private readonly bool followsFloats;
    private int count;

    public TermTable(IrFunction function)
    {
        variables = new Term[function.VariableCount];

        // Floats matter only where they turn into integers.
        followsFloats = function.Body.Contains(Op.Convert) && function.Body.Descendants()
            .Any(i => i is { Op: Op.Convert, Operands: [{ Type.IsFloat: true }], Result.Type.IsInteger: true });
        Array.ForEach(function.Body.Parameters, parameter => variables[parameter.Id] = Unknown(parameter.Type, 0));
        Number(function.Body, 0);
    }

    public Term this[Value value] => value is Variable variable ? variables[variable.Id] : Of((Constant)value);

    /// <summary>The term for <c>a == b</c>, if the function makes that comparison.</summary>
    public Term? FindEquality(Term a, Term b) => computed.GetValueOrDefault(
        a.Id < b.Id ? (Op.Eq, IrType.Bool, null, a, b, null) : (Op.Eq, IrType.Bool, null, b, a, null));

    /// <summary>Whether a loop's result is a value that does not depend on the loop, and shares its term.</summary>
    public bool IsGivenBack(Variable result) =>
        ExitValues(result.Definition!, result.Id - result.Definition!.Result.Id).Any(v => this[v] == this[result]);

    private static IEnumerable<Value> ExitValues(Instruction loop, int index) =>
        loop.Body.Instructions.Where(i => i.Op == Op.ExitUnless).Select(exit => exit.Operands[index + 1]);

    /// <summary>Whether a value is always just <paramref name="source"/>, handed on by branches and loops.</summary>
    private static bool IsHandedOn(Value value, Value source, int depth = MaxPassThrough)
    {
        if (value == source || depth == 0 || value.Definition is not { Op: Op.If or Op.Loop } owner)
        {
            return value == source;
        }

        int index = value is Variable result ? result.Id - owner.Result.Id : 0;
        return owner.Op == Op.If
            ? Array.TrueForAll(owner.Regions, branch => IsHandedOn(branch.Results[index], source, depth - 1))
            : Array.IndexOf(owner.Operands, source) is >= 0 and var slot
                && ExitValues(owner, index).Append(owner.Body.Results[slot])
                    .All(given => IsHandedOn(given, owner.Body.Parameters[slot], depth - 1));
    }

    private Term Of(Constant constant)
    {
        if (!constants.TryGetValue(constant, out var term))
        {
            constants[constant] = term = new Term(count++, constant.Type, null, [], 0) { Table = constant.Table };
            if (constant.Type is { Form: Form.Scalar, IsReference: false })
            {
                term.Range = Interval.Of(constant.Type, constant.Datum);
            }
        }

        return term;
    }

    private void Number(Region region, int depth)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, depth), state => Number(state.region, state.depth));
            return;
        }

        foreach (var instruction in region.Instructions)
        {
            if (instruction.Op == Op.Loop)
            {
                NumberState(instruction, depth + 1);
            }
            else if (instruction is { Op: Op.Map, Body.Parameters: [var item] })
            {
                variables[item.Id] = Unknown(item.Type, depth + 1);
            }

            foreach (var nested in instruction.Regions)
            {
                Number(nested, instruction.Op.IsLoop() ? depth + 1 : depth);
            }

            NumberResults(instruction, depth);
        }
    }

    private void NumberState(Instruction loop, int depth)
    {
        foreach (var (i, parameter) in loop.Body.Parameters.Index())
        {
            variables[parameter.Id] =
                IsHandedOn(loop.Body.Results[i], parameter) ? this[loop.Operands[i]] : Unknown(parameter.Type, depth);
        }
    }

    private void NumberResults(Instruction instruction, int depth)
    {
        Term? source = null;
        foreach (var (i, result) in instruction.Results.Index())
        {
            variables[result.Id] = instruction.Op switch
            {
                _ when result.Type.IsVector || (result.Type.IsFloat && !followsFloats) => Unknown(result.Type, depth),
                Op.If => Choice(
                    this[instruction.Operands[0]],
                    this[instruction.Then.Results[i]],
                    this[instruction.Else.Results[i]]),
                Op.Loop when ExitValues(instruction, i).Select(value => this[value]).Distinct().ToArray() is [var only]
                    && only.LoopDepth <= depth => only,
                Op.Load when instruction.Operands[0].Type.Form == Form.Slot => Unknown(result.Type, depth),
                var op when op.IsArithmetic() || op is Op.Fma or Op.Load or Op.Extract =>
                    Primitive(op, result.Type, Array.ConvertAll(instruction.Operands, operand => this[operand])),
                Op.Call or Op.CallHost or Op.Unbox when !instruction.Effects.HasFlag(Effects.CallsImpureHost) =>
                    Find(Op.Unbox, result.Type, [source ??= Application(instruction), Of(Constant.Of(i))]),
                _ => Unknown(result.Type, depth),
            };
        }
    }

    /// <summary>Stands for all the results of a pure call, which takes its arguments one at a time.</summary>
    private Term Application(Instruction call) => call.Operands.Aggregate(
        Find(call.Op, IrType.Object, [], call.Detail),
        (applied, argument) => Find(Op.Call, IrType.Object, [applied, this[argument]]));

    private Term Primitive(Op op, IrType type, Term[] operands) => (op, operands) switch
    {
        (Op.Select, [var condition, var a, var b]) => Choice(condition, a, b),
        (Op.And, [{ Type.IsBool: true } a, var b]) => Choice(a, b, Of(Constant.False)),
        (Op.Or, [{ Type.IsBool: true } a, var b]) => Choice(a, Of(Constant.True), b),
        (Op.Not, [{ Type.IsBool: true } a]) => Choice(a, Of(Constant.False), Of(Constant.True)),
        (Op.Ne, _) => Primitive(Op.Not, type, [Primitive(Op.Eq, type, operands)]),
        (Op.Xor, [{ Type.IsBool: true }, _]) => Primitive(Op.Ne, type, operands),
        (Op.Eq, [{ Type.IsBool: true } a, var b]) => Choice(a, b, Primitive(Op.Not, type, [b])),
        (_, [var a, var b]) when op.Describe().Commutes && a.Id > b.Id => Find(op, type, [b, a]),
        _ => Find(op, type, operands),
    };

    private Term Choice(Term condition, Term whenTrue, Term whenFalse) =>
        whenTrue == whenFalse ? whenTrue : Find(Op.Select, whenTrue.Type, [condition, whenTrue, whenFalse]);

    private Term Find(Op op, IrType type, Term[] operands, IDetail? detail = null)
    {
        var key = (op, type, detail, At(0), At(1), At(2));
        if (!computed.TryGetValue(key, out var term))
        {
            int depth = Math.Max(At(0)?.LoopDepth ?? 0, Math.Max(At(1)?.LoopDepth ?? 0, At(2)?.LoopDepth ?? 0));
            computed[key] = term = new Term(count++, type, op, operands, depth);
        }

        return term;

        Term? At(int i) => i < operands.Length ? operands[i] : null;
    }

    private Term Unknown(IrType type, int depth) => new(count++, type, null, [], depth);
}

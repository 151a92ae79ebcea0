using Winter.Interpretation;
using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// A builder that does not add what it can work out: it folds constants, applies <see cref="Algebra"/>, shares common
/// subexpressions, and knows the conditions under which it stands.
/// </summary>
internal sealed class SimplifyingBuilder : IrBuilder
{
    // Enough for any function of the maths library, at its slowest.
    private const int FoldingBudget = 20_000;

    private readonly HashSet<Instruction> available = new(ExpressionComparer.Instance);
    private readonly Stack<Instruction> availableOrder = [];
    private readonly Dictionary<Value, Constant> conditions = [];
    private readonly Stack<Value> conditionOrder = [];

    public override void Reserve(int count)
    {
        base.Reserve(count);
        available.EnsureCapacity(count);
        availableOrder.EnsureCapacity(count);
    }

    public override Value[] Add(Op op, Value[] operands, ReadOnlySpan<IrType> resultTypes, IDetail? detail = null)
    {
        operands = Normalize(op, operands);
        if (op is Op.Check or Op.ExitUnless)
        {
            if (!operands[0].Equals(Constant.True))
            {
                base.Add(op, operands, resultTypes, detail);
                Assume(operands[0], true);
            }

            return [];
        }

        if (resultTypes is [var type] && Algebra.Simplify(this, op, operands, type) is { } simpler)
        {
            return [Known(simpler)];
        }

        if (Fold(op, operands, resultTypes, detail) is { } folded)
        {
            return folded;
        }

        var expression = new Expression(op, operands, resultTypes, detail);
        if (available.GetAlternateLookup<Expression>().TryGetValue(expression, out var earlier))
        {
            return Array.ConvertAll(earlier.Results, Known);
        }

        var results = base.Add(op, operands, resultTypes, detail);
        if (results is [{ Definition: { IsShareable: true } added }, ..])
        {
            available.Add(added);
            availableOrder.Push(added);
        }

        return results;
    }

    public override Value[] If(Value condition, Func<Value[]> whenTrue, Func<Value[]> whenFalse)
    {
        switch (Known(condition))
        {
            case Constant { Datum.AsBool: var holds }:
                var taken = holds ? whenTrue : whenFalse;
                return DeepRecursion.IsStackLow ? DeepRecursion.OnFreshStack(taken, branch => branch()) : taken();
            case { Definition: { Op: Op.Not } not }:
                return If(not.Operands[0], whenFalse, whenTrue);
        }

        var then = BuildBranch(condition, true, whenTrue);
        var otherwise = BuildBranch(condition, false, whenFalse);
        var results = Append(Op.If, [condition], TypesOf(then.Results), [then, otherwise], null);

        // A varray's length must stay beside its buffers, where CopyElision looks for it, and not become a minimum.
        bool mayHoldLengths = Array.Exists(results, BufferFlow.IsBuffer);
        for (int i = 0; i < results.Length; i++)
        {
            var (first, second) = (then.Results[i], otherwise.Results[i]);
            if (!mayHoldLengths || first.Type != IrType.I32 || first.Equals(second))
            {
                results[i] = Algebra.Choice(this, condition, first, second) ?? results[i];
            }
        }

        return results;
    }

    protected override Region BuildRegion(ReadOnlySpan<IrType> parameterTypes, Func<Value[], Value[]> body)
    {
        var (expressions, facts) = (availableOrder.Count, conditionOrder.Count);
        var region = base.BuildRegion(parameterTypes, body);
        while (availableOrder.Count > expressions)
        {
            available.Remove(availableOrder.Pop());
        }

        while (conditionOrder.Count > facts)
        {
            conditions.Remove(conditionOrder.Pop());
        }

        return region;
    }

    private static Value[]? Fold(
        Op op, Value[] operands, ReadOnlySpan<IrType> resultTypes, IDetail? detail) => op switch
        {
            Op.Unbox when operands[0].Definition is { Op: Op.Box, Operands: var contents } =>
                resultTypes.SequenceEqual(TypesOf(contents)) ? [.. contents] : null,
            Op.Unbox when operands[0] is Constant { Datum.Reference: InterpretedBox box } =>
                resultTypes.SequenceEqual(box.Types)
                    ? [.. box.Types.Zip(box.Contents, (type, datum) => new Constant(type, datum))]
                    : null,
            Op.Call or Op.CallHost when IsFoldable(detail) && operands.All(operand => operand is Constant) =>
                FoldCall(op, operands, [.. resultTypes], detail),
            _ => null,
        };

    private static bool IsFoldable(IDetail? callee) =>
        callee is IrFunction { Inlining: Inlining.Shared or Inlining.SharedNever } or HostFunction { IsPure: true };

    /// <summary>Gives null for a call that faults, which stays, to fault when and if it is run.</summary>
    private static Value[]? FoldCall(Op op, Value[] operands, IrType[] resultTypes, IDetail? callee)
    {
        if (resultTypes.Any(type => type.IsReference))
        {
            return null;
        }

        var call = new IrFunction("folded", default, TypesOf(operands), resultTypes);
        var builder = new IrBuilder();
        builder.Define(call, parameters => builder.Add(op, parameters, resultTypes, callee));
        var arguments = Array.ConvertAll(operands, operand => ((Constant)operand).Datum);
        return !call.Summary.Effects.HasFlag(Effects.Ordered)
            && Interpreter.TryEvaluate(call, arguments, FoldingBudget, out var results)
            ? [.. resultTypes.Zip(results, (type, datum) => new Constant(type, datum))]
            : null;
    }

    private Region BuildBranch(Value condition, bool holds, Func<Value[]> body) => BuildRegion([], _ =>
    {
        Assume(condition, holds);
        return body();
    });

    private void Assume(Value condition, bool holds)
    {
        if (condition is Variable && conditions.TryAdd(condition, Constant.Of(holds)))
        {
            conditionOrder.Push(condition);
            if (condition.Definition is { Op: Op.Not } not)
            {
                Assume(not.Operands[0], !holds);
            }
        }
    }

    private Value Known(Value value) =>
        value.Type.IsBool && conditions.TryGetValue(value, out var known) ? known : value;

    /// <summary>
    /// Puts known conditions in, and gives the operands of a commuting primitive one order, constants last.
    /// </summary>
    private Value[] Normalize(Op op, Value[] operands)
    {
        bool hasCondition = Array.Exists(operands, operand => operand.Type.IsBool);
        operands = hasCondition ? Array.ConvertAll(operands, Known) : operands;
        return op.Describe().Commutes && Rank(operands[0]) > Rank(operands[1]) ? [operands[1], operands[0]] : operands;

        static int Rank(Value value) => value is Variable variable ? variable.Id : int.MaxValue;
    }
}

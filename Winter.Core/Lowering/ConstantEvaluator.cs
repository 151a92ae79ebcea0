using Winter.Interpretation;
using Winter.Ir;
using Winter.Passes;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>What came of computing a value at compile time.</summary>
/// <param name="Literal">The value, if it was computed and is a bool, a number, a char or a member of an enum.</param>
/// <param name="Fault">What stopped the computation, if anything did. It has a reason and a span.</param>
internal readonly record struct Evaluation(BoundLiteral? Literal, WinterRuntimeException? Fault)
{
    /// <summary>Whether the computation was cut short, rather than wrong.</summary>
    public bool IsOverBudget =>
        Fault?.Kind is FaultKind.StepLimit or FaultKind.AllocationLimit or FaultKind.StackOverflow;
}

/// <summary>
/// A named constant's value. It has no leaves if it holds a box or a closure, which no IR constant can.
/// </summary>
internal sealed record ComputedConstant(Value[]? Leaves);

/// <summary>
/// Computes values at compile time. All that an expression reaches must be bound, free of errors and pure.
/// </summary>
internal static class ConstantEvaluator
{
    /// <summary>Computes an expression that has no free locals.</summary>
    public static Evaluation Evaluate(BoundExpression closed, long steps, long bytes) =>
        Evaluate(new ConstantSymbol("constant", closed, closed.Span), steps, bytes);

    /// <summary>Computes a named constant, and keeps its value for the code that uses it.</summary>
    public static Evaluation Evaluate(ConstantSymbol constant, long steps, long bytes)
    {
        var function = Lowerer.Lower(constant, VectorLayout.Split);
        Datum[] results;
        try
        {
            var limits = new InterpreterLimits { Steps = steps, Bytes = bytes, RefusesImpureCalls = true };
            results = Interpreter.Run(UpdatesArrays(function) ? InPlace(function) : function, [], limits);
        }
        catch (WinterRuntimeException fault)
        {
            return new Evaluation(null, fault);
        }

        Value[] leaves = [.. function.ResultTypes.Zip(results, (type, datum) => new Constant(type, datum))];
        bool areConstants = function.ResultTypes.Zip(results).All(leaf => CanBeConstant(leaf.First, leaf.Second));
        LoweredSymbol.Of(constant).Value = new ComputedConstant(areConstants ? leaves : null);
        bool isScalar = TypeLayout.Of(constant.Type) is AtomLayout { HasReferences: false };
        return new Evaluation(
            isScalar ? new BoundLiteral(constant.Type, results[0].AsInt64, constant.Value.Span) : null, null);
    }

    /// <summary>The leaves of a constant, or null if it has to be evaluated where it is used.</summary>
    public static Value[]? LeavesOf(ConstantSymbol constant)
    {
        // A host's constants are made of literals, and come here without having been through the binder.
        var lowered = LoweredSymbol.Of(constant);
        if (lowered.Value is null && constant.IsComputed)
        {
            Evaluate(constant, long.MaxValue, long.MaxValue);
        }

        return lowered.Value?.Leaves;
    }

    private static bool UpdatesArrays(IrFunction function) =>
        function.Body.Contains(Op.Loop, Op.Call)
            && CallGraph.Reachable(function).Any(reached => reached.Body.Contains(Op.Copy));

    // Filling a table one update at a time would take quadratic time if each were a copy.
    private static IrFunction InPlace(IrFunction function) => Pipeline.For(Target.Scalar, Metering.Steps).Run(function);

    private static bool CanBeConstant(IrType type, Datum datum)
    {
        if (type.Form != Form.Buffer)
        {
            return datum.Reference is null;
        }

        // Rows may be shared many times over, so each is looked at once.
        var seen = new HashSet<object>(ReferenceEqualityComparer.Instance);
        var pending = new Stack<object?>([datum.Reference]);
        while (pending.TryPop(out object? reference))
        {
            if (reference is not (null or Array))
            {
                return false;
            }

            if (reference is object?[] rows && seen.Add(rows))
            {
                Array.ForEach(rows, pending.Push);
            }
        }

        return true;
    }
}

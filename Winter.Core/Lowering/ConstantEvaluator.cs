using Winter.Interpretation;
using Winter.Ir;
using Winter.Passes;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>What came of computing a value at compile time.</summary>
/// <param name="Literal">The value, if it was computed and is a bool, a number, a char or a member of an enum.</param>
/// <param name="Fault">What stopped the computation, if anything did. It has a reason and a span.</param>
/// <param name="Steps">How many steps it took.</param>
/// <param name="Bytes">How many bytes it allocated.</param>
internal readonly record struct Evaluation(BoundLiteral? Literal, WinterRuntimeException? Fault, long Steps, long Bytes)
{
    /// <summary>Whether the computation was cut short, rather than wrong.</summary>
    public bool IsOverBudget =>
        Fault?.Kind is FaultKind.StepLimit or FaultKind.AllocationLimit or FaultKind.StackOverflow;
}

/// <summary>
/// Computes values at compile time. All that an expression reaches must be bound, free of errors and pure.
/// </summary>
internal static class ConstantEvaluator
{
    private static readonly object UpdatesKey = new();

    /// <summary>Computes an expression that has no free locals.</summary>
    public static Evaluation Evaluate(BoundExpression closed, long steps, long bytes) =>
        Evaluate(new ConstantSymbol("constant", closed, closed.Span), steps, bytes);

    /// <summary>Computes a named constant, and keeps its value for the code that uses it.</summary>
    public static Evaluation Evaluate(ConstantSymbol constant, long steps, long bytes)
    {
        var function = Lowerer.Lower(constant, VectorLayout.Split);
        var code = UpdatesArrays(function) ? InPlace(function) : function;
        var interpreter = new Interpreter(new() { Steps = steps, Bytes = bytes, RefusesImpureCalls = true });
        Datum[] results;
        try
        {
            results = interpreter.Call(code, []);
        }
        catch (WinterRuntimeException fault)
        {
            return new Evaluation(null, fault, interpreter.StepsTaken, interpreter.BytesAllocated);
        }

        Dictionary<IrFunction, IrFunction>? originals = null;
        var lowered = LoweredSymbol.Of(constant);
        lowered.Value = ComputedConstant.Of(
            function.ResultTypes,
            results,
            ran => code == function ? ran : (originals ??= ClosuresInPlace(function)).GetValueOrDefault(ran));
        lowered.IsEvaluated = true;
        bool isScalar = TypeLayout.Of(constant.Type) is AtomLayout { HasReferences: false };
        var literal = isScalar ? new BoundLiteral(constant.Type, results[0].AsInt64, constant.Value.Span) : null;
        return new Evaluation(literal, null, interpreter.StepsTaken, interpreter.BytesAllocated);
    }

    /// <summary>The value of a constant, or null if it has to be evaluated where it is used.</summary>
    public static ComputedConstant? ValueOf(ConstantSymbol constant)
    {
        // A host's constants are made of literals, and come here without having been through the binder.
        var lowered = LoweredSymbol.Of(constant);
        if (!lowered.IsEvaluated && constant.IsComputed)
        {
            Evaluate(constant, long.MaxValue, long.MaxValue);
        }

        return lowered.Value;
    }

    /// <summary>The answer is kept on each function, or every link of a long chain would search all below it.</summary>
    private static bool UpdatesArrays(IrFunction function)
    {
        if (!function.Body.Contains(Op.Loop, Op.Map, Op.Call))
        {
            return false;
        }

        foreach (var component in CallGraph.Components(function, reached => Known(reached) is not null))
        {
            bool updates = component.Exists(member =>
                member.Body.Contains(Op.Copy) || CallGraph.Callees(member).Any(callee => Known(callee) == true));
            component.ForEach(member => member.AddDerived<object>(UpdatesKey, updates));
        }

        return Known(function) == true;

        static bool? Known(IrFunction function) => (bool?)function.FindDerived<object>(UpdatesKey);
    }

    // Filling a table one update at a time would take quadratic time if each were a copy.
    private static IrFunction InPlace(IrFunction function) => Pipeline.For(Target.Scalar, Metering.Steps).Run(function);

    private static Dictionary<IrFunction, IrFunction> ClosuresInPlace(IrFunction function) => CallGraph
        .Reachable(function)
        .SelectMany(reached => reached.Body.Descendants())
        .Where(instruction => instruction.Op == Op.Closure)
        .Select(closure => closure.Callee)
        .DistinctBy(InPlace)
        .ToDictionary(InPlace);
}

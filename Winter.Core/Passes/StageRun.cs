using Winter.Ir;

namespace Winter.Passes;

/// <summary>One application of a stage, on one thread.</summary>
internal sealed class StageRun(Stage stage)
{
    /// <summary>How many instructions the passes may copy, however small the program. Few programs come near.</summary>
    private const int FirstAllowance = 1 << 17;

    /// <summary>What each instruction of the program adds to that. It is more than a tiny callee takes.</summary>
    private const int AllowancePerInstruction = 16;

    private readonly Dictionary<IrFunction, IrFunction> transformed = [];
    private long allowance = FirstAllowance;

    /// <summary>The specialised callees so far. They refer to their callers' lambdas, so they are not shared.</summary>
    public Dictionary<Specialization, IrFunction> Specializations { get; } = [];

    public Unwinding Unwinding => field ??= new Unwinding(this);

    /// <summary>The declaration that the passes now running will define.</summary>
    public IrFunction? Current { get; private set; }

    /// <summary>Whether that function is one of several that call one another.</summary>
    public bool IsOnCycle => Current?.KnownSummary is { IsRecursive: true };

    /// <summary>What stands for a callee after this stage. Within a cycle of calls it may not be defined yet.</summary>
    public IrFunction Resolve(IrFunction callee) =>
        transformed.GetValueOrDefault(callee) ?? stage.ResultFor(callee) ?? callee;

    /// <summary>
    /// Asks leave to copy a function. One allowance for the whole run keeps its time linear in the size of the
    /// program, although closures can unfold exponentially, and a chain of calls quadratically.
    /// </summary>
    public bool TryCopy(IrFunction function)
    {
        if (allowance <= function.Body.Size)
        {
            return false;
        }

        allowance -= function.Body.Size + 1;
        return true;
    }

    /// <summary>Defines a function as what the passes make of <paramref name="source"/>.</summary>
    public void Define(IrFunction declaration, IrFunction source)
    {
        var outer = Current;
        Current = declaration;
        var result = stage.ApplyPasses(source, this);
        declaration.Define(result.Body, result.VariableCount);
        Current = outer;
    }

    public IrFunction Transform(IrFunction root)
    {
        foreach (var component in CallGraph.Components(root, function => stage.ResultFor(function) is not null))
        {
            foreach (var function in component)
            {
                Declare(function, isOnCycle: component.Count > 1);
            }

            foreach (var function in component)
            {
                Define(transformed[function], function);
            }

            // Another thread may see a function only once all those in its cycle are defined.
            foreach (var function in component)
            {
                function.AddDerived(stage, transformed[function]);
            }
        }

        return transformed[root];
    }

    private void Declare(IrFunction function, bool isOnCycle)
    {
        allowance += (long)AllowancePerInstruction * function.Body.Size;
        transformed[function] = function.Redeclare();

        // Passes ask for summaries while the cycle is only partly defined, and so could not be seen to be one.
        transformed[function].KnownSummary = isOnCycle ? CallSummary.Unknown : null;
    }
}

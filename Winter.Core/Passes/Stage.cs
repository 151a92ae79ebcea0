using Winter.Ir;

namespace Winter.Passes;

/// <summary>A list of passes that is applied to a function and to all that it calls, callees first.</summary>
internal sealed class Stage(Pass[] passes)
{
    public IrFunction Run(IrFunction root) => ResultFor(root) ?? new StageRun(this).Transform(root);

    public IrFunction? ResultFor(IrFunction function) => function.FindDerived<IrFunction>(this);

    public IrFunction ApplyPasses(IrFunction function, StageRun run)
    {
        Verify(function, "lowering");
        foreach (var pass in passes)
        {
            function = pass.Run(function, run);
            Verify(function, pass.Name);
        }

        return function;
    }

    private static void Verify(IrFunction function, string after)
    {
        if (Pipeline.Verifies)
        {
            IrVerifier.Verify(function, after);
        }
    }
}

/// <summary>One application of a stage, on one thread.</summary>
internal sealed class StageRun(Stage stage)
{
    private readonly Dictionary<IrFunction, IrFunction> transformed = [];

    /// <summary>The specialised copies of callees made so far. They are not shared, since they refer to their callers' lambdas.</summary>
    public Dictionary<Specialization, IrFunction> Specializations { get; } = [];

    /// <summary>The declaration that the passes now running will define.</summary>
    public IrFunction? Current { get; private set; }

    /// <summary>What stands for a callee after this stage. Within a cycle of calls it may not be defined yet.</summary>
    public IrFunction Resolve(IrFunction callee) => transformed.GetValueOrDefault(callee) ?? stage.ResultFor(callee) ?? callee;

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
            component.ForEach(function => transformed[function] = function.Redeclare());
            component.ForEach(function => Define(transformed[function], function));

            // Another thread may see a function only once all those in its cycle are defined.
            component.ForEach(function => function.AddDerived(stage, transformed[function]));
        }

        return transformed[root];
    }
}

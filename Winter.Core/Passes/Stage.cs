using Winter.Ir;

namespace Winter.Passes;

/// <summary>A list of passes that is applied to a function and to all that it calls, callees first.</summary>
internal sealed class Stage(Pass[] passes, PassObserver? observer)
{
    public IrFunction Run(IrFunction root) => ResultFor(root) ?? new StageRun(this).Transform(root);

    public IrFunction? ResultFor(IrFunction function) => function.FindDerived<IrFunction>(this);

    public IrFunction ApplyPasses(IrFunction function, StageRun run)
    {
        Verify(function, "lowering");
        foreach (var pass in passes)
        {
            var before = function;
            function = pass.Run(before, run);
            Verify(function, pass.Name);
            observer?.Invoke(pass.Name, before, function);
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

using Winter.Ir;

namespace Winter.Passes;

/// <summary>A named transformation of one function. With nothing to do, it may give back the very function.</summary>
internal sealed record Pass(string Name, Func<IrFunction, StageRun, IrFunction> Run)
{
    public Pass(string name, Func<IrFunction, IrFunction> run) : this(name, (function, _) => run(function))
    {
    }
}

/// <summary>Is shown each function as a pass found it and as it left it.</summary>
internal delegate void PassObserver(string pass, IrFunction before, IrFunction after);

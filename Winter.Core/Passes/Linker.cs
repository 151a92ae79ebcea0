using Winter.Ir;

namespace Winter.Passes;

/// <summary>Points calls and closures at what their callees have become in this stage.</summary>
internal sealed class Linker(IrFunction source, StageRun run) : Rewriter(source, new IrBuilder())
{
    public static IrFunction Run(IrFunction function, StageRun run) =>
        function.Body.Contains(Op.Call, Op.Closure) ? new Linker(function, run).Run() : function;

    protected override Value[] Rewrite(Instruction instruction) => instruction.Detail is IrFunction callee
        ? CopyWith(instruction, run.Resolve(callee))
        : base.Rewrite(instruction);
}

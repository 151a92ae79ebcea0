namespace Winter.Ir;

/// <summary>Turns maps into loops that fill new buffers. That is all that a back end sees of them.</summary>
internal sealed class MapExpansion(IrFunction source, IrBuilder builder, Func<Instruction, bool> isChosen)
    : Rewriter(source, builder)
{
    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Map) ? new MapExpansion(function, new IrBuilder(), _ => true).Run() : function;

    protected override Value[] Rewrite(Instruction instruction) =>
        instruction.Op == Op.Map && isChosen(instruction) ? Expand(instruction) : base.Rewrite(instruction);
}

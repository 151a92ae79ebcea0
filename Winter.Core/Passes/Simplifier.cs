using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Copies a function through a <see cref="SimplifyingBuilder"/>, and takes what never changes out of loops' states.
/// </summary>
internal class Simplifier(IrFunction source, IrBuilder builder) : Rewriter(source, builder)
{
    /// <summary>
    /// Simplifies, and drops what that leaves unused. Passes that uncover work for the builder end with this.
    /// </summary>
    public static IrFunction Run(IrFunction function) =>
        DeadCode.Run(new Simplifier(function, new SimplifyingBuilder()).Run());

    protected override Value[] Rewrite(Instruction instruction) =>
        instruction.Op == Op.Loop ? RewriteLoop(instruction) : base.Rewrite(instruction);

    private Value[] RewriteLoop(Instruction instruction)
    {
        var (initial, body) = (Map(instruction.Operands), instruction.Body);
        return Builder.Loop(initial, IrBuilder.TypesOf(instruction.Results), state =>
        {
            for (int i = 0; i < state.Length; i++)
            {
                if (body.Results[i] == body.Parameters[i] || body.Results[i].Equals(instruction.Operands[i]))
                {
                    state[i] = initial[i];
                }
            }

            return CopyRegion(body, state);
        });
    }
}

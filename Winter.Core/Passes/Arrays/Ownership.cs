using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Finds the buffers that were made in this function or given up to it, and that nothing else refers to. It supposes
/// that all are, and strikes out those that a shared one can flow into.
/// </summary>
internal sealed class Ownership
{
    private readonly HashSet<Variable> shared = [];

    /// <param name="function">The function.</param>
    /// <param name="flow">Where its buffers go.</param>
    /// <param name="isCopiedIn">Whether a loop's first state would be copied, should it be shared.</param>
    public Ownership(IrFunction function, BufferFlow flow, Func<Handover, bool> isCopiedIn)
    {
        var kept = flow.Handovers.Where(handover => !(handover.IsEntry && isCopiedIn(handover))).ToList();
        var onward = kept.ToLookup(handover => handover.Source, handover => handover.Target);
        var foreign = function.Body.Descendants()
            .Where(instruction => instruction.Op is not (Op.New or Op.Copy or Op.Store or Op.Blit or Op.If or Op.Loop))
            .SelectMany(instruction => instruction.Results)
            .Concat(function.Body.Parameters.Take(function.FirstOwnedParameter ?? int.MaxValue))
            .Where(BufferFlow.IsBuffer);
        var pending = new Stack<Variable>(
        [
            .. foreign,
            .. flow.Aliased,
            .. flow.Handovers.Where(handover => !handover.IsMove).Select(alias => alias.Source).OfType<Variable>(),
            .. kept.Where(handover => !handover.IsMove).Select(handover => handover.Target),
        ]);
        while (pending.TryPop(out var buffer))
        {
            if (shared.Add(buffer))
            {
                foreach (var target in onward[buffer])
                {
                    pending.Push(target);
                }
            }
        }
    }

    public bool Owns(Value buffer) => buffer is Variable variable && !shared.Contains(variable);

    /// <summary>Whether the receiver of a buffer is then the only one to have it.</summary>
    public bool Transfers(Handover handover) => handover.IsMove && Owns(handover.Source);
}

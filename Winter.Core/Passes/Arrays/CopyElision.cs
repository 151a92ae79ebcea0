using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Drops the copy of a buffer that nothing else can see, so that <c>update</c> works in place. A loop that updates a
/// shared buffer copies it once, beforehand. Nothing may move a load after this pass.
/// </summary>
internal sealed class CopyElision : Rewriter
{
    private readonly BufferFlow flow;
    private readonly ILookup<Variable, Handover> incoming;
    private readonly HashSet<Instruction> elided;

    /// <summary>
    /// For the state of a loop that is to be copied beforehand, a copy to model that on, and the length.
    /// </summary>
    private readonly Dictionary<Variable, (Instruction Model, Value Length)> copiedAhead;

    private CopyElision(IrFunction source) : base(source, new IrBuilder())
    {
        flow = new BufferFlow(source);
        incoming = flow.Handovers.ToLookup(handover => handover.Target);
        var candidates = source.Body.Descendants().Where(flow.IsLastUse).ToList();
        var possible = TraceToLoops(candidates);
        var ownership = new Ownership(source, flow, entry => possible.ContainsKey(entry.Target));
        elided = [.. candidates.Where(copy => ownership.Owns(copy.Operands[0]))];

        var needed = Upstream(elided.Select(copy => (Variable)copy.Operands[0]), ownership);
        copiedAhead = flow.Handovers
            .Where(handover => handover.IsEntry && needed.Contains(handover.Target) && !ownership.Transfers(handover))
            .ToDictionary(entry => entry.Target, entry => possible[entry.Target]);
    }

    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.Copy) && new CopyElision(function) is { elided.Count: > 0 } pass
            ? pass.Run()
            : function;

    protected override Value[] Rewrite(Instruction instruction)
    {
        if (elided.Contains(instruction))
        {
            return [Map(instruction.Operands[0])];
        }

        if (instruction.Op != Op.Loop)
        {
            return base.Rewrite(instruction);
        }

        var initial = Map(instruction.Operands);
        for (int i = 0; i < initial.Length; i++)
        {
            if (copiedAhead.TryGetValue(instruction.Body.Parameters[i], out var copy))
            {
                Builder.Span = copy.Model.Span;
                initial[i] =
                    Builder.Add(Op.Copy, [initial[i], Map(copy.Length)], [initial[i].Type], copy.Model.Detail)[0];
            }
        }

        Builder.Span = instruction.Span;
        return Builder.Loop(
            initial, IrBuilder.TypesOf(instruction.Results), state => CopyRegion(instruction.Body, state));
    }

    /// <summary>
    /// Follows the sources of copies back to the loops that carry them, and finds the length that each has before its
    /// loop. A varray's length is handed on beside its buffers, or else is the same wherever they go. A select
    /// chooses the two apart, so the trail ends there.
    /// </summary>
    private Dictionary<Variable, (Instruction Model, Value Length)> TraceToLoops(List<Instruction> copies)
    {
        var found = new Dictionary<Variable, (Instruction, Value)>();
        var seen = new HashSet<Value>();
        var pending = new Stack<(Value Buffer, Value Length, Instruction Model)>(
            copies.Select(c => (c.Operands[0], c.Operands[1], c)));
        while (pending.TryPop(out var top))
        {
            foreach (var handover in top.Buffer is Variable buffer && seen.Add(buffer) ? incoming[buffer] : [])
            {
                int place = Array.IndexOf<Value>(handover.Targets, top.Length);
                if (handover.Owner.Op == Op.Select || (place < 0 && !IsKnownBefore(top.Length, handover.Owner)))
                {
                    continue;
                }

                var length = place < 0 ? top.Length : handover.Sources[place];
                pending.Push((handover.Source, length, top.Model));
                if (handover.IsEntry)
                {
                    found[handover.Target] = (top.Model, length);
                }
            }
        }

        return found;
    }

    /// <summary>
    /// Whether a length that is in scope inside or after an instruction is so before it too. Variables are numbered in
    /// the order in which they are built, and those of a loop start with its state.
    /// </summary>
    private static bool IsKnownBefore(Value length, Instruction owner) => length is not Variable variable
        || variable.Id < (owner.Op == Op.Loop && owner.Body.Parameters is [var first, ..] ? first : owner.Result).Id;

    /// <summary>The buffers that are handed on, uncopied, to become these; themselves included.</summary>
    private HashSet<Variable> Upstream(IEnumerable<Variable> buffers, Ownership ownership)
    {
        var found = new HashSet<Variable>();
        var pending = new Stack<Variable>(buffers);
        while (pending.TryPop(out var buffer))
        {
            foreach (var handover in found.Add(buffer) ? incoming[buffer] : [])
            {
                if (ownership.Transfers(handover) && handover.Source is Variable source)
                {
                    pending.Push(source);
                }
            }
        }

        return found;
    }
}

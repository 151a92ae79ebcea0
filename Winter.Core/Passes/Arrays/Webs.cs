using Winter.Ir;

namespace Winter.Passes;

/// <summary>Finds the webs of buffers that have a constant length and never leave the function.</summary>
internal static class Webs
{
    public static IEnumerable<Web> FindLocal(IrFunction function, BufferFlow flow, bool includesTables)
    {
        var incoming = flow.Handovers.ToLookup(handover => handover.Target, handover => handover.Source);
        var changes = function.Body.Descendants().Where(i => i.Op is Op.New or Op.Copy or Op.Store or Op.Blit).ToList();
        var candidates = changes.Select(change => change.Result).Concat(incoming.Select(group => group.Key)).ToList();
        var unassigned = candidates.ToHashSet();
        var neighbours = changes.Where(change => change.Op is Op.Store or Op.Blit)
            .Select(change => (Source: change.Operands[0], Target: change.Result))
            .Concat(flow.Handovers.Select(handover => (handover.Source, handover.Target)))
            .SelectMany(link => new (Value From, Value To)[] { link, (link.Target, link.Source) })
            .ToLookup(link => link.From, link => link.To);

        foreach (var first in candidates.Where(unassigned.Remove))
        {
            List<Variable> members = [first];
            for (int i = 0; i < members.Count; i++)
            {
                members.AddRange(neighbours[members[i]].OfType<Variable>().Where(unassigned.Remove));
            }

            var made = members.Select(member => member.Definition).OfType<Instruction>()
                .Where(i => i.Op is Op.New or Op.Copy).ToList();
            if (first.Type.Kind != Kind.Object && (includesTables || made.Count > 0)
                && !members.Exists(flow.Escaping.Contains)
                && LengthOf(made, members.SelectMany(member => neighbours[member]).Except(members)) is { } length)
            {
                yield return new Web(members, length);
            }
        }
    }

    /// <summary>
    /// The longest of the buffers that are made, and of those that come from outside to be copied in.
    /// </summary>
    private static int? LengthOf(List<Instruction> made, IEnumerable<Value> outsiders)
    {
        var lengths = made.Select(i => i.Operands[^1] is Constant length ? (int?)length.Datum.Bits : null).ToList();
        int? fixedLength = made.FindIndex(i => i.Detail is FixedColumn) is >= 0 and var column ? lengths[column] : null;
        lengths.AddRange(
            outsiders.Select(outsider => outsider is Constant table ? table.Table?.Length ?? 0 : fixedLength));
        return lengths.TrueForAll(length => length >= 0) ? lengths.Max() : null;
    }
}

using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Lets a load fetch, along with its own elements, those just after them that later loads in its region want: the
/// other channels of a pixel, or the far end of an interpolation.
/// </summary>
internal sealed class Neighbours(IlWriter il, Region body)
{
    private const int MaxTerms = 8;

    private readonly Dictionary<Instruction, (List<Instruction> Alike, int Offset)> places = FindPlaces(body);
    private readonly Dictionary<Instruction, Code[]> fetched = [];

    /// <summary>
    /// The later loads whose indices exceed this one's by a constant from 1 to <paramref name="reach"/>.
    /// </summary>
    public (Instruction Load, int Distance)[] After(Instruction load, int reach)
    {
        var (alike, offset) = places[load];
        var later = alike.Skip(alike.IndexOf(load) + 1).Where(other => !fetched.ContainsKey(other))
            .Select(other => (Load: other, Distance: places[other].Offset - offset));
        return [.. later.Where(other => other.Distance > 0 && other.Distance <= reach)];
    }

    /// <summary>Holds a later load's result in locals outside the pool, which would take them back too soon.</summary>
    public void Keep(Instruction load, Code[] parts) => fetched[load] = Array.ConvertAll<Code, Code>(parts, part =>
    {
        var kept = new Local(il.Generator.DeclareLocal(part.Type));
        il.Assign(kept, part);
        return kept;
    });

    /// <summary>The result of a load, if an earlier one has fetched it.</summary>
    public Code[]? Fetched(Instruction load) => fetched.GetValueOrDefault(load);

    /// <summary>Groups the loads of each region by their buffers and the variables that their indices add up.</summary>
    private static Dictionary<Instruction, (List<Instruction>, int)> FindPlaces(Region body)
    {
        var places = new Dictionary<Instruction, (List<Instruction>, int)>();
        foreach (var region in body.Descendants().SelectMany(instruction => instruction.Regions).Append(body))
        {
            var groups = new Dictionary<(Value Buffer, string Variables), List<Instruction>>();
            foreach (var load in region.Instructions.Where(instruction => instruction.Op == Op.Load))
            {
                var terms = TermsOf(load.Operands[1]);
                var key =
                    (load.Operands[0], string.Join(',', terms.OfType<Variable>().Select(term => term.Id).Order()));
                groups.TryAdd(key, []);
                groups[key].Add(load);
                places[load] = (groups[key], (int)terms.OfType<Constant>().Sum(term => term.Datum.AsInt64));
            }
        }

        return places;
    }

    private static List<Value> TermsOf(Value index)
    {
        List<Value> terms = [index];
        while (terms.Count < MaxTerms && terms.Find(term => term.Definition?.Op == Op.Add) is { } sum)
        {
            terms.Remove(sum);
            terms.AddRange(sum.Definition!.Operands);
        }

        return terms;
    }
}

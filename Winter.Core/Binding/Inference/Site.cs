using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The outcomes of one <see cref="TypeVariable"/> in each <i>setting</i>: the types of the outer locals that its code
/// mentions. Each enclosing loop whose state it reads doubles the settings. So past the first few, it is bound only
/// where a setting has something new, and is otherwise predicted to do as it did in those most like it.
/// </summary>
internal sealed class Site(string[] names)
{
    /// <summary>Two types for each of five enclosing loops.</summary>
    private const int AlwaysBound = 32;

    /// <summary>How many more settings are bound, for each local, because those most like them disagree.</summary>
    private const int DoubtsPerLocal = 8;

    private readonly Dictionary<TupleType, Setting> settings = [];
    private readonly Dictionary<TypeSymbol, List<Precedent>> precedents = [];
    private int doubts;

    /// <summary>The outer names that the code mentions.</summary>
    public string[] Names { get; } = names;

    public Setting SettingOf(LocalSymbol[] free)
    {
        var types = Array.ConvertAll(free, local => local.Type);
        var key = new TupleType(types);
        return settings.GetValueOrDefault(key) ?? (settings[key] = new Setting(this, types));
    }

    public sealed class Setting(Site site, TypeSymbol[] types)
    {
        private readonly TypeSymbol[] types = types;
        private readonly Dictionary<TypeSymbol, Outcome> outcomes = [];

        /// <summary>The number of locals of each type.</summary>
        private Dictionary<TypeSymbol, int> Census => field ??= new(types.CountBy(type => type));

        /// <summary>What the code makes of a type, or null if it must be bound to find that out.</summary>
        public Outcome? Recall(TypeSymbol type) => outcomes.GetValueOrDefault(type)
            ?? (site.precedents.GetValueOrDefault(type) is { Count: >= AlwaysBound } known ? Predict(known) : null);

        public void Record(TypeSymbol type, Outcome outcome)
        {
            outcomes[type] = outcome;
            site.precedents.TryAdd(type, []);
            site.precedents[type].Add(new Precedent(this, outcome));
        }

        /// <summary>
        /// Only settings with the same census count, and the outcome is that of the nearest. What is demanded of a
        /// local is told by its <i>witness</i>, the nearest in which that local has the same type.
        /// </summary>
        private Outcome? Predict(List<Precedent> known)
        {
            var nearest = known.FindAll(other => HasCensusOf(other.Setting)).OrderBy(DistanceTo).ToList();
            var witnesses = types.Select((own, i) => nearest.Find(other => other.Setting.types[i] == own)).ToList();
            if (nearest is not [{ Outcome: var likely }, ..] || witnesses.Contains(null)
                || (witnesses.Exists(witness => !witness!.Outcome.AgreesWith(likely))
                    && site.doubts++ < DoubtsPerLocal * types.Length))
            {
                return null;
            }

            var demands = witnesses.SelectMany((witness, i) => witness!.Outcome.Demands.Where(made => made.Local == i));
            return likely with { Demands = [.. demands], IsPredicted = true };
        }

        private bool HasCensusOf(Setting other)
        {
            foreach (var (type, count) in Census)
            {
                if (other.Census.GetValueOrDefault(type) != count)
                {
                    return false;
                }
            }

            return types.Length == other.types.Length;
        }

        private int DistanceTo(Precedent other)
        {
            int distance = 0;
            for (int i = 0; i < types.Length; i++)
            {
                distance += types[i] == other.Setting.types[i] ? 0 : 1;
            }

            return distance;
        }
    }

    private sealed record Precedent(Setting Setting, Outcome Outcome);
}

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

    /// <summary>A doubt is reason to bind it again until its settings have had so many locals in all.</summary>
    private const int LocalsBoundInDoubt = 8192;

    private readonly Dictionary<TypeSymbol, History> histories = [];

    /// <summary>The outer names that the code mentions.</summary>
    public string[] Names { get; } = names;

    /// <summary>What the code makes of a type in a setting, or null if it must be bound to find that out.</summary>
    public Outcome? Recall(TupleType setting, TypeSymbol type) => histories.GetValueOrDefault(type)?.Recall(setting);

    public void Record(TupleType setting, TypeSymbol type, Outcome outcome) =>
        (histories.GetValueOrDefault(type) ?? (histories[type] = new())).Outcomes[setting] = outcome;

    /// <summary>The settings in which the code has been bound with one type for the variable.</summary>
    private sealed class History
    {
        private Precedents? precedents;

        public OrderedDictionary<TupleType, Outcome> Outcomes { get; } = [];

        public Outcome? Recall(TupleType setting)
        {
            if (Outcomes.TryGetValue(setting, out var outcome) || Outcomes.Count < AlwaysBound)
            {
                return outcome;
            }

            for (precedents ??= new(); precedents.Count < Outcomes.Count;)
            {
                var (known, found) = Outcomes.GetAt(precedents.Count);
                precedents.Add([.. known.Elements], found);
            }

            bool heedsDoubts = Outcomes.Count * setting.Elements.Count < LocalsBoundInDoubt;
            return precedents.Predict([.. setting.Elements], heedsDoubts);
        }
    }

    /// <summary>Outcomes by their setting's <i>census</i>, which says how many locals have each type.</summary>
    private sealed class Precedents
    {
        private readonly Dictionary<TupleType, List<(TypeSymbol[] Setting, Outcome Outcome)>> byCensus = [];
        private readonly Dictionary<(int Local, TypeSymbol Type), Outcome> latest = [];
        private readonly Dictionary<TypeSymbol, int> ranks = [];

        public int Count { get; private set; }

        public void Add(TypeSymbol[] setting, Outcome outcome)
        {
            var census = CensusOf(setting);
            (byCensus.GetValueOrDefault(census) ?? (byCensus[census] = [])).Add((setting, outcome));
            for (int i = 0; i < setting.Length; i++)
            {
                latest[(i, setting[i])] = outcome;
            }

            Count++;
        }

        /// <summary>
        /// The outcome is that of the nearest setting with the same census. What is demanded of a local is told by its
        /// <i>witness</i>, the nearest of those in which it has the same type. A witness that is missing, or that has
        /// another outcome, is a doubt.
        /// </summary>
        public Outcome? Predict(TypeSymbol[] setting, bool heedsDoubts)
        {
            if (!byCensus.TryGetValue(CensusOf(setting), out var alike))
            {
                return null;
            }

            var nearest = alike.OrderBy(other => Distance(setting, other.Setting)).ToList();
            var likely = nearest[0].Outcome;
            List<(int Local, TypeSymbol Type)> demands = [];
            for (int i = 0; i < setting.Length; i++)
            {
                var witness = WitnessFor(i);
                bool isInDoubt = witness?.AgreesWith(likely) != true;
                witness ??= latest.GetValueOrDefault((i, setting[i]));
                if (witness is null || (isInDoubt && heedsDoubts))
                {
                    return null;
                }

                foreach (var demand in witness.Demands)
                {
                    if (demand.Local == i)
                    {
                        demands.Add(demand);
                    }
                }
            }

            return likely with { Demands = [.. demands], IsPredicted = true };

            Outcome? WitnessFor(int local)
            {
                foreach (var (other, outcome) in nearest)
                {
                    if (other[local] == setting[local])
                    {
                        return outcome;
                    }
                }

                return null;
            }
        }

        private static int Distance(TypeSymbol[] setting, TypeSymbol[] other)
        {
            int distance = 0;
            for (int i = 0; i < setting.Length; i++)
            {
                distance += setting[i] == other[i] ? 0 : 1;
            }

            return distance;
        }

        private TupleType CensusOf(TypeSymbol[] setting)
        {
            Array.ForEach(setting, type => ranks.TryAdd(type, ranks.Count));
            return new TupleType([.. setting.OrderBy(type => ranks[type])]);
        }
    }
}

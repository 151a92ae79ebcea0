namespace Winter.Passes;

/// <summary>
/// What is known at one place in a function. Facts are kept on the terms, with a log to take them back at the end of a
/// scope. Each question may take only so much effort, which keeps the whole analysis linear.
/// </summary>
internal sealed class Facts(int effortPerQuestion)
{
    /// <summary>The most relations of one term that a question looks at.</summary>
    private const int MaxRelations = 16;

    /// <summary>
    /// Each question adds this fraction of its effort to a reserve. When many are hard, each gets no more.
    /// </summary>
    private const int SteadyFraction = 8;

    private readonly List<(Term Term, Interval Range, Relation? Relations)> log = [];
    private int lastVersion = 1;
    private int effortLeft;
    private long reserve = 100L * effortPerQuestion;

    /// <summary>Changes whenever something is learnt, so that a range worked out before may be out of date.</summary>
    public int Version { get; private set; } = 1;

    /// <summary>Whether the facts contradict one another, so that this place is never reached.</summary>
    public bool IsUnreachable { get; private set; }

    public static IEnumerable<Relation> RelationsOf(Term term)
    {
        var relation = term.Relations;
        for (int i = 0; i < MaxRelations && relation is not null; i++, relation = relation.Next)
        {
            yield return relation;
        }
    }

    public void StartQuestion()
    {
        reserve += Math.Max(effortLeft, 0) + (effortPerQuestion / SteadyFraction);
        effortLeft = (int)Math.Min(effortPerQuestion, reserve);
        reserve -= effortLeft;
    }

    public bool TrySpendEffort() => effortLeft-- > 0;

    /// <summary>Starts a scope. Disposing of it forgets all that was learnt inside.</summary>
    public Scope Open()
    {
        var scope = new Scope(this, log.Count, Version, IsUnreachable);
        Version = ++lastVersion;
        return scope;
    }

    /// <summary>Narrows a term's range, and tells whether that was news.</summary>
    public bool Narrow(Term term, Interval range)
    {
        var before = term.Range;
        Remember(term, range);
        if (term.Range == before)
        {
            return false;
        }

        IsUnreachable |= term.Range.IsEmpty;
        Version = ++lastVersion;
        return true;
    }

    /// <summary>Keeps a range that follows from what is known already.</summary>
    public void Remember(Term term, Interval range)
    {
        range = term.Range.Intersect(range);
        if (range != term.Range)
        {
            log.Add((term, term.Range, term.Relations));
            term.Range = range;
        }
    }

    public void Relate(Term term, Term other, Int128 offset, bool differs = false)
    {
        log.Add((term, term.Range, term.Relations));
        term.Relations = new Relation(other, offset, differs, term.Relations);
        Version = ++lastVersion;
    }

    internal readonly struct Scope(Facts facts, int start, int version, bool wasUnreachable) : IDisposable
    {
        /// <summary>The range of each term that has changed in this scope.</summary>
        public Dictionary<Term, Interval> Changes()
        {
            var changes = new Dictionary<Term, Interval>();
            for (int i = start; i < facts.log.Count; i++)
            {
                changes[facts.log[i].Term] = facts.log[i].Term.Range;
            }

            return changes;
        }

        public void Dispose()
        {
            for (int i = facts.log.Count - 1; i >= start; i--)
            {
                var (term, range, relations) = facts.log[i];
                (term.Range, term.Relations) = (range, relations);
            }

            facts.log.RemoveRange(start, facts.log.Count - start);
            (facts.Version, facts.IsUnreachable) = (version, wasUnreachable);
        }
    }
}

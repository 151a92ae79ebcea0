using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Finds what stays true of a loop's integers from turn to turn, and how many turns there can be. It guesses a bound,
/// and keeps it if it holds at the start and a whole turn preserves it. No loop is walked twice.
/// </summary>
internal sealed class Counters(Prover prover, Instruction loop, int loopDepth)
{
    /// <summary>
    /// More turns than this count as bounded only if the source says so, and not merely because a type is finite.
    /// </summary>
    public const int MaxImpliedBound = 1 << 24;

    private const int MaxExits = 32;
    private const int Depth = Prover.MaxDepth;

    private readonly Facts facts = prover.Facts;
    private readonly Value[] conditions =
        [.. loop.Body.Instructions.Where(i => i.Op == Op.ExitUnless).Select(exit => exit.Operands[0]).Take(MaxExits)];

    /// <summary>Learns the invariants, for the scope of the loop's body.</summary>
    public void LearnInvariants()
    {
        foreach (var counter in Integers())
        {
            LearnRange(counter);
            LearnOrder(counter);
        }
    }

    /// <summary>The most whole turns that the loop can make, once its invariants are learnt.</summary>
    public Int128? FindTurns()
    {
        var counters = Integers().ToList();
        using var turn = EndOfTurn();
        return facts.IsUnreachable ? 0 : counters.Min(TurnsAllowedBy);
    }

    private IEnumerable<Counter> Integers() => loop.Body.Parameters
        .Zip(loop.Operands, loop.Body.Results)
        .Select(state => new Counter(prover.Terms[state.First], prover.Terms[state.Second], prover.Terms[state.Third]))
        .Where(counter => counter.Current.Type is { IsInteger: true, IsVector: false })
        .Where(counter => counter.Current.LoopDepth == loopDepth);

    /// <summary>A scope in which something is supposed at the start of a turn, and no exit was taken.</summary>
    private Facts.Scope EndOfTurn(Action? suppose = null)
    {
        var scope = facts.Open();
        facts.StartQuestion();
        suppose?.Invoke();
        Array.ForEach(conditions, condition => prover.Assume(condition, true));
        facts.StartQuestion();
        return scope;
    }

    private Interval RangeOf(Term term)
    {
        facts.StartQuestion();
        return facts.IsUnreachable ? Interval.Empty : prover.RangeOf(term, Depth);
    }

    private void LearnRange(Counter counter)
    {
        var first = RangeOf(counter.First);
        List<Interval> guesses = [];
        Interval any;
        using (EndOfTurn())
        {
            any = first.Union(RangeOf(counter.Next));
            guesses.AddRange(Facts.RelationsOf(counter.Current)
                .Where(relation => relation is { Differs: true, Other.Range.IsPoint: true })
                .Select(
                    relation => first.Union(relation.Other.Range.Shift(relation.Offset)) with { SkipsZero = false }));
        }

        facts.Narrow(counter.Current, any);
        guesses.AddRange(new Interval(first.Low, any.High), new Interval(any.Low, first.High));
        foreach (var guess in guesses.Where(guess => !guess.Contains(counter.Current.Range)))
        {
            Interval next;
            using (EndOfTurn(() => facts.Narrow(counter.Current, guess)))
            {
                next = RangeOf(counter.Next);
            }

            if (guess.Contains(next))
            {
                facts.Narrow(counter.Current, first.Union(next));
            }
        }
    }

    private void LearnOrder(Counter counter)
    {
        List<(Term Limit, Int128 Offset)> guesses;
        bool falls;
        using (EndOfTurn())
        {
            falls = prover.Order.IsAtMost(counter.Next, counter.Current, 0, Depth);
            guesses =
            [
                .. Facts.RelationsOf(counter.Current)
                    .Where(relation => relation.Other.LoopDepth < loopDepth && !relation.Other.Range.IsPoint)
                    .Select(relation => (relation.Other, relation.Offset + (relation.Differs ? 0 : 1))),
                .. Facts.RelationsOf(counter.Next)
                    .Where(relation => relation.Other.LoopDepth < loopDepth && !relation.Differs)
                    .Select(relation => (relation.Other, relation.Offset)),
            ];
        }

        if (falls)
        {
            facts.StartQuestion();
            prover.Inference.LearnOrder(counter.Current, counter.First, 0, Depth);
        }

        guesses.ForEach(guess => TryLimit(counter, guess.Limit, guess.Offset));
    }

    /// <summary>Tries the guess that a counter stays between where it starts and <c>limit + offset</c>.</summary>
    private void TryLimit(Counter counter, Term limit, Int128 offset)
    {
        var least = RangeOf(counter.First).Low;
        if (!limit.IsTotal || !prover.Order.IsAtMost(counter.First, limit, offset, Depth))
        {
            return;
        }

        bool isPreserved;
        using (EndOfTurn(Suppose))
        {
            isPreserved =
                RangeOf(counter.Next).Low >= least && prover.Order.IsAtMost(counter.Next, limit, offset, Depth);
        }

        if (isPreserved)
        {
            Suppose();
        }

        void Suppose()
        {
            facts.StartQuestion();
            facts.Narrow(counter.Current, Interval.From(least));
            prover.Inference.LearnOrder(counter.Current, limit, offset, Depth);
        }
    }

    // A counter that always moves one way has a different value on each whole turn.
    private Int128? TurnsAllowedBy(Counter counter)
    {
        var range = RangeOf(counter.Current);
        var (from, added) = prover.Order.Strip(counter.Next, Depth);
        Int128 stride = from == counter.Current ? added
            : prover.Order.IsAtMost(counter.Current, counter.Next, -1, Depth) ? 1
            : prover.Order.IsAtMost(counter.Next, counter.Current, -1, Depth) ? -1
            : 0;
        if (stride == 0)
        {
            return null;
        }

        var turns = range.IsEmpty ? 0 : ((range.High - range.Low) / Int128.Abs(stride)) + 1;
        bool isStated = counter.First.Range.IsPoint && (stride < 0
            ? range.Low >= -MaxImpliedBound
            : Facts.RelationsOf(counter.Current).Any(limit => limit.Other.Range.IsPoint && !limit.Differs));
        return turns <= MaxImpliedBound || isStated ? turns : null;
    }

    /// <summary>One integer of the loop's state: on some turn, on the first, and on the next.</summary>
    private sealed record Counter(Term Current, Term First, Term Next);
}

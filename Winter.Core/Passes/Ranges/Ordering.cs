using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Proves that one integer is no greater than another when neither is known, as with an index and a length.
/// </summary>
internal sealed class Ordering(Prover prover, Facts facts)
{
    /// <summary>Whether <c>x &lt;= y + offset</c>, with no wrapping. The terms may be of different types.</summary>
    public bool IsAtMost(Term x, Term y, Int128 offset, int depth)
    {
        if (x == y ? offset >= 0 : prover.RangeOf(x, depth).High <= prover.RangeOf(y, depth).Low + offset)
        {
            return true;
        }

        if (x == y || depth <= 0 || x.Range.Low > y.Range.High + offset || !facts.TrySpendEffort())
        {
            return false;
        }

        if (Peel(y, depth) is var (bound, added))
        {
            return IsAtMost(x, bound, offset + added, depth - 1);
        }

        foreach (var relation in Facts.RelationsOf(x))
        {
            if (!relation.Differs && IsAtMost(relation.Other, y, offset - relation.Offset, depth * 3 / 4))
            {
                return true;
            }
        }

        return Peel(x, depth) is var (inner, more)
            ? IsAtMost(inner, y, offset - more, depth - 1)
            : FollowsFromLeft(x, y, offset, depth - 1) || FollowsFromRight(x, y, offset, depth - 1);
    }

    /// <summary>The simplest term, and the constant, whose sum is exactly the given term.</summary>
    public (Term Base, Int128 Offset) Strip(Term term, int depth)
    {
        Int128 offset = 0;
        while (depth > 0 && Peel(term, depth--) is var (inner, added))
        {
            (term, offset) = (inner, offset + added);
        }

        return (term, offset);
    }

    /// <summary>Takes off one operation that adds a constant or changes nothing.</summary>
    public (Term Inner, Int128 Offset)? Peel(Term term, int depth) => (term.Op, term.Operands) switch
    {
        (Op.Select, [var condition, var a, var b]) when prover.RangeOf(condition, depth - 1).Truth is { } truth =>
            (truth ? a : b, 0),
        (Op.Convert, [{ Type.IsInteger: true } a]) when IsExact(term, depth) => (a, 0),
        (Op.Add, [{ Range.IsPoint: true } a, var b]) when IsExact(term, depth) => (b, a.Range.Low),
        (Op.Add, [var a, { Range.IsPoint: true } b]) when IsExact(term, depth) => (a, b.Range.Low),
        (Op.Sub, [var a, { Range.IsPoint: true } b]) when IsExact(term, depth) => (a, -b.Range.Low),
        (Op.And, [var a, var b]) when PassesMask(a, b, depth) => (a, 0),
        (Op.And, [var a, var b]) when PassesMask(b, a, depth) => (b, 0),
        _ => null,
    };

    private bool IsExact(Term term, int depth)
    {
        var (left, right) = (prover.RangeOf(term.Operands[0], depth - 1), prover.RangeOf(term.Operands[^1], depth - 1));
        return IntegerIntervals.WithoutWrapping(term.Op!.Value, term.Type, left, right) is { } exact
            && Interval.Of(term.Type).Contains(exact);
    }

    private bool PassesMask(Term value, Term mask, int depth) => mask.Range is { IsPoint: true, Low: var ones }
        && Int128.IsPow2(ones + 1) && new Interval(0, ones).Contains(prover.RangeOf(value, depth - 1));

    private bool FollowsFromLeft(Term x, Term y, Int128 offset, int depth)
    {
        return (x.Op, x.Operands) switch
        {
            (Op.Select, _) => HoldsOnBothBranches(x, depth, value => Holds(value)),
            (Op.Min, [var a, var b]) => Holds(a) || Holds(b),
            (Op.Max, [var a, var b]) => Holds(a) && Holds(b),
            (Op.And, [var a, var b]) => (Least(a) >= 0 && Holds(a)) || (Least(b) >= 0 && Holds(b)),
            (Op.Rem, [var a, var b]) => (Least(b) >= 0 && Holds(b, -1)) || (Least(a) >= 0 && Holds(a)),
            (Op.Div, [var a, var b]) => Least(a) >= 0 && Holds(a, Least(a) > 0 && Least(b) > 1 ? -1 : 0),
            (Op.Shr or Op.Convert, [{ Type.IsInteger: true } a, ..]) => Least(a) >= 0 && Holds(a),
            (Op.Sub, [var a, var b]) => IsExact(x, depth) && Holds(a, -Least(b)),
            (Op.Add, [var a, var b]) => IsExact(x, depth) && (Holds(a, b.Range.High) || Holds(b, a.Range.High)),
            _ => false,
        };

        Int128 Least(Term term) => prover.RangeOf(term, depth).Low;

        // Given that x is at most the term and the excess together.
        bool Holds(Term term, Int128 excess = default) => IsAtMost(term, y, offset - excess, depth);
    }

    private bool FollowsFromRight(Term x, Term y, Int128 offset, int depth)
    {
        return (y.Op, y.Operands) switch
        {
            (Op.Select, _) => HoldsOnBothBranches(y, depth, value => Holds(value)),
            (Op.Min, [var a, var b]) => Holds(a) && Holds(b),
            (Op.Max, [var a, var b]) => Holds(a) || Holds(b),
            (Op.Add, [var a, var b]) => IsExact(y, depth) && (Holds(a, b.Range.Low) || Holds(b, a.Range.Low)),
            _ => false,
        };

        // Given that y is at least the term and the excess together.
        bool Holds(Term term, Int128 excess = default) => IsAtMost(x, term, offset + excess, depth);
    }

    private bool HoldsOnBothBranches(Term choice, int depth, Func<Term, bool> holds)
    {
        return HoldsOn(true) && HoldsOn(false);

        bool HoldsOn(bool taken)
        {
            using var scope = facts.Open();
            prover.Inference.Learn(choice.Operands[0], Interval.Of(taken), depth);
            return facts.IsUnreachable || holds(choice.Operands[taken ? 1 : 2]);
        }
    }
}

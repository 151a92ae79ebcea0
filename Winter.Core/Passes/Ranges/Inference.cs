using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>Reasons backwards, from what is learnt about a term to what must then hold of its operands.</summary>
internal sealed class Inference(Prover prover, Facts facts)
{
    public void Learn(Term term, Interval range, int depth)
    {
        if (!facts.Narrow(term, range) || facts.IsUnreachable)
        {
            return;
        }

        // A chain of conditions joined by && is followed for as long as the effort lasts, whatever the depth.
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((term, depth), state => LearnOperands(state.term, state.depth));
        }
        else
        {
            LearnOperands(term, depth);
        }
    }

    /// <summary>Learns that <c>x &lt;= y + offset</c>, for integers.</summary>
    public void LearnOrder(Term x, Term y, Int128 offset, int depth)
    {
        Learn(x, Interval.UpTo(prover.RangeOf(y, depth).High + offset), depth);
        Learn(y, Interval.From(prover.RangeOf(x, depth).Low - offset), depth);
        Relate(x, y, offset, differs: false, depth);
    }

    private void LearnOperands(Term term, int depth)
    {
        switch (term.Op, term.Operands, term.Range.Truth)
        {
            case (Op.Eq, [var a, var b], { } holds):
                LearnEquality(a, b, holds, depth - 1);
                break;
            case (Op.Lt or Op.Le, [var a, var b], { } holds):
                // The opposite of a < b is b <= a, and the opposite of a <= b is b < a.
                int margin = (term.Op == Op.Lt) == holds ? -1 : 0;
                LearnComparison(holds ? a : b, holds ? b : a, margin, holds, depth - 1);
                break;
            case (Op.Select, _, _) when facts.TrySpendEffort():
                LearnChoice(term, depth);
                break;
            case (not null, [{ Type.IsInteger: true }, ..], _) when term.Type.IsInteger && depth > 0
                && facts.TrySpendEffort():
                LearnInteger(term, depth - 1);
                break;
            case (Op.Abs, [var a], _):
                Learn(a, term.Range with { Low = -term.Range.High, SkipsZero = false }, depth - 1);
                break;
        }
    }

    private void LearnComparison(Term x, Term y, int margin, bool holds, int depth)
    {
        if (x.Type.IsInteger)
        {
            LearnOrder(x, y, margin, depth);
            return;
        }

        // A comparison that fails may do so because either side is NaN.
        var (left, right) = (prover.RangeOf(x, depth), prover.RangeOf(y, depth));
        if (holds || !right.MayBeNaN)
        {
            Learn(x, Interval.UpTo(right.High + margin) with { MayBeNaN = !holds }, depth);
        }

        if (holds || !left.MayBeNaN)
        {
            Learn(y, Interval.From(left.Low - margin) with { MayBeNaN = !holds }, depth);
        }
    }

    private void LearnEquality(Term a, Term b, bool holds, int depth)
    {
        if (holds)
        {
            LearnComparison(a, b, 0, holds, depth);
            LearnComparison(b, a, 0, holds, depth);
        }
        else if (a.Type.IsInteger)
        {
            LearnInequality(a, b, depth);
            LearnInequality(b, a, depth);
        }
    }

    private void LearnInequality(Term a, Term b, int depth)
    {
        if (prover.RangeOf(b, depth) == Interval.Point(0))
        {
            Learn(a, Interval.NonZero, depth);
        }

        if (prover.Order.IsAtMost(a, b, 0, depth))
        {
            LearnOrder(a, b, -1, depth);
        }
        else
        {
            Relate(a, b, 0, differs: true, depth);
        }
    }

    private void Relate(Term x, Term y, Int128 offset, bool differs, int depth)
    {
        var (left, right) = (prover.Order.Strip(x, depth), prover.Order.Strip(y, depth));
        if (left.Base != right.Base && !left.Base.Range.IsPoint)
        {
            facts.Relate(left.Base, right.Base, offset + right.Offset - left.Offset, differs);
        }
    }

    private void LearnChoice(Term choice, int depth)
    {
        var (condition, range) = (choice.Operands[0], choice.Range);
        bool mayBeFirst = MayBeTaken(true);
        if (!mayBeFirst || !MayBeTaken(false))
        {
            LearnBranch(mayBeFirst);
        }
        else if (choice.Type.IsBool && depth > 0)
        {
            // As with ||, either branch may be the one. What follows from each of them holds.
            depth /= 2;
            var (first, second) = (Consequences(true), Consequences(false));
            if (first is null || second is null)
            {
                LearnBranch(first is not null);
                return;
            }

            foreach (var (term, onFirst) in first)
            {
                if (second.TryGetValue(term, out var onSecond))
                {
                    facts.Narrow(term, onFirst.Union(onSecond));
                }
            }
        }

        bool MayBeTaken(bool taken) =>
            condition.Range.Truth != !taken && !choice.Operands[taken ? 1 : 2].Range.Intersect(range).IsEmpty;

        void LearnBranch(bool taken)
        {
            Learn(condition, Interval.Of(taken), depth);
            Learn(choice.Operands[taken ? 1 : 2], range, depth);
        }

        Dictionary<Term, Interval>? Consequences(bool taken)
        {
            using var scope = facts.Open();
            LearnBranch(taken);
            return facts.IsUnreachable ? null : scope.Changes();
        }
    }

    private void LearnInteger(Term term, int depth)
    {
        var (a, b, range) = (term.Operands[0], term.Operands[^1], term.Range);
        bool isAbs = term.Op == Op.Max && b.Op == Op.Neg && b.Operands[0] == a;
        if (range.ExcludesZero && (isAbs || term.Op is Op.Convert or Op.Neg or Op.Mul or Op.And))
        {
            Array.ForEach(term.Operands, operand => Learn(operand, Interval.NonZero, depth));
        }

        if (prover.Order.Peel(term, depth) is var (inner, added))
        {
            Learn(inner, range.Shift(-added), depth);
            return;
        }

        switch (term.Op)
        {
            case Op.Convert when RulesOutWrapping(a.Type, term.Type, range):
                Learn(a, range, depth);
                break;
            case Op.Add or Op.Sub when b.Range.IsPoint:
                LearnShifted(a, range.Shift(term.Op == Op.Add ? -b.Range.Low : b.Range.Low), depth);
                break;
            case Op.Add when a.Range.IsPoint:
                LearnShifted(b, range.Shift(-a.Range.Low), depth);
                break;
            case Op.Min or Op.Max:
                var each = term.Op == Op.Min ? Interval.From(range.Low) : Interval.UpTo(range.High);
                Array.ForEach(term.Operands, operand => Learn(operand, each, depth));
                break;
        }
    }

    // Adding a constant can be undone, even if it wrapped, so long as undoing it does not.
    private void LearnShifted(Term operand, Interval range, int depth)
    {
        if (Interval.Of(operand.Type).Contains(range))
        {
            Learn(operand, range, depth);
        }
    }

    /// <summary>Whether a conversion that gave a result in this range must have kept its operand's value.</summary>
    private static bool RulesOutWrapping(IrType from, IrType to, Interval result) =>
        to.ElementBytes >= from.ElementBytes
        && result.Low >= 0 && result.High < (Int128.One << to.ElementBits) + Interval.Of(from).Low;
}

using System.Runtime.CompilerServices;
using Winter.Ir;

namespace Winter.Passes;

/// <summary>Works out the range of a term from its operands and from the facts.</summary>
internal sealed class Prover
{
    /// <summary>How many operations deep a question looks.</summary>
    public const int MaxDepth = 16;

    /// <summary>A load from fewer elements than this looks at just those, rather than at the whole table.</summary>
    private const int MaxScanned = 32;

    private static readonly ConditionalWeakTable<Array, StrongBox<Interval>> TableRanges = [];

    public Prover(IrFunction function, int effortPerQuestion)
    {
        Terms = new TermTable(function);
        Facts = new Facts(effortPerQuestion);
        Inference = new Inference(this, Facts);
        Order = new Ordering(this, Facts);
    }

    public TermTable Terms { get; }

    public Facts Facts { get; }

    public Inference Inference { get; }

    public Ordering Order { get; }

    /// <summary>Asks for the range of a value, as a question of its own.</summary>
    public Interval RangeOf(Value value)
    {
        Facts.StartQuestion();
        return Facts.IsUnreachable ? Interval.Empty : RangeOf(Terms[value], MaxDepth);
    }

    /// <summary>Takes a condition to be true or false until the current scope ends.</summary>
    public void Assume(Value condition, bool holds)
    {
        Facts.StartQuestion();
        Inference.Learn(Terms[condition], Interval.Of(holds), MaxDepth);
    }

    /// <summary>Takes it that <c>low &lt;= high + offset</c>, until the current scope ends.</summary>
    public void AssumeOrder(Value low, Value high, int offset)
    {
        Facts.StartQuestion();
        Inference.LearnOrder(Terms[low], Terms[high], offset, MaxDepth);
    }

    public Interval RangeOf(Term term, int depth)
    {
        bool isSettled = term.Range.IsPoint || (term.Op is null && term.Relations is null)
            || (term.Freshness.Version == Facts.Version && term.Freshness.Depth >= depth);
        if (isSettled || depth <= 0 || !Facts.TrySpendEffort())
        {
            return term.Range;
        }

        // Marked first, since relations may lead back here.
        term.Freshness = (Facts.Version, depth);
        Facts.Remember(term, Compute(term, depth - 1));
        foreach (var relation in Facts.RelationsOf(term).Where(relation => !relation.Differs))
        {
            Facts.Remember(term, Interval.UpTo(RangeOf(relation.Other, depth / 2).High + relation.Offset));
        }

        return term.Range;
    }

    private static Interval RangeInTable(Array table, IrType element, int start, int end)
    {
        var range = Interval.Empty;
        for (int i = start; i < end; i++)
        {
            range = range.Union(Interval.Of(element, Datum.Read(element.Kind, table, i)));
        }

        return range;
    }

    private Interval Compute(Term term, int depth) => (term.Op, term.Operands) switch
    {
        _ when term.Type.IsReference => term.Range,
        (Op.Select, _) => RangeOfBranch(term, true, depth).Union(RangeOfBranch(term, false, depth)),
        (Op.Load, [{ Table: { } table }, var index]) => RangeOfLoad(table, term.Type, RangeOf(index, depth)),
        (Op.Eq or Op.Lt or Op.Le, [var a, var b]) =>
            Decide(term.Op.Value, a, b, depth) is { } truth ? Interval.Of(truth) : term.Range,
        (Op.Fma, [var a, var b, var c]) =>
            FloatIntervals.OfFma(term.Type, RangeOf(a, depth), RangeOf(b, depth), RangeOf(c, depth)),
        ({ } op and not Op.BitCast, _) when op.IsArithmetic() => RangeOfArithmetic(op, term, depth),
        _ => term.Range,
    };

    private Interval RangeOfBranch(Term choice, bool taken, int depth)
    {
        var (condition, value) = (choice.Operands[0], choice.Operands[taken ? 1 : 2]);
        if (RangeOf(condition, depth).Truth is { } truth)
        {
            return truth == taken ? RangeOf(value, depth) : Interval.Empty;
        }

        if (value.Range.IsPoint)
        {
            return value.Range;
        }

        using var scope = Facts.Open();
        Inference.Learn(condition, Interval.Of(taken), depth);
        return Facts.IsUnreachable ? Interval.Empty : RangeOf(value, depth);
    }

    private static Interval RangeOfLoad(Array table, IrType element, Interval index)
    {
        index = index.Intersect(new Interval(0, table.Length - 1));
        return index.IsEmpty ? Interval.Of(element)
            : index.High - index.Low < MaxScanned ? RangeInTable(table, element, (int)index.Low, (int)index.High + 1)
            : TableRanges.GetValue(table, _ => new(RangeInTable(table, element, 0, table.Length))).Value;
    }

    private Interval RangeOfArithmetic(Op op, Term term, int depth)
    {
        var (a, b) = (term.Operands[0], term.Operands[^1]);
        var (left, right) = (RangeOf(a, depth), RangeOf(b, depth));
        if (left.IsEmpty || right.IsEmpty)
        {
            return Interval.Empty;
        }

        if (a.Type.IsFloat || term.Type.IsFloat)
        {
            return FloatIntervals.Apply(op, a.Type, term.Type, left, right);
        }

        var range = IntegerIntervals.Apply(op, a.Type, term.Type, left, right);
        return op switch
        {
            Op.Sub => RangeOfDifference(range, a, b, depth),
            Op.Add when range.Low <= 0 && (Outweighs(a, b, depth) || Outweighs(b, a, depth))
                && Interval.Of(term.Type).High >= left.High + right.High => range.Intersect(Interval.From(1)),
            _ => range,
        };
    }

    /// <summary>
    /// Whether <paramref name="size"/> is at least the divisor of a remainder, as it is in <c>mod</c>.
    /// </summary>
    private bool Outweighs(Term size, Term remainder, int depth) =>
        remainder is { Op: Op.Rem, Operands: [_, var divisor] }
        && RangeOf(divisor, depth).Low >= 0 && Order.IsAtMost(divisor, size, 0, depth);

    private Interval RangeOfDifference(Interval range, Term a, Term b, int depth)
    {
        var greatest = a.Range.High - b.Range.Low;
        if (range.Low <= 0 && greatest <= Interval.Of(a.Type).High && Order.IsAtMost(b, a, 0, depth))
        {
            range = range.Intersect(new Interval(0, greatest));
        }

        return !range.ExcludesZero && Decide(Op.Eq, a, b, depth) == false ? range.Intersect(Interval.NonZero) : range;
    }

    private bool? Decide(Op comparison, Term a, Term b, int depth)
    {
        var (left, right) = (RangeOf(a, depth), RangeOf(b, depth));
        int margin = comparison == Op.Lt ? -1 : 0;
        if (comparison == Op.Eq && left.Intersect(right).HasNoNumbers)
        {
            return false;
        }

        if (a.Type.IsFloat)
        {
            return comparison == Op.Eq ? null
                : left.Low > right.High + margin ? false
                : left.High <= right.Low + margin && !left.MayBeNaN && !right.MayBeNaN ? true
                : null;
        }

        if (comparison != Op.Eq)
        {
            return Order.IsAtMost(a, b, margin, depth) ? true : Order.IsAtMost(b, a, -1 - margin, depth) ? false : null;
        }

        return a == b || (left.IsPoint && right.IsPoint) ? true
            : Order.IsAtMost(a, b, -1, depth) || Order.IsAtMost(b, a, -1, depth) ? false
            : Terms.FindEquality(a, b)?.Range.Truth;
    }
}

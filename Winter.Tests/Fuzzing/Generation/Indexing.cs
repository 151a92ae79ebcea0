namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Writes reads and updates of one element, with an index that is constant, bounded, guarded or unsafe.
/// </summary>
internal sealed class Indexing(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    public Phrase Element(Phrase sequence, Scope scope)
    {
        var element = ((Sequence)sequence.Shape).Element;
        return Access(
            sequence,
            scope,
            (whole, index) => dice.OneIn(5) ? element.Of($"elem({whole}, {index})") : element.Of($"{whole}[{index}]"),
            _ => draft.Aggregates.Construct(element, scope with { Size = 0 }));
    }

    public Phrase Update(Phrase sequence, Scope scope)
    {
        var value = draft.Any(((Sequence)sequence.Shape).Element, scope.Share(2));
        return Access(sequence, scope.Share(2), Updated, whole => whole);

        Phrase Updated(Phrase whole, Phrase index) => whole.Shape.Of($"update({whole}, {index}, {value})");
    }

    public Phrase Gather(Sequence vector, Scope scope)
    {
        var table = draft.Shapes.TableOf(vector.Element);
        var indices = Enumerable.Range(0, vector.Length)
            .Select(_ => draft.Bounds.Within(Number.Int, 0, table.Length - 1, scope.Share(2 * vector.Length)));
        return vector.Of($"elem({draft.Any(table, scope.Share(2))}, [{indices}]v)");
    }

    private Phrase Access(
        Phrase sequence, Scope scope, Func<Phrase, Phrase, Phrase> use, Func<Phrase, Phrase> otherwise)
    {
        int length = ((Sequence)sequence.Shape).Length;
        var number = draft.Shapes.AnyInteger();
        return dice.Choose(
            (length > 0 ? 2 : 0, () => use(sequence, Number.Int.Literal(dice.Below(length)))),
            (length > 0 ? 6 : 0, () => use(sequence, draft.Bounds.Within(number, 0, length - 1, scope))),
            (draft.TakesRisk() ? 1 : 0, () => use(sequence, draft.Expressions.Unknown(number, scope))),
            (3, () => draft.Expressions.Let(sequence, whole => draft.Expressions.Let(Loose(number, scope), index =>
            {
                var (guard, offset) = Guard(whole, index, scope);
                var place = offset == 0 ? index.Read() : number.Of($"({index.Read()} + {number.Literal(offset)})");
                return draft.Expressions.If(guard, use(whole.Read(), place), otherwise(whole.Read()));
            }))));
    }

    private Phrase Loose(Number number, Scope scope) =>
        dice.OneIn(2) ? draft.Bounds.Any(number, scope).Phrase : draft.Expressions.Unknown(number, scope);

    /// <summary>
    /// A test that the index plus some offset is in range. Taking a risk, it is one out or can overflow.
    /// </summary>
    private (Phrase Guard, int Offset) Guard(Local whole, Local index, Scope scope)
    {
        var (number, length) = ((Number)index.Shape, ((Sequence)whole.Shape).Length);
        var (i, sequence) = (index.Read(), whole.Read());
        if (dice.OneIn(3))
        {
            return (Shape.Bool.Of($"inBounds({sequence}, {i})"), draft.TakesRisk() ? dice.Pick(-1, 1) : 0);
        }

        int offset = number.Type.IsSigned && length > 2 ? dice.Pick(0, 0, 1, -1) : 0;
        int slack = draft.TakesRisk() ? 1 : 0;
        var low = number.Literal(number.Type.IsSigned ? -offset - dice.Pick(0, slack) : 0);
        var end = length == 0 || length > number.Highest - 2 ? null : number.Literal(length - offset + slack);
        var size = Number.Int64.Of($"(length({sequence}) + {Number.Int64.Literal(slack - offset)})");
        var guard = dice.Choose(
            (1, () => Shape.Bool.Of($"({i} >= {low} && toUInt64({i}) < toUInt64({size}))")),
            (number == Number.UInt64 ? 0 : 1, () => Shape.Bool.Of($"({i} >= {low} && toInt64({i}) < {size})")),
            (end is null ? 0 : 3, () => Shape.Bool.Of($"({i} >= {low} && {i} < {end!})")),
            (end is null ? 0 : 2, () => Shape.Bool.Of($"(!({low} > {i} || {end!} <= {i}))")),
            (end is null ? 0 : slack, () => Shape.Bool.Of($"({i} >= {low} && {i} + {number.Literal(2)} <= {end!})")));
        return (guard, offset);
    }
}

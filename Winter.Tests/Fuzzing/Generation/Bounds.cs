namespace Winter.Tests.Fuzzing.Generation;

/// <summary>An integer expression, and limits that its value keeps to.</summary>
internal sealed record Bounded(Phrase Phrase, Int128 Low, Int128 High);

/// <summary>Writes integer expressions whose ranges are known, for range analysis to be right or wrong about.</summary>
internal sealed class Bounds(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    /// <summary>
    /// A value between two limits that touches one of them. Taking a risk, it oversteps that limit by one.
    /// </summary>
    public Phrase Within(Number number, int low, int high, Scope scope)
    {
        high = (int)Int128.Min(high, number.Highest - 1);
        var bounded = Any(number, scope);
        if (bounded.High - bounded.Low > high - low)
        {
            bounded = Confine(draft.Expressions.Hide(bounded.Phrase, scope), high - low);
        }

        int overstep = draft.TakesRisk() ? 1 : 0;
        var shift = dice.OneIn(2) ? low - overstep - bounded.Low : high + overstep - bounded.High;
        return shift == 0 ? bounded.Phrase : number.Of($"({bounded.Phrase} + {number.Literal((long)shift)})");
    }

    /// <summary>A value that the compiler cannot know.</summary>
    public Bounded Any(Number number, Scope scope)
    {
        var counters = scope.Locals.FindAll(local => local.Highest <= number.Highest);
        var bounded = dice.Choose(
            (4, () =>
                Confine(draft.Expressions.Unknown(number, scope.Share(1)), dice.Between(1, dice.Pick(4, 16, 100)))),
            (counters.Count > 0 ? 6 : 0, () => Counter(dice.Pick(counters), number, scope)),
            (scope.Size > 0 ? 3 : 0, () => WithConstant(Any(number, scope.Share(1)), number)),
            (scope.Size > 1 ? 2 : 0, () => Combine(Any(number, scope.Share(2)), Any(number, scope.Share(2)), scope)),
            (scope.Size > 0 ? 1 : 0, () => Convert(Any(draft.Shapes.AnyInteger(), scope.Share(1)), number, scope)),
            (1, () => TopBits(number, scope)));
        return bounded.Low >= number.Lowest && bounded.High <= number.Highest
            ? bounded
            : bounded with { Low = number.Lowest, High = number.Highest };
    }

    /// <summary>Brings any value into the range from zero to at most <paramref name="high"/>.</summary>
    public Bounded Confine(Phrase value, int high)
    {
        var number = (Number)value.Shape;
        var (zero, last, count) = (number.Literal(0), number.Literal(high), number.Literal(high + 1));
        var phrase = dice.Choose(
            (3, () => number.Of($"({value} & {last})")),
            (2, () => number.Of($"mod({value}, {count})")),
            (number.Type.IsSigned ? 0 : 2, () => number.Of($"({value} % {count})")),
            (1, () => number.Of($"abs({value} % {count})")),
            (1, () => number.Of($"min(max({value}, {zero}), {last})")));
        return new Bounded(phrase, 0, high);
    }

    private static Bounded Spanning(Phrase phrase, params Int128[] corners) =>
        new(phrase, corners.Min(), corners.Max());

    private Bounded Counter(Local counter, Number number, Scope scope) =>
        Convert(new Bounded(counter.Read(), 0, counter.Highest!.Value), number, scope);

    private Bounded Convert(Bounded value, Number number, Scope scope) =>
        value with { Phrase = draft.Numbers.Convert(value.Phrase, number, scope) };

    private Bounded TopBits(Number number, Scope scope)
    {
        int count = number.Type.ElementBits - dice.Between(1, 5);

        // The count is masked, so adding the width to it changes nothing.
        var written = number.Literal(count + dice.Pick(0, 0, number.Type.ElementBits));
        var phrase = number.Of($"({draft.Expressions.Unknown(number, scope.Share(1))} >> {written})");
        return new Bounded(phrase, number.Lowest >> count, number.Highest >> count);
    }

    private Bounded WithConstant(Bounded value, Number number)
    {
        var (x, low, high) = value;
        int n = dice.Between(1, 5);
        int signed = number.Type.IsSigned && dice.OneIn(3) ? -n : n;
        var room = Int128.Clamp(number.Highest - high + dice.Between(-1, 1), 0, number.Highest);
        long offset = dice.OneIn(4) ? long.CreateSaturating(room) : n;
        return dice.Below(9) switch
        {
            0 => Spanning(number.Of($"({x} + {number.Literal(offset)})"), low + offset, high + offset),
            1 => Spanning(number.Of($"({number.Literal(signed)} - {x})"), signed - low, signed - high),
            2 => Spanning(number.Of($"({x} * {number.Literal(signed)})"), low * signed, high * signed),
            3 => Spanning(number.Of($"({x} / {number.Literal(signed)})"), low / signed, high / signed),
            4 => Spanning(number.Of($"({x} % {number.Literal(signed)})"), low < 0 ? 1 - n : 0, n - 1),
            5 => Spanning(number.Of($"({x} << {number.Literal(n)})"), low << n, high << n),
            6 => Spanning(number.Of($"({x} >> {number.Literal(n)})"), low >> n, high >> n),
            7 => Spanning(number.Of($"abs({x})"), low < 0 ? 0 : low, Int128.Abs(low), Int128.Abs(high)),
            _ => Spanning(
                number.Of($"(~{x})"), number.Lowest + number.Highest - low, number.Lowest + number.Highest - high),
        };
    }

    private Bounded Combine(Bounded a, Bounded b, Scope scope)
    {
        var shape = a.Phrase.Shape;
        bool areSmall = new[] { a.Low, a.High, b.Low, b.High }.All(limit => Int128.Abs(limit) < int.MaxValue);
        return dice.Below(7) switch
        {
            0 => new(shape.Of($"({a.Phrase} - {b.Phrase})"), a.Low - b.High, a.High - b.Low),
            1 when areSmall => Spanning(
                shape.Of($"({a.Phrase} * {b.Phrase})"), a.Low * b.Low, a.Low * b.High, a.High * b.Low, a.High * b.High),
            2 => new(shape.Of($"min({a.Phrase}, {b.Phrase})"), Int128.Min(a.Low, b.Low), Int128.Min(a.High, b.High)),
            3 => new(shape.Of($"max({a.Phrase}, {b.Phrase})"), Int128.Max(a.Low, b.Low), Int128.Max(a.High, b.High)),
            4 when a.Low >= 0 && b.Low >= 0 =>
                new(shape.Of($"({a.Phrase} {dice.Pick("|", "^")} {b.Phrase})"), 0, a.High + b.High),
            5 => new(
                draft.Expressions.If(draft.Conditions.Any(scope.Share(4)), a.Phrase, b.Phrase),
                Int128.Min(a.Low, b.Low),
                Int128.Max(a.High, b.High)),
            _ => new(shape.Of($"({a.Phrase} + {b.Phrase})"), a.Low + b.Low, a.High + b.High),
        };
    }
}

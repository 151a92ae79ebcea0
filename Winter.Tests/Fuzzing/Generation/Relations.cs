namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Writes nests of comparisons between the same few names, each a simple step away from its name. Range analysis
/// decides some of them from the others, and must allow for wrapping and for NaN as it does.
/// </summary>
internal sealed class Relations(Draft draft)
{
    /// <summary>The most turns of a loop that counts.</summary>
    public const int Turns = 8;

    private readonly Dice dice = draft.Dice;

    /// <summary>Branches whose leaves tell which of them were taken.</summary>
    public Phrase Decision(Number result, Scope scope) => Decision(result, Subjects(scope), scope);

    public Phrase Test(Scope scope) => Test(Subjects(scope), scope);

    /// <summary>A value close to that of a local, such as the next value of a counter.</summary>
    public Phrase Near(Local local, Scope scope) => Step(local.Read(), [local, .. Subjects(scope)], scope);

    /// <summary>A loop whose counter may overshoot its limit, turn back or wrap. A second counter ends it.</summary>
    public Phrase Count(Number result, Scope scope)
    {
        var (number, turn, total) = (draft.Shapes.AnyInteger(), draft.Parameter(Number.Int), draft.Parameter(result));
        var (limit, counter) = (draft.Parameter(number), draft.Parameter(number));
        Local[] subjects = [counter, counter, limit];
        var (outer, inner) = (Subjects(scope), scope.With(limit, counter) with { Size = Math.Min(scope.Size, 3) });
        var (i, end) = (counter.Name, draft.Expressions.Hide(Other(number, outer, scope), scope));
        var first = dice.OneIn(2) ? number.Of($"min({Other(number, outer, scope)}, {limit.Name})") : number.Literal(0);
        var next = dice.OneIn(2) ? number.Of($"{i} + {dice.Pick(1, 1, 2, 3)}") : Step(counter.Read(), subjects, inner);
        string test = $"{i} {dice.Pick("<", "<", "<=", "!=", ">")} {limit.Name} && {turn.Name} < {Turns}";
        var state = Phrase.Optional($"{total.Name} = {result.Literal(0)}, {turn.Name} = 0, {i} = {first}");
        var body = Phrase.Optional($"{total.Name} * 3 + {Decision(result, subjects, inner)}, {turn.Name} + 1, {next}");
        return result.Of($"(let {limit.Name} = {end} in loop {state} while {test} : ({body}))[0]");
    }

    private Local[] Subjects(Scope scope)
    {
        var numbers = scope.Locals.FindAll(local => local.Shape is Number && scope.Hides(local.Peek()));
        return dice.Several(1, 3, () => numbers[^(1 + dice.Below(1 + dice.Below(numbers.Count)))]);
    }

    private Phrase Decision(Number result, Local[] subjects, Scope scope) => dice.Choose(
        (scope.Size > 0 ? 12 : 0, () => draft.Expressions.If(
            Test(subjects, scope),
            Decision(result, subjects, scope with { Size = scope.Size * 2 / 3 }),
            Decision(result, subjects, scope.Share(3)))),
        (2, () => result.Literal(dice.Below(100))),
        (1, () => draft.Numbers.Convert(Operand(subjects, scope), result, scope)),
        (1, () => Checked(result, subjects, scope)));

    /// <summary>Only a function with a check in it is analysed at all.</summary>
    private Phrase Checked(Number result, Local[] subjects, Scope scope)
    {
        var operand = Operand(subjects, scope);
        operand = operand.Shape is Number { IsFloat: true } ? Number.Int.Of($"truncateToInt({operand})") : operand;
        var number = (Number)operand.Shape;
        var table = Sequence.Array(result, dice.Between(1, 9));
        var entries = draft.Aggregates.Construct(table, scope.ForLeafOfNumbers());
        bool isGuarded = !draft.TakesRisk();
        var (guard, use) = dice.OneIn(2)
            ? (Shape.Bool.Of($"{operand} != 0"), number.Of($"({number.Literal(100)} / {operand})"))
            : (Shape.Bool.Of($"{operand} >= 0 && {operand} < {table.Length}"), result.Of($"{entries}[{operand}]"));
        use = draft.Numbers.Convert(use, result, scope);
        return isGuarded ? result.Of($"({guard} ? {use} : {result.Literal(0)})") : use;
    }

    private Phrase Test(Local[] subjects, Scope scope)
    {
        if (dice.OneIn(4))
        {
            var both = Shape.Bool.Of($"({Test(subjects, scope)} {dice.Pick("&&", "||")} {Test(subjects, scope)})");
            return dice.OneIn(4) ? Shape.Bool.Of($"(!{both})") : both;
        }

        var left = Operand(subjects, scope);
        return draft.Conditions.Compare(left, Other((Number)left.Shape, subjects, scope));
    }

    private Phrase Operand(Local[] subjects, Scope scope)
    {
        var operand = dice.Pick(subjects).Read();
        for (int steps = dice.Pick(0, 0, 1, 1, 2); steps > 0; steps--)
        {
            operand = dice.OneIn(5)
                ? draft.Numbers.Convert(operand, draft.Shapes.AnyNumber(), scope)
                : Step(operand, subjects, scope);
        }

        return operand;
    }

    private Phrase Other(Number number, Local[] subjects, Scope scope) => dice.Choose(
        (3, () => number.Literal(dice.Between(-2, 9))),
        (1, () => number.Literal(dice.Wild(number.Type))),
        (3, () => draft.Numbers.Convert(Operand(subjects, scope), number, scope)));

    private Phrase Step(Phrase x, Local[] subjects, Scope scope)
    {
        var number = (Number)x.Shape;
        var small = number.Literal(dice.Pick(1, 1, 1, 2, 3, -1, -2));
        return dice.Choose(
            (6, () => number.Of($"({x} {dice.Pick("+", "-")} {small})")),
            (2, () => number.Of($"({x} {dice.Pick("+", "-", "*")} {Other(number, subjects, scope)})")),
            (2, () => number.Of($"{dice.Pick("min", "max")}({x}, {Other(number, subjects, scope)})")),
            (2, () => number.Of($"({dice.Pick("-", "abs")}({x}))")),
            (1, () => number.Of($"({x} {dice.Pick("*", "/")} {small})")),
            (number.IsFloat ? 1 : 0, () => number.Of($"{dice.Pick("floor", "ceil", "sqrt")}({x})")),
            (number.IsFloat ? 0 : 2, () => number.Of($"({x} {dice.Pick("%", "&", "|", "^", "<<", ">>")} {small})")));
    }
}

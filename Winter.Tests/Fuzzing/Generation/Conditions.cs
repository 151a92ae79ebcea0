namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes tests and logic.</summary>
internal sealed class Conditions(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    public Phrase Any(Scope scope)
    {
        int ifRoomy = scope.Size > 0 ? 1 : 0;
        var known = scope.Locals.FindAll(local => local.Shape == Shape.Bool);
        return dice.Choose(
            (known.Count > 0 ? 8 : 0, () => dice.Pick(known).Read()),
            (8, () => Compare(draft.Shapes.AnyNumber(), scope)),
            (2, () => NearAnEdge(draft.Shapes.AnyInteger(), scope)),
            (draft.Stressing(Focus.Ranges, 2), () => draft.Relations.Test(scope)),
            (2, () => LowBit(draft.Shapes.AnyInteger(), scope)),
            (1, () => Classify(draft.Shapes.AnyNumber(), scope)),
            (ifRoomy, () => Equate(draft.Shapes.Near(scope), scope)),
            (2 * ifRoomy, () => Shape.Bool.Of($"(!{draft.Any(Shape.Bool, scope.Share(1))})")),
            (5 * ifRoomy, () => Join(dice.Pick("&&", "&&", "||", "||", "==", "!=", "&", "|", "^"), Shape.Bool, scope)));
    }

    public Phrase Compare(Phrase left, Phrase right) =>
        Shape.Bool.Of($"({left} {dice.Pick("<", "<", "<=", ">", ">", ">=", "==", "!=")} {right})");

    private Phrase Compare(Number number, Scope scope) => Compare(
        draft.Any(number, scope.Share(2)), dice.OneIn(3) ? dice.Literal(number) : draft.Any(number, scope.Share(2)));

    /// <summary>A comparison that range analysis can decide, or nearly.</summary>
    private Phrase NearAnEdge(Number number, Scope scope)
    {
        var bounded = draft.Bounds.Any(number, scope.Share(1));
        return Compare(
            bounded.Phrase, number.Literal((long)dice.Pick(bounded.Low, bounded.High) + dice.Between(-1, 1)));
    }

    /// <summary>True for half of all values, so that lanes part ways.</summary>
    private Phrase LowBit(Number number, Scope scope) =>
        Shape.Bool.Of($"(({draft.Any(number, scope.Share(1))} & {number.Literal(dice.Pick(1, 2))}) == 0)");

    private Phrase Classify(Number number, Scope scope) => number.IsFloat
        ? Shape.Bool.Of($"{dice.Pick("isNaN", "isNAN", "isFinite")}({draft.Any(number, scope.Share(1))})")
        : Shape.Bool.Of($"inBounds({draft.Each([draft.Shapes.SequenceOf(number), number], scope)})");

    private Phrase Equate(Shape shape, Scope scope) =>
        shape.HoldsFunction ? Any(scope) : Join(dice.Pick("==", "!="), shape, scope);

    private Phrase Join(string op, Shape shape, Scope scope) =>
        Shape.Bool.Of($"({draft.Any(shape, scope.Share(2))} {op} {draft.Any(shape, scope.Share(2))})");
}

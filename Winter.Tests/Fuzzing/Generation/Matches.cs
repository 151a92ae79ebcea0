namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes <c>match</c> expressions, with nested patterns.</summary>
internal sealed class Matches(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    public Phrase Any(Shape result, Scope scope)
    {
        var sums = scope.Locals.FindAll(local => local.Shape is Sum);
        var subject = dice.Choose(
            (sums.Count > 0 ? 8 : 0, () => dice.Pick(sums).Read()),
            (2, () => draft.Any(draft.Shapes.AnySum(), scope.Share(2))),
            (2, () => Small(scope.Share(3))),
            (1, () => Pair(dice.OneIn(2) ? Shape.Bool : draft.Shapes.Near(scope), scope.Share(6))));

        List<Phrase> arms = [];
        var share = scope.Share(4);
        for (int count = dice.Between(subject.Shape is Sum ? 0 : 1, 3); count > 0; count--)
        {
            List<Local> bound = [];
            string pattern = Pattern(subject, subject.Shape, bound, depth: 0);
            arms.Add(Phrase.Optional($"{pattern} => {draft.Any(result, share.With(bound))}, "));
        }

        if (subject.Shape is not Sum sum || (arms.Count > 0 && dice.OneIn(2)))
        {
            return result.Of($"(match {subject} {{ {arms}else => {draft.Any(result, share)} }})");
        }

        for (int index = 0; index < sum.CaseCount; index++)
        {
            var fields = Array.ConvertAll(sum.Fields(index), field => draft.NameFor(subject, field));
            string pattern = sum.Build(index, fields.Select(field => field.Peek())).ToString();
            arms.Add(Phrase.Optional(
                $"{pattern} => {draft.Any(result, share.With(fields))}{(index < sum.CaseCount - 1 ? ", " : "")}"));
        }

        return result.Of($"(match {subject} {{ {arms} }})");
    }

    private Phrase Pair(Shape second, Scope scope)
    {
        var first = Small(scope);
        return Product.Tuple(first.Shape, second).Build(first, draft.Any(second, scope));
    }

    private Phrase Small(Scope scope) => draft.Bounds.Confine(draft.Any(draft.Shapes.AnyInteger(), scope), 3).Phrase;

    private string Pattern(Phrase subject, Shape shape, List<Local> bound, int depth)
    {
        switch (depth > 0 && dice.OneIn(2) ? null : shape)
        {
            case Number { IsFloat: false }:
                return $"{dice.Below(4)}";
            case Product { IsStruct: false, Members.Count: > 1 } tuple:
                return $"({string.Join(", ", tuple.Members.Select(Inner))})";
            case Sum sum:
                int index = dice.Below(sum.CaseCount);
                return sum.Build(index, sum.Fields(index).Select(field => field.Of($"{Inner(field)}"))).ToString();
            case var atom when atom == Shape.Bool:
                return dice.Pick("true", "false");
            case null when dice.OneIn(3):
                return "_";
            default:
                bound.Add(draft.NameFor(subject, shape));
                return bound[^1].Name;
        }

        string Inner(Shape member) => Pattern(subject, member, bound, depth + 1);
    }
}

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Writes little but updates, choices and loops over the same few arrays of numbers. An update that is done in place
/// when it must not be shows in what another name for the array then holds.
/// </summary>
internal sealed class Aliases(Draft draft)
{
    private const int Turns = 3;

    private readonly Dice dice = draft.Dice;

    /// <summary>The array has a fixed length, and holds numbers.</summary>
    public Phrase Any(Sequence array, Scope scope)
    {
        var names = scope.Locals.FindAll(local => local.Shape == array);
        if (names.Count == 0)
        {
            var fresh = Update(array.Of($"[{Entry(array, scope)}]a{array.Length}"), scope);
            return draft.Expressions.Let(fresh, local => Any(array, scope.With(local)));
        }

        int ifRoomy = scope.Size > 0 ? 1 : 0;
        var half = scope.Share(2);
        return dice.Choose(
            (3 - (2 * ifRoomy), () => dice.Pick(names).Read()),
            (2, () => Update(Any(array, half), scope)),
            (ifRoomy, () => draft.Expressions.If(draft.Relations.Test(scope), Any(array, half), Any(array, half))),
            (ifRoomy, () => draft.Expressions.Let(Any(array, half), local => Any(array, half.With(local)))),
            (scope.TurnsLeft >= Turns ? draft.With(Features.Extensions, 3 * ifRoomy) : 0, () => Loop(array, scope)));
    }

    private Phrase Loop(Sequence array, Scope scope)
    {
        var (a, b, counter) = (draft.Parameter(array), draft.Parameter(array), draft.Counter(Number.Int, Turns));
        var (outer, inner) = (scope.Share(4), scope.With(a, b, counter).Repeated(Turns).Share(3));
        var limit = draft.Bounds.Confine(draft.Expressions.Unknown(Number.Int, scope.ForLeafOfNumbers()), Turns);
        var start = Phrase.Optional($"{a.Name} = {Any(array, outer)}, {b.Name} = {Any(array, outer)}");
        var pair = Product.Tuple(array, array);
        var next = pair.Build(Any(array, inner), Any(array, inner));
        string order = draft.Has(Features.LoopForms) && dice.OneIn(4) ? "reverse " : "";
        var loop = pair.Of($"(loop {start} for {counter.Name} in {order}0..{limit.Phrase} : {next})");
        return draft.Expressions.Let(loop.SeenFrom(scope), both => dice.OneIn(2)
            ? pair.Member(both.Read(), dice.Below(2))
            : array.Of($"({pair.Member(both.Read(), 0)} - {pair.Member(both.Read(), 1)} * 3)"));
    }

    private Phrase Update(Phrase whole, Scope scope)
    {
        var array = (Sequence)whole.Shape;
        var names = scope.Locals.FindAll(local => local.Shape == array);
        var value = names.Count == 0 || dice.OneIn(3)
            ? Entry(array, scope)
            : array.Element.Of($"({dice.Pick(names).Peek()}[{Index(array, scope)}] + {Entry(array, scope)})");
        return array.Of($"update({whole}, {Index(array, scope)}, {value})");
    }

    private Phrase Entry(Sequence array, Scope scope) => draft.Any(array.Element, scope.ForLeafOfNumbers());

    /// <summary>Indices keep to the first few elements, so that reads meet writes.</summary>
    private Phrase Index(Sequence array, Scope scope)
    {
        var value = draft.Expressions.Unknown(Number.Int, scope.ForLeafOfNumbers());
        return value.Shape.Of($"({value} & {Math.Min(3, array.Length - 1)})");
    }
}

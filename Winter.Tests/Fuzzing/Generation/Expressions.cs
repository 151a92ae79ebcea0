namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Writes an expression of any shape. Every expression is an operand as it stands, in brackets if need be.
/// </summary>
internal sealed class Expressions(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    public Phrase Any(Shape shape, Scope scope) =>
        (scope.Size > 0 && draft.Shapes.CanVary(shape) ? Compound(shape, scope) : Leaf(shape, scope)).SeenFrom(scope);

    /// <summary>Something small, which reads a name that nothing has read yet if it can.</summary>
    public Phrase Leaf(Shape shape, Scope scope)
    {
        var alike = scope.Locals.FindAll(local => local.Shape == shape);
        var unread = scope.Locals.FindLast(local => !local.IsRead);
        int ifScalar = shape is Number || shape == Shape.Bool ? 1 : 0;
        return dice.Choose(
            (unread?.Shape == shape ? 40 : 0, () => unread!.Read()),
            (unread is null ? 0 : 12 * ifScalar, () => draft.Digests.Reduce(unread!.Read(), shape, scope)),
            (alike.Count > 0 ? 12 : 0, () => alike[^(1 + dice.Below(1 + dice.Below(alike.Count)))].Read()),
            (alike.Count > 0 ? ifScalar : 6 * ifScalar, () =>
                draft.Digests.Reduce(dice.Pick(scope.Locals).Read(), shape, scope)),
            (2, () => draft.Aggregates.Construct(shape, scope)));
    }

    /// <summary>A number that the compiler cannot know.</summary>
    public Phrase Unknown(Number number, Scope scope) => Hide(Any(number, scope), scope);

    public Phrase Hide(Phrase number, Scope scope)
    {
        if (scope.Hides(number))
        {
            return number;
        }

        var parameter = dice.Pick(scope.Locals.FindAll(local => local.Shape is Number && scope.Hides(local.Peek())));
        return number.Shape.Of($"({number} + {draft.Numbers.Convert(parameter.Read(), (Number)number.Shape, scope)})");
    }

    public Phrase If(Phrase condition, Phrase then, Phrase otherwise) => dice.Below(3) switch
    {
        0 => then.Shape.Of($"({condition} ? {then} : {otherwise})"),
        1 => then.Shape.Of($"(if {condition} then {then} else {otherwise})"),
        _ => then.Shape.Of($"if({condition}, {then}, {otherwise})"),
    };

    /// <summary>Names a value, so that the body can read it more than once.</summary>
    public Phrase Let(Phrase value, Func<Local, Phrase> body)
    {
        var local = draft.NameFor(value);
        var result = body(local);
        return result.Shape.Of($"(let {Phrase.Optional($"{local.Name} = {value} ")}in {result})").AsKnownAs(result);
    }

    /// <summary>Writes one binding of a <c>let</c>, and gives the names that it binds.</summary>
    public (Phrase Source, Local[] Locals) Bind(Phrase value)
    {
        Local[] locals = value.Shape is Product { IsStruct: false, Members.Count: > 1 } tuple && !dice.OneIn(4)
            ? [.. tuple.Members.Select(member => draft.NameFor(value, member))]
            : [draft.NameFor(value)];
        string names = dice.OneIn(4) ? Local.Declare(locals) : Local.Names(locals);
        return (Phrase.Optional($"\n    {names} = {value}"), locals);
    }

    /// <summary>Writes bindings that each have the scope's size, and gives the scope after them.</summary>
    public (List<Phrase> Source, Scope After) Bindings(int count, Scope scope)
    {
        List<Phrase> bindings = [];
        while (bindings.Count < count)
        {
            var shape = dice.OneIn(16) ? draft.Shapes.FunctionTo(draft.Shapes.Any(1)) : draft.Shapes.Near(scope);
            var (source, locals) = Bind(Any(shape, scope));
            bindings.Add(source);
            scope = scope.With(locals);
        }

        return (bindings, scope);
    }

    private Phrase Compound(Shape shape, Scope scope)
    {
        int ifRoomy = scope.Size >= 4 ? 1 : 0;
        int loops = draft.Focus == Focus.None ? 6 : 10;
        return dice.Choose(
            (shape is Number ? 30 : 18, () => Particular(shape, scope)),
            (shape is Number ? 3 : 4, () => Conditional(shape, scope)),
            (2 * ifRoomy, () => WithRepeats(shape, scope)),
            (4, () => draft.Aggregates.PartOfSomething(shape, scope)),
            (2, () => draft.Functions.Call(shape, scope)),
            (3 * ifRoomy, () => Block(shape, scope)),
            (scope.TurnsLeft >= 2 ? loops * ifRoomy : 0, () => draft.Loops.Any(shape, scope)),
            (draft.With(Features.Extensions, 2 * ifRoomy), () => draft.Matches.Any(shape, scope)));
    }

    private Phrase Particular(Shape shape, Scope scope) => shape switch
    {
        Number number => draft.Numbers.Any(number, scope),
        _ when shape == Shape.Bool => draft.Conditions.Any(scope),
        _ => draft.Aggregates.Any(shape, scope),
    };

    private Phrase Conditional(Shape shape, Scope scope) => If(
        draft.Conditions.Any(scope.Share(4)),
        Any(shape, scope.Share(2)),
        Any(shape, scope.Share(dice.Pick(2, 4, 100))));

    private Phrase WithRepeats(Shape shape, Scope scope)
    {
        var repeated = dice.OneIn(2)
            ? draft.Conditions.Any(scope.Share(4)).SeenFrom(scope)
            : Any(shape, scope.Share(4));
        var inner = scope.With(Local.Repeating(repeated));
        return repeated.Shape == Shape.Bool
            ? If(repeated, Any(shape, inner.Share(2)), Any(shape, inner.Share(2)))
            : Any(shape, inner.Share(1));
    }

    private Phrase Block(Shape shape, Scope scope)
    {
        int count = dice.Between(1, 3);
        var (bindings, inner) = Bindings(count, scope.Share(count + 1));
        var body = Any(shape, inner with { Size = Math.Max(inner.Size, count) });
        return shape.Of($"(let{bindings} in {body})").AsKnownAs(body);
    }
}

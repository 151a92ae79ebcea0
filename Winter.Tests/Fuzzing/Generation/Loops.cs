namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes loops and recursion. Each counts its turns, so each ends whatever else it computes.</summary>
internal sealed class Loops(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    public Phrase Any(Shape shape, Scope scope)
    {
        Shape[] carried = [shape, .. dice.Several(0, 3, () => dice.OneIn(2) ? shape : draft.Shapes.Near(scope))];
        carried = dice.OneIn(3) ? [shape] : carried;
        int turns = dice.Between(1, Math.Min(scope.TurnsLeft, dice.Pick(3, 6, 6, 20)));
        var state = new State([.. carried.Select(draft.Parameter)], draft.Each(carried, scope.Share(4)));
        var inner = scope with { Size = scope.Size * 2 / 3 };
        var loop = dice.Choose(
            (5, () => Iterate(state, turns, inner)),
            (draft.Stressing(Focus.Maps, 3), () => OverElements(state, inner)),
            (draft.With(Features.Extensions, 3), () => OverRange(state, turns, inner)),
            (draft.With(Features.Extensions, 3), () => While(state, turns, inner)),
            (draft.With(Features.Extensions, 2), () => Recur(state, turns, inner)));
        if (carried.Length == 1)
        {
            return loop;
        }

        var (binding, results) = draft.Expressions.Bind(loop.SeenFrom(scope));
        var body = draft.Any(shape, scope.With(results) with { Size = dice.Below(carried.Length + 1) });
        return shape.Of($"(let{binding} in {body})").AsKnownAs(body);
    }

    /// <summary>
    /// The state of the next turn: values change places, stay as they are, or build on what they were.
    /// </summary>
    private Phrase[] Next(State state, Scope scope)
    {
        var share = scope.Share(state.Locals.Length);
        return [.. state.Locals.Select(local => dice.Choose(
            (4, () => draft.Any(local.Shape, share)),
            (local.Shape is Number ? draft.Stressing(Focus.Ranges, 1) : 0, () => draft.Relations.Near(local, scope)),
            (state.Locals.Length > 1 ? 3 : 0, () =>
                dice.Pick(Array.FindAll(state.Locals, other => other.Shape == local.Shape)).Read()),
            (local.Shape is Number ? 4 : 0, () =>
                local.Shape.Of($"({local.Read()} {dice.Pick("+", "-", "*")} {draft.Any(local.Shape, share)})")),
            (local.Shape is Sequence && local.Shape != Shape.String ? 6 : 0, () =>
                draft.Indexing.Update(local.Read(), share))))];
    }

    /// <summary>A number of turns, which may differ from lane to lane.</summary>
    private Phrase Limit(Number number, int turns, Scope scope) => dice.OneIn(3)
        ? number.Literal(turns)
        : draft.Bounds.Confine(draft.Expressions.Unknown(number, scope.Share(8)), turns).Phrase;

    private Phrase Iterate(State state, int turns, Scope scope)
    {
        var (counter, limit) = (draft.Counter(Number.Int, turns), draft.Parameter(Number.Int));
        var inner = scope.With([counter, .. state.Locals]).Repeated(turns + 1);
        var step = Product.Tuple(state.Shape, Shape.Bool);
        int exits = dice.Pick(0, 0, 1, 1, 2);
        var share = exits == 0 ? inner : inner.Share(exits + 1);
        bool testsFirst = dice.OneIn(2);
        var body = testsFirst
            ? step.Of($"({state.Pack(Next(state, share))}, true)")
            : step.Of($"({state.Pack(Next(state, share))}, {counter.Name} < {limit.Name} && {Proceeds(share)})");
        for (int exit = 0; exit < exits; exit++)
        {
            var (test, stop) =
                (draft.Conditions.Any(share.Share(2)), step.Of($"({state.Pack(Next(state, share))}, false)"));
            body = dice.OneIn(2) ? draft.Expressions.If(test, stop, body) : draft.Expressions.If(test, body, stop);
        }

        body = testsFirst
            ? step.Of($"if {counter.Name} >= {limit.Name} then ({state.Pack(state.Current)}, false) else {body}")
            : body;
        var (whole, bound) = (draft.Parameter(state.Shape), Limit(Number.Int, turns, scope));
        body = state.Unpack(whole, body);
        string declared = Local.Declare(whole, counter);
        return dice.OneIn(2)
            ? state.Shape.Of($"iterate(\\({declared}, int {limit.Name}) -> {body}, {state.Start}, {bound})")
            : state.Shape.Of($"(let {limit.Name} = {bound} in iterate(\\({declared}) -> {body}, {state.Start}))");
    }

    private Phrase Proceeds(Scope scope) =>
        dice.OneIn(2) ? Shape.Bool.Of($"true") : draft.Conditions.Any(scope.Share(3));

    private Phrase OverElements(State state, Scope scope)
    {
        var sequence = draft.Shapes.Near(scope) is Sequence { IsVector: false } near && near != Shape.String
            ? near
            : draft.Shapes.SequenceOf(draft.Shapes.Any(1));
        sequence = draft.Focus == Focus.Maps ? draft.Shapes.InBuffers(sequence.Element) : sequence;
        sequence = sequence.LikelyLength <= scope.TurnsLeft ? sequence : Sequence.Array(sequence.Element, 2);
        var item = draft.Parameter(sequence.Element);
        return Over(state, item, draft.Any(sequence, scope.Share(3)), scope.Repeated(sequence.LikelyLength));
    }

    private Phrase OverRange(State state, int turns, Scope scope)
    {
        var number = draft.Shapes.AnyInteger();

        // A range that ends at the type's last value must not overflow.
        bool isAtTop = dice.OneIn(8);
        var counter = isAtTop ? draft.Parameter(number) : draft.Counter(number, turns - 1);
        var (top, limit) = (number.Literal((long)number.Highest), Limit(number, turns, scope));
        var range = isAtTop
            ? Phrase.Optional($"({top} - {limit})..{top}")
            : Phrase.Optional($"{(dice.OneIn(4) ? Limit(number, turns, scope) : number.Literal(0))}..{limit}");
        return Over(state, counter, range, scope.Repeated(turns));
    }

    private Phrase Over(State state, Local item, Phrase items, Scope scope)
    {
        var inner = scope.With([.. state.Locals, item]);
        var body = state.Pack(Next(state, inner));
        if (draft.Has(Features.Extensions) && draft.Has(Features.LoopForms) && dice.OneIn(3))
        {
            var (isReversed, isLimited) = dice.Pick((true, false), (false, true), (true, true));
            var turns = Phrase.Optional($"{(isReversed ? "reverse " : "")}{items}");
            turns = isLimited ? Phrase.Optional($"{turns} while {draft.Conditions.Any(inner.Share(3))}") : turns;
            return state.Shape.Of($"(loop {state.Header} for {item.Name} in {turns} : {body})");
        }

        var whole = draft.Parameter(state.Shape);
        var step = Phrase.Optional($"\\({Local.Declare(whole, item)}) -> {state.Unpack(whole, body)}");
        return draft.Has(Features.Extensions) && dice.OneIn(2)
            ? state.Shape.Of($"(loop {state.Header} for {item.Name} in {items} : {body})")
            : state.Shape.Of($"fold({step}, {items}, {state.Start})");
    }

    private Phrase While(State state, int turns, Scope scope)
    {
        var number = draft.Shapes.AnyInteger();
        var counter = draft.Counter(number, turns);
        var inner = scope.With([counter, .. state.Locals]).Repeated(turns);
        var (n, limit) = (counter.Name, Limit(number, turns, scope));
        var (start, test, step) = dice.OneIn(2)
            ? (limit, Shape.Bool.Of($"{n} {dice.Pick(">", "!=")} 0"), "- 1")
            : (number.Literal(0), Shape.Bool.Of($"{n} < {limit}"), $"+ {dice.Pick(1, 1, 2, 3)}");
        var (proceeds, next) = (Proceeds(inner), Next(state, inner));
        var loop = Product.Tuple([.. state.Locals.Select(local => local.Shape), number])
            .Of($"(loop {state.Header}, {n} = {start} while {test} && {proceeds} : ({next}, {n} {step}))");
        return draft.Expressions.Let(loop, all =>
            state.Pack([.. state.Locals.Select((_, i) => ((Product)loop.Shape).Member(all.Read(), i))]));
    }

    /// <summary>Functions that call themselves, or one another in a ring.</summary>
    private Phrase Recur(State state, int turns, Scope scope)
    {
        bool mayUseStack = draft.Has(Features.Heap);
        string[] ring = dice.Several(1, mayUseStack ? 2 : 1, () => draft.FreshGlobalName("recur"));
        var (counter, extra) = (draft.Counter(Number.Int, turns), draft.Parameter(draft.Shapes.AnyNumber()));
        Local[] parameters = [counter, extra, .. state.Locals];
        var inner = new Scope([.. parameters], scope.Size / ring.Length, scope.Turns).Repeated(turns).Share(2);
        foreach (var (index, name) in ring.Index())
        {
            Phrase Again() => state.Shape.Of(
                $"{ring[(index + 1) % ring.Length]}({counter.Name} - 1, {extra.Name}, {Next(state, inner)})");
            var onward = dice.Choose(
                (2, Again),
                (2, () => draft.Expressions.If(
                    draft.Conditions.Any(inner.Share(2)), Again(), dice.OneIn(2) ? Again() : Stop())),
                (mayUseStack ? 2 : 0, () =>
                    draft.Expressions.Let(Again(), result => draft.Any(state.Shape, inner.With(result)))));
            string ending = $"{counter.Name} <= 0 ? {state.Pack(state.Current)}";
            draft.Define($"def {name}({Local.Declare(parameters)}) {state.Shape} : {ending} : {onward}");
        }

        var (depth, passed) = (Limit(Number.Int, turns, scope), draft.Expressions.Leaf(extra.Shape, scope));
        return state.Shape.Of($"{ring[0]}({depth}, {passed}, {state.Initial})");

        Phrase Stop() => state.Pack(Next(state, inner));
    }

    /// <summary>The variables that a loop carries. Several travel as a tuple.</summary>
    private sealed record State(Local[] Locals, Phrase[] Initial)
    {
        public Shape Shape { get; } = Locals is [var only]
            ? only.Shape
            : Product.Tuple(Locals.Select(local => local.Shape));

        public Phrase Start => Pack(Initial);

        public Phrase[] Current => Array.ConvertAll(Locals, local => local.Peek());

        public Phrase Header => Phrase.Optional($"{Locals.Select(Initializer)}");

        public Phrase Pack(Phrase[] values) => values is [var only] ? only : Shape.Of($"({values})");

        public Phrase Unpack(Local whole, Phrase body) =>
            body.Shape.Of($"(let {Local.Names(Locals)} = {whole.Name} in {body})");

        private Phrase Initializer(Local local, int index) =>
            Phrase.Optional($"{(index == 0 ? "" : ", ")}{local.Name} = {Initial[index]}");
    }
}

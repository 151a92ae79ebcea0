using Winter.Semantics;

namespace Winter.Binding;

/// <summary>The built-ins that are loops: <c>map</c>, <c>fold</c>, <c>iterate</c> and <c>sum</c>.</summary>
internal static class HigherOrderBuiltIns
{
    public static Overload[]? Named(string name) => name switch
    {
        "map" => [new RuleOverload("map(function<T, U>, collection or range of T)", call => Loop(call, 2, Map))],
        "fold" => [new RuleOverload("fold(function<State, T, State>, collection or range of T, State)", call => Loop(call, 3, Fold))],
        "iterate" => [new RuleOverload("iterate(function<State, int, ..., tuple<State, bool>>, State, ...)", Iterate)],
        "sum" => [new RuleOverload("sum(collection or range of numbers or vectors)", Sum)],
        _ => null,
    };

    /// <summary>Finishes a collection or a range, with the given type of element if its literals can take that.</summary>
    public static BoundExpression WithItems(Operand source, TypeSymbol? item)
    {
        TypeSymbol? wanted = source.Type switch
        {
            _ when item is null => null,
            VectorType when !item.IsNumber() => null,
            SequenceType sequence => sequence.Of(item),
            RangeType or null when item.IsInteger() => new RangeType(item),
            _ => null,
        };
        return wanted is not null && source.Cost(wanted) is not null ? source.To(wanted) : source.Natural();
    }

    private static bool MayBeFunction(Operand operand) => operand.Type is null || operand.Type.IsCallable();

    private static Match? Loop(CallSite call, int arity, Func<CallSite, Operand> apply) =>
        call.Arguments.Length == arity && MayBeFunction(call.Arguments[0]) && call.Arguments[1].Type.Item() is not null
            ? new Match(new TypeSymbol?[arity], () => apply(call))
            : null;

    private static Operand Map(CallSite call)
    {
        var (scope, _, _, span, arguments) = call;
        var source = WithItems(arguments[1], arguments[0].ParameterType(0, 1));
        var item = new LocalSymbol("", source.Type.Item() ?? PrimitiveType.Error);
        List<LetBinding> setup = [];
        var body = InlineCall.Of(arguments[0], [item], null, setup).Call;
        if (body.Type.IsError || !scope.Session.Types.IsWithinLimits(body.Type, span))
        {
            return scope.Error(span);
        }

        var unsized = new VArrayType(body.Type);
        if (source.Type is FixedSequenceType shape)
        {
            return scope.Typed(Mapped(body.Type.IsNumber() ? shape.Of(body.Type) : new ArrayType(body.Type, shape.Length), source));
        }

        // A constant range gives an array, which needs no allocation. It is still a varray where one is needed.
        if (KnownBounds(source, scope) is not var (start, end) || end.Integer - start.Integer is var length && (length < 1 || length > TypeFacts.MaxArrayLength))
        {
            return scope.Typed(Mapped(unsized, source));
        }

        var array = Mapped(new ArrayType(body.Type, (int)length), new BoundConstruct(source.Type, [start, end], source.Span));
        return new RebindableOperand(scope, scope.Typed(array), type => type == unsized ? Mapped(unsized, source) : null);

        BoundExpression Mapped(SequenceType type, BoundExpression from) => Trees.Let(setup, new BoundMap(type, [new(item, from)], body, span));
    }

    private static (BoundLiteral Start, BoundLiteral End)? KnownBounds(BoundExpression source, Scope scope)
    {
        return source.Type is RangeType && Bound(0) is { } start && Bound(1) is { } end ? (start, end) : null;

        BoundLiteral? Bound(int index) => scope.Session.Values.Glance(
            (source as BoundConstruct)?.Members[index] ?? new BoundMember(source.Type.Item()!, source, index, source.Span));
    }

    private static Operand Fold(CallSite call)
    {
        var function = call.Arguments[0];
        var source = WithItems(call.Arguments[1], function.ParameterType(1, 2));
        var item = new LocalSymbol("", source.Type.Item() ?? PrimitiveType.Error);
        return WithState(call, call.Arguments[2], 2, (state, initial) =>
        {
            List<LetBinding> setup = [];
            var (next, own) = InlineCall.Of(function, [state, item], state.Type, setup);
            var loop = new BoundLoop(state, initial, new Generator(item, source), null, next, call.Span);
            bool followsItems = own is null || (state.Type.IsFloating() && item.Type.IsFloating());
            return new LoopAttempt(Trees.Let(setup, loop), followsItems ? item.Type : next.Type.IsError ? own : null);
        });
    }

    private static Match? Iterate(CallSite call) => call.Arguments is [var function, var start, .. var extras] && MayBeFunction(function)
        ? new Match(new TypeSymbol?[call.Arguments.Length], () =>
        {
            int arity = call.Arguments.Length;
            var values = extras.Select((extra, i) => function.ParameterType(i + 2, arity) is { } type ? extra.To(type) : extra.Natural());
            LetBinding[] invariants = [.. values.Select(value => new LetBinding(new LocalSymbol("", value.Type), value))];
            return WithState(call, start, arity, (state, initial) =>
            {
                List<LetBinding> setup = [.. invariants];
                var index = new LocalSymbol("", PrimitiveType.Int32);
                var step = new TupleType(state.Type, PrimitiveType.Bool);
                var (body, own) = InlineCall.Of(function, [state, index, .. invariants.Select(binding => binding.Local)], step, setup);
                var wish = body.Type.IsError ? own is TupleType tuple ? tuple.Elements[0] : PrimitiveType.Float : null;
                return new LoopAttempt(Trees.Let(setup, new BoundIterate(state, index, initial, body, call.Span)), wish);
            });
        })
        : null;

    /// <summary>The state has the type of the function's first parameter if that is written, and is otherwise inferred.</summary>
    private static Operand WithState(CallSite call, Operand start, int arity, Func<LocalSymbol, BoundExpression, LoopAttempt> bind)
    {
        var function = call.Arguments[0];
        var initial = function.ParameterType(0, arity) is { } declared ? call.Scope.Typed(start.To(declared)) : start;
        return LoopState.Bind(initial, call.Span, type => bind(new LocalSymbol("", type), initial.To(type)));
    }

    private static Match? Sum(CallSite call) =>
        call.Arguments is [{ Type: { } type }] && type.Item() is { } element && (element.IsNumber() || element is VectorType)
            ? call.Taking([type], arguments =>
            {
                var (total, item) = (new LocalSymbol("", element), new LocalSymbol("", element));
                BoundExpression zero = BoundLiteral.OfInteger((PrimitiveType)element.Scalar()!, 0);
                var next = new BoundIntrinsic(Intrinsic.Add, element, [new BoundLocal(total), new BoundLocal(item)], call.Span);
                var initial = element is VectorType vector ? new BoundRepeat(vector, zero, call.Span) : zero;
                return new BoundLoop(total, initial, new Generator(item, arguments[0]), null, next, call.Span);
            })
            : null;
}

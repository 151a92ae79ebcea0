using Winter.Semantics;
using Winter.Syntax;

namespace Winter.Binding;

/// <summary>The built-ins that are loops: <c>map</c>, <c>fold</c>, <c>iterate</c> and <c>sum</c>.</summary>
internal static class HigherOrderBuiltIns
{
    /// <summary>Nothing that is added up nests deeper, and a zero's size can double with each level.</summary>
    private const int MaxZeroDepth = 6;

    public static Overload[]? Named(string name) => name switch
    {
        "map" => [Rule("map(function<T, U>, collection or range of T)", call => IsOverItems(call, 2), Map)],
        "fold" => [Rule("fold(function<S, T, S>, collection or range of T, S)", call => IsOverItems(call, 3), Fold)],
        "iterate" =>
            [Rule("iterate(function<S, int, ..., tuple<S, bool>>, S, ...)", c => c.Arguments.Length > 1, Iterate)],
        "sum" => [new RuleOverload("sum(collection or range of numbers, or of what is made of them)", Sum)],
        "accurateSum" =>
            [new RuleOverload("accurateSum(collection of numbers, or of vectors or arrays of them)", AccurateSum)],
        _ => null,
    };

    /// <summary>Finishes a collection or a range, with the given type of item if its literals can take that.</summary>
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

    /// <summary>
    /// The first argument is a function, whose types are worked out only once the overload is chosen.
    /// </summary>
    private static RuleOverload Rule(string signature, Func<CallSite, bool> fits, Func<CallSite, Operand> apply) => new(
        signature,
        call => fits(call) && (call.Arguments[0].Type?.IsCallable() ?? true)
            ? new Match(new TypeSymbol?[call.Arguments.Length], () => apply(call))
            : null);

    private static bool IsOverItems(CallSite call, int arity) =>
        call.Arguments.Length == arity && call.Arguments[1].Type.Item() is not null;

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

        if (source.Type is FixedSequenceType shape)
        {
            var type = body.Type.IsNumber() ? shape.Of(body.Type) : new ArrayType(body.Type, shape.Length);
            return scope.Typed(Mapped(type, source));
        }

        var unsized = new VArrayType(body.Type);
        if (KnownRange(source, scope) is not var (range, length))
        {
            return scope.Typed(Mapped(unsized, source));
        }

        // A constant range gives an array, which needs no allocation. It is still a varray where one is needed.
        var array = scope.Typed(Mapped(new ArrayType(body.Type, length), range));
        return new RebindableOperand(scope, array, target => target == unsized ? Mapped(unsized, range) : null);

        BoundExpression Mapped(SequenceType type, BoundExpression from) =>
            Trees.Let(setup, new BoundMap(type, [new(item, from)], body, span));
    }

    /// <summary>A range with literal bounds, if it is known at compile time and as long as an array can be.</summary>
    private static (BoundExpression Range, int Length)? KnownRange(BoundExpression source, Scope scope)
    {
        if (source.Type is not RangeType
            || scope.Session.Values.Glance(Trees.Member(source, 0)) is not { } start
            || scope.Session.Values.Glance(Trees.Member(source, 1)) is not { } end)
        {
            return null;
        }

        var length = end.Integer - start.Integer;
        return length >= 1 && length <= TypeFacts.MaxArrayLength
            ? (new BoundConstruct(source.Type, [start, end], source.Span), (int)length)
            : null;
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
            return new Attempt(Trees.Let(setup, loop), followsItems ? item.Type : next.Type.IsError ? own : null);
        });
    }

    private static Operand Iterate(CallSite call)
    {
        var function = call.Arguments[0];
        int arity = call.Arguments.Length;
        List<LetBinding> extras = [];
        for (int i = 2; i < arity; i++)
        {
            var value = call.Arguments[i].ToOrNatural(function.ParameterType(i, arity));
            extras.Add(new LetBinding(new LocalSymbol("", value.Type), value));
        }

        return WithState(call, call.Arguments[1], arity, (state, initial) =>
        {
            List<LetBinding> setup = [.. extras];
            var index = new LocalSymbol("", PrimitiveType.Int32);
            var step = new TupleType(state.Type, PrimitiveType.Bool);
            var (body, own) = InlineCall.Of(function, [state, index, .. extras.Select(e => e.Local)], step, setup);
            var loop = new BoundIterate(state, index, initial, body, call.Span);

            // A body that has no type at all most often mixes an int state with floats, to which it does not widen.
            var better = own is TupleType tuple ? tuple.Elements[0] : PrimitiveType.Float;
            return new Attempt(Trees.Let(setup, loop), body.Type.IsError ? better : null);
        });
    }

    /// <summary>The state has the type of the function's first parameter if that is written, or is inferred.</summary>
    private static Operand WithState(
        CallSite call, Operand start, int arity, Func<LocalSymbol, BoundExpression, Attempt> bind)
    {
        var initial = call.Arguments[0].ParameterType(0, arity) is { } own ? call.Scope.Typed(start.To(own)) : start;
        return LoopOperand.Create(initial, call.Span, call.Syntax, type =>
        {
            // The function has a parameter of its own for the state, and its body may ask something of that.
            var demands = call.Scope.Context.Demands;
            int before = demands?.Count ?? 0;
            var attempt = bind(new LocalSymbol("", type), initial.To(type));
            return type.Components.Count > 0 && demands?.After(before, type) is { } wanted && wanted != type
                ? attempt with { Wanted = wanted }
                : attempt;
        });
    }

    private static Match? Sum(CallSite call)
    {
        if (call.Arguments is not [{ Type: { } source }]
            || source.Item() is not { } type
            || Zero(type, MaxZeroDepth) is not { } zero)
        {
            return null;
        }

        return call.Taking([source], arguments =>
        {
            var (scope, _, name, span, _) = call;
            var (total, item) = (new LocalSymbol("", type), new LocalSymbol("", type));
            BoundExpression[] terms = [new BoundLocal(total, span), new BoundLocal(item, span)];
            var addition = new Operation(OperatorRule.Of(BinaryOperator.Add), scope, span, name);
            var next = OperatorBinder.Apply(addition, [.. terms.Select(scope.Typed)]).To(type);
            return new BoundLoop(total, zero, new Generator(item, arguments[0]), null, next, span);
        });
    }

    private static Match? AccurateSum(CallSite call)
    {
        if (call.Arguments is not [{ Type: { } source }] || source.Item() is not { } type
            || Zero(type, MaxZeroDepth) is not { } zero)
        {
            return null;
        }

        var number = (type as FixedSequenceType)?.Element ?? type;
        string name = number == PrimitiveType.Float ? "_sumOfFloats" : "_sumOfDoubles";
        return number.IsFloating()
            ? call.Taking([source], xs => OverloadResolver.CallLibrary(name, [xs[0], zero], call.Scope, call.Span))
            : number.IsInteger() ? Sum(call) : null;
    }

    /// <summary>The value whose numbers are all zero, if the type is made of numbers alone.</summary>
    private static BoundExpression? Zero(TypeSymbol type, int depth)
    {
        if (type is PrimitiveType { IsNumeric: true } number)
        {
            return BoundLiteral.OfInteger(number, 0);
        }

        if (depth == 0 || type is not (FixedSequenceType or StructType or TupleType))
        {
            return null;
        }

        var parts = type is FixedSequenceType shape ? [shape.Element] : type.Contents().ToList();
        var zeros = parts.Distinct().ToDictionary(part => part, part => Zero(part, depth - 1));
        return zeros.ContainsValue(null) ? null
            : type is FixedSequenceType sequence ? new BoundRepeat(sequence, zeros[parts[0]]!, default)
            : new BoundConstruct(type, [.. parts.Select(part => zeros[part]!)], default);
    }
}

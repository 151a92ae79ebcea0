namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes functions, function values and calls.</summary>
internal sealed class Functions(Draft draft)
{
    private readonly Dice dice = draft.Dice;
    private readonly List<Defined> defined = [];

    public Phrase Call(Shape result, Scope scope)
    {
        var values = scope.Locals.FindAll(local => local.Shape is Function function && function.Result == result);
        var named = defined.FindAll(function => function.Shape.Result == result && function.Turns >= scope.Turns);
        return dice.Choose(
            (values.Count > 0 ? 12 : 0, () => Apply(dice.Pick(values).Read(), scope)),
            (named.Count > 0 ? 6 : 0, () => CallNamed(dice.Pick(named), scope)),
            (5, () => CallNamed(Define(Signature(result, scope), scope), scope.Share(2))),
            (2, () => Apply(draft.Any(draft.Shapes.FunctionTo(result), scope.Share(2)), scope.Share(2))),
            (2, () => CallGeneric(result, scope)),
            (draft.Has(Features.Faults) ? 0 : 2, () => Constant(result, scope)),
            (1, () => CallOperator(result, scope)));
    }

    public Phrase Value(Function function, Scope scope)
    {
        var alike = scope.Locals.FindAll(local => local.Shape == function);
        return dice.Choose(
            (6, () => Lambda(function, scope)),
            (alike.Count > 0 ? 2 : 0, () => dice.Pick(alike).Read()),
            (function.Parameters.Any(shape => shape is Number) ? 1 : 0, () =>
                function.Of($"{Define(function, scope).Name}")),
            (function.Parameters.Length > 0 ? draft.With(Features.Extensions, 1) : 0, () => Partial(function, scope)));
    }

    private Phrase Apply(Phrase callee, Scope scope)
    {
        var function = (Function)callee.Shape;
        return function.Result.Of($"({callee})({draft.Each(function.Parameters, scope)})");
    }

    private Phrase CallNamed(Defined callee, Scope scope)
    {
        var arguments = draft.Each(callee.Shape.Parameters, scope);

        // After a dot, a function that gives a function would have its result called.
        return draft.Has(Features.Extensions) && callee.Shape.Result is not Function && dice.OneIn(5)
            ? callee.Shape.Result.Of($"({arguments[0]}).{callee.Name}({arguments[1..]})")
            : callee.Shape.Result.Of($"{callee.Name}({arguments})");
    }

    private Function Signature(Shape result, Scope scope) => new(
        [
            .. dice.Several(0, 3, () => dice.OneIn(6) ? draft.Shapes.FunctionTo(result) : draft.Shapes.Near(scope)),
            draft.Shapes.AnyNumber(),
        ],
        result);

    private Defined Define(Function function, Scope scope)
    {
        var parameters = Array.ConvertAll(function.Parameters, draft.Parameter);
        var body = draft.Any(function.Result, new Scope([.. parameters], scope.Size - 1, scope.Turns));
        var definition = new Defined(draft.FreshGlobalName("f"), function, scope.Turns);
        string inlining = dice.Pick("", "", "", " !noinline", " !noinline", " !opencl_noinline");
        string returns = dice.OneIn(3) ? "" : $" {function.Result}";
        draft.Define($"def {definition.Name}({Local.Declare(parameters)}){inlining}{returns} : {body}");
        defined.Add(definition);
        return definition;
    }

    private Phrase Lambda(Function function, Scope scope)
    {
        var parameters = Array.ConvertAll(function.Parameters, draft.Parameter);
        var body = draft.Any(function.Result, scope.With(parameters).Share(1));
        return function.Of($"(\\({Local.Declare(parameters)}) -> {body})");
    }

    private Phrase Partial(Function function, Scope scope)
    {
        var number = draft.Shapes.AnyNumber();
        var whole = Define(new Function([number, .. function.Parameters], function.Result), scope);
        string holes = string.Concat(function.Parameters.Select(_ => ", _"));
        return function.Of($"{whole.Name}({draft.Expressions.Leaf(number, scope)}{holes})");
    }

    /// <summary>A named constant, which the compiler computes. A fault there would be an error.</summary>
    private Phrase Constant(Shape result, Scope scope)
    {
        var number = draft.Shapes.AnyNumber();
        string name = draft.FreshGlobalName("CONSTANT");
        var maker = Define(new Function([number], result), scope with { Turns = 1 });
        draft.Define($"{name} = {maker.Name}({dice.Literal(number)})");
        return result.Of($"{name}");
    }

    /// <summary>Overloads an operator for a struct that is new, so that it cannot clash with another.</summary>
    private Phrase CallOperator(Shape result, Scope scope)
    {
        var (name, op) = dice.Pick(("op_add", "+"), ("op_sub", "-"), ("op_mul", "*"), ("op_div", "/"));
        Local[] operands = [draft.Parameter(draft.Shapes.Struct([result])), draft.Parameter(draft.Shapes.AnyNumber())];
        var body = draft.Any(result, new Scope([.. operands], scope.Size / 2, scope.Turns));
        draft.Define($"def {name}({Local.Declare(operands)}) : {body}");
        var left = draft.Aggregates.Construct(operands[0].Shape, scope.Share(4));
        return result.Of($"({left} {op} {draft.Any(operands[1].Shape, scope.Share(4))})");
    }

    private Phrase CallGeneric(Shape result, Scope scope) => dice.Choose(
        (2, () =>
            Generic("choose", "<T>(bool c, T a, T b) T : c ? a : b", result, [Shape.Bool, result, result], scope)),
        (1, () => Generic("second", "<A, B>(A a, B b) !noinline B : b", result, [draft.Shapes.Any(), result], scope)),
        (result is Number ? 2 : 0, () =>
            Generic("affine", "<T>(T a, T x, T b) : a * x + b", result, [result, result, result], scope)),
        (draft.With(Features.Extensions, 2), () =>
            Generic("twice", "(f, x) : f(f(x))", result, [new Function([result], result), result], scope.Repeated(2))));

    private Phrase Generic(string stem, string definition, Shape result, Shape[] parameters, Scope scope)
    {
        string name = draft.GlobalName(stem);
        if (draft.Lacks(name))
        {
            draft.Define($"def {name}{definition}");
        }

        return result.Of($"{name}({draft.Each(parameters, scope)})");
    }

    /// <summary>A named function, and how many times it is cheap enough to be called.</summary>
    private sealed record Defined(string Name, Function Shape, int Turns);
}

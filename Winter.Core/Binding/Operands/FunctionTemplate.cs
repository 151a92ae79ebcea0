using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// A function value that is still generic: an untyped lambda or an overloaded name that was bound by a <c>let</c>,
/// returned, or passed to an untyped parameter. At run time it is a struct of its captures, whose type has this as its
/// origin. Each call with new argument types instantiates a function that takes the struct first.
/// Where one of several such values is chosen, the struct holds a data value with a case for each.
/// </summary>
internal sealed class FunctionTemplate
{
    private const string TypeName = "generic function";

    private readonly ExpressionSyntax syntax;
    private readonly Place place;
    private readonly TypeArguments typeArguments;
    private readonly LocalSymbol[] captures;
    private readonly FloatChoice? floats;

    private FunctionTemplate(ExpressionSyntax syntax, Scope scope, LocalSymbol[] captures)
    {
        this.syntax = syntax;
        this.captures = captures;
        place = scope.Place;
        typeArguments = scope.Context.TypeArguments;
        floats = scope.Context.Floats;
    }

    /// <summary>For a lambda, the type of each parameter that has one written.</summary>
    public IReadOnlyList<TypeSymbol?>? Parameters { get; private init; }

    /// <summary>For a choice among templates, the type that holds the one that was chosen.</summary>
    private DataType? Alternatives { get; init; }

    public static FunctionTemplate? Of(TypeSymbol? type) => (type as StructType)?.Origin as FunctionTemplate;

    /// <summary>Gives values of several templates one type, for them to be branches or elements.</summary>
    public static Operand[] Unite(Operand[] values)
    {
        var (first, scope) = (Of(values[0].Type)!, values[0].Scope);
        var data = new DataType(TypeName, new object(), [])
        {
            Cases = [.. values.Select(value => new DataCase("", [new Field("", value.Type!)]))],
        };
        var template = new FunctionTemplate(first.syntax, scope, []) { Alternatives = data };
        var type = new StructType(TypeName, template, []) { Fields = [new Field("", data)] };
        return [.. values.Select(Wrapped)];

        Operand Wrapped(Operand value, int index) => value.Scope.Typed(
            new BoundConstruct(
                type, [new BoundConstruct(data, [value.Natural()], value.Span) { Case = index }], value.Span));
    }

    public static Operand Create(ExpressionSyntax syntax, IReadOnlyList<TypeSymbol?>? parameters, Scope scope)
    {
        // The body cannot be bound yet, so it captures every local that has a name which it mentions.
        var captures = syntax is LambdaExpression ? scope.Meanings(SyntaxFacts.MentionedNames(syntax)) : [];
        var template = new FunctionTemplate(syntax, scope, captures) { Parameters = parameters };
        var type = new StructType(TypeName, template, [])
        {
            Fields = [.. captures.Select(c => new Field(c.Name, c.Type))],
        };
        return scope.Typed(
            new BoundConstruct(type, [.. captures.Select(local => scope.Capture(local, syntax.Span))], syntax.Span));
    }

    /// <summary>Calls a value of this template with arguments that have their types.</summary>
    public Operand Call(BoundExpression closure, BoundExpression[] arguments, Scope scope, TextSpan span)
    {
        var types = new TupleType([closure.Type, .. arguments.Select(argument => argument.Type)]);
        var instance = types.IsError
            ? null
            : scope.Session.Functions.Instantiate(this, TypeName, types, span, () => Create(types));
        return instance is null
            ? scope.Error(span)
            : FunctionDeclaration.Call(instance, [closure, .. arguments], scope, span);
    }

    /// <summary>A value of this template as an ordinary function value.</summary>
    public Operand Specialize(TypedOperand value, IReadOnlyList<TypeSymbol> parameters)
    {
        var (scope, span) = (value.Scope, value.Span);
        var closure = new LocalSymbol("", value.Type!);
        var lambda = LambdaOperand.Forwarding(
            scope, span, parameters, [closure], given =>
                Call(new BoundLocal(closure), [.. given.Select(a => a.Natural())], scope, span));
        return ChoiceOperand.Create(
            scope, span, [lambda], built => new BoundLet([new(closure, value.Expression)], built[0], span));
    }

    private Instance Create(TupleType types)
    {
        LocalSymbol[] parameters = [.. types.Elements.Select((type, i) => new LocalSymbol($"${i}", type))];
        var symbol = new FunctionSymbol(
            syntax is NameExpression name ? name.Name.Text() : "lambda", parameters, syntax.Span)
        {
            IsLibrary = place.Module.IsLibrary,
        };
        Func<LocalSymbol[], Scope, Operand> bind = Alternatives is null ? BindBody : BindChoice;
        return new Instance(symbol, place, typeArguments, scope => bind(parameters, scope))
        {
            IsGeneric = true,
            HiddenParameters = 1,
            Floats = floats,
        };
    }

    private Operand BindChoice(LocalSymbol[] parameters, Scope scope)
    {
        var span = syntax.Span;
        BoundExpression[] given = [.. parameters.Select(parameter => new BoundLocal(parameter, span))];
        LocalSymbol[] chosen = [.. Alternatives!.Contents().Select(type => new LocalSymbol("", type))];
        return ChoiceOperand.Create(scope, span, [.. chosen.Select(CallOne)], calls =>
            new BoundMatch(new BoundMember(Alternatives!, given[0], 0, span), [.. calls.Select(Arm)], span));

        Operand CallOne(LocalSymbol one) =>
            Of(one.Type)!.Call(new BoundLocal(one), given[1..], scope, Of(one.Type)!.syntax.Span);

        BoundArm Arm(BoundExpression call, int index) =>
            new(new BoundMembersPattern(index, [new BoundAnyPattern(chosen[index])]), call);
    }

    private Operand BindBody(LocalSymbol[] parameters, Scope scope)
    {
        List<LetBinding> bindings = [];
        foreach (var (index, captured) in captures.Index())
        {
            var local = new LocalSymbol(captured.Name, captured.Type, captured.Span)
            {
                Definition = captured.Definition is null ? null : new BoundLocal(captured),
                Supplier = captured.Supplier,
            };
            bindings.Add(new(local, new BoundMember(local.Type, new BoundLocal(parameters[0]), index, syntax.Span)));

            // A function and a later local that is not one may share a name, and the body can mean both.
            scope = scope.Redeclare(local);
        }

        var function = syntax is LambdaExpression lambda
            ? new OpenLambdaOperand(scope, lambda, [.. Parameters!])
            : ExpressionBinder.Bind(syntax, scope);
        var body = InlineCall.Of(function, parameters[1..], null, bindings).Call;
        return scope.Typed(new BoundLet(bindings, body, syntax.Span));
    }
}

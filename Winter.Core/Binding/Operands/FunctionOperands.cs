using Winter.Diagnostics;
using Winter.Ir;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>A lambda whose parameters have types. Its result may still adapt.</summary>
internal sealed class LambdaOperand : CompositeOperand
{
    private readonly LocalSymbol[] parameters;
    private readonly ICollection<LocalSymbol> captures;

    private LambdaOperand(
        Scope scope, TextSpan span, LocalSymbol[] parameters, ICollection<LocalSymbol> captures, Operand body)
        : base(scope, body.Type is { } result ? new FunctionType(Types(parameters), result) : null, span, [body]) =>
        (this.parameters, this.captures) = (parameters, captures);

    private Inlining Inlining { get; init; }

    /// <summary>The captures are read last of all, since finishing the body can add to them.</summary>
    public static Operand Create(
        Scope scope,
        TextSpan span,
        LocalSymbol[] parameters,
        ICollection<LocalSymbol> captures,
        Operand body,
        Inlining inlining = Inlining.Default) =>
        body.IsError || Array.Exists(parameters, parameter => parameter.Type.IsError)
            || (body.Type is { } result && !scope.Session.Types.IsWithinLimits(result, span))
            ? scope.Error(span)
            : new LambdaOperand(scope, span, parameters, captures, body) { Inlining = inlining };

    public static Operand Bind(LambdaExpression syntax, IReadOnlyList<TypeSymbol> types, Scope scope)
    {
        LocalSymbol[] parameters =
        [
            .. syntax.Parameters.Select((p, i) => new LocalSymbol(p.Name.Text, types[i], p.Name.Span)
            {
                HasWrittenType = p.Type is not null,
            }),
        ];
        var inner = scope.Enter(isLambda: true).Declare(parameters);
        var body = types.Any(Holes.IsHole)
            ? scope.Typed(new BoundUnreachable(StructType.Hole, syntax.Body.Span))
            : UseBinder.BindBody(syntax.Parameters, parameters, syntax.Body, inner);
        body = syntax.ReturnType is { } result
            ? scope.Typed(body.To(TypeResolver.Resolve(result, scope with { Signature = parameters })))
            : body;
        var inlining = syntax.Attributes.HasFlag(FunctionAttributes.NoInline) ? Inlining.Never
            : syntax.Attributes.HasFlag(FunctionAttributes.OpenClNoInline) ? Inlining.NeverOnGpu
            : Inlining.Default;
        return Create(scope, syntax.Span, parameters, inner.Block!.Captures!.Keys, body, inlining);
    }

    /// <summary>A lambda that the compiler makes up, to pass its arguments on to something.</summary>
    public static Operand Forwarding(
        Scope scope,
        TextSpan span,
        IReadOnlyList<TypeSymbol> types,
        LocalSymbol[] captures,
        Func<Operand[], Operand> call)
    {
        LocalSymbol[] parameters = [.. types.Select(type => new LocalSymbol("", type))];
        var body = types.Any(Holes.IsHole)
            ? scope.Typed(new BoundUnreachable(StructType.Hole, span))
            : call([.. parameters.Select(local => scope.Typed(new BoundLocal(local, span)))]);
        return Create(scope, span, parameters, captures, body);
    }

    public override TypeSymbol? ParameterType(int index, int arity) =>
        arity == parameters.Length ? parameters[index].Type : null;

    protected override TypeSymbol? ChildType(TypeSymbol target, int index) =>
        target is FunctionType function && function.Parameters.SequenceEqual(Types(parameters))
            ? function.Result
            : null;

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children) =>
        Inlining == Inlining.Default && children[0] is BoundCall { Function: { Host: null, IsExtern: false } } call
        && call.Arguments.Select(argument => (argument as BoundLocal)?.Local).SequenceEqual(parameters)
            ? new BoundFunctionValue(call.Function, Span)
            : new BoundLambda(parameters, [.. captures], children[0], Span) { Inlining = Inlining };

    protected override Operand With(Operand[] children) =>
        Create(Scope, Span, parameters, captures, children[0], Inlining);

    private static TypeSymbol[] Types(LocalSymbol[] locals) => [.. locals.Select(local => local.Type)];
}

/// <summary>
/// A function that waits for the types of its parameters. If none come, it stays generic, as a template.
/// </summary>
internal abstract class FunctionOperand(Scope scope, TextSpan span) : Operand(scope, null, span)
{
    public static long? CostByTrial(Operand function, TypeSymbol target)
    {
        if (target is not FunctionType type)
        {
            return null;
        }

        var (specialized, _) = function.Scope.Try(() => function.Specialize(type.Parameters));
        return specialized.IsError ? null : specialized.Cost(target);
    }

    protected override BoundExpression Convert(TypeSymbol target) =>
        target is FunctionType function ? Specialize(function.Parameters).To(target) : Mismatch(target);
}

/// <summary>
/// A lambda with an untyped parameter. Only its signature takes part in overload resolution, and its body is bound
/// once, afterwards: trying it against each overload would take exponential time when such lambdas nest.
/// </summary>
internal sealed class OpenLambdaOperand(Scope scope, LambdaExpression syntax, TypeSymbol?[] declared)
    : FunctionOperand(scope, syntax.Span)
{
    public override string Description =>
        $"function<{string.Concat(declared.Select(type => $"{type?.ToString() ?? "?"}, "))}?>";

    public override TypeSymbol? ParameterType(int index, int arity) =>
        arity == declared.Length ? declared[index] : null;

    public override Operand Specialize(IReadOnlyList<TypeSymbol> parameters)
    {
        if (parameters.Count != declared.Length)
        {
            Scope.Report.WrongArgumentCount(Span, "this function", declared.Length, parameters.Count);
            return Scope.Error(Span);
        }

        return LambdaOperand.Bind(syntax, [.. declared.Select((type, i) => type ?? parameters[i])], Scope);
    }

    protected override long? CostOf(TypeSymbol target) =>
        target is FunctionType function && function.Parameters.Count == declared.Length
        && declared.Zip(function.Parameters).All(pair => pair.First is null || pair.First == pair.Second)
            ? 0
            : null;

    protected override Operand Settle() => FunctionTemplate.Create(syntax, declared, Scope);
}

/// <summary>The name of a function that is overloaded or generic, used as a value.</summary>
internal sealed class OverloadsOperand(Scope scope, NameExpression syntax, CandidateList candidates)
    : FunctionOperand(scope, syntax.Span)
{
    public override string Description => $"the function `{syntax.Name}`";

    /// <summary>The program's only definition, or else the overload for the default kind of float.</summary>
    public override TypeSymbol? Fallback => (OnlyDefinition ?? OnDefaultFloats) is { } likeliest
        ? Scope.Try(() => Specialize(likeliest)).Result.Type
        : null;

    private IReadOnlyList<TypeSymbol>? OnDefaultFloats => candidates.Overloads
        .Select(overload => overload.FixedParameters(Scope.Session))
        .FirstOrDefault(types => types is [var first, ..] && first == Scope.DefaultFloat);

    private IReadOnlyList<TypeSymbol>? OnlyDefinition =>
        candidates.Overloads.Where(overload => !overload.IsBuiltIn).ToList() is [var only]
            ? only.FixedParameters(Scope.Session)
            : null;

    public override TypeSymbol? ParameterType(int index, int arity)
    {
        var types = candidates.Overloads
            .Select(overload => overload.Patterns(Scope.Session))
            .Where(patterns => patterns is null ? OnlyDefinition is null : patterns.Count == arity)
            .Select(patterns => patterns?[index])
            .Distinct();
        return types.ToList() is [{ IsOpen: false } only] ? only : null;
    }

    public override Operand Specialize(IReadOnlyList<TypeSymbol> parameters) => LambdaOperand.Forwarding(
        Scope, Span, parameters, [], given =>
            OverloadResolver.Resolve(new(Scope, syntax.Name.Text(), Span, Span, given)));

    protected override long? CostOf(TypeSymbol target) => CostByTrial(this, target);

    protected override Operand Settle() =>
        OnlyDefinition is { } parameters
            ? Specialize(parameters).Settled()
            : FunctionTemplate.Create(syntax, null, Scope);
}

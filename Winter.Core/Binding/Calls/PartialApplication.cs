using System.Collections.Immutable;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Rewrites <c>f(g(x), _)</c> as <c>let $0 = g(x) in \($1) -> f($0, $1)</c>. The arguments that are given are evaluated
/// once, where they stand. Literals stay in the call, to take the types of their parameters.
/// </summary>
internal sealed class PartialApplication(Scope outer)
{
    private readonly List<LetBinding> bindings = [];
    private Scope scope = outer.Enter();
    private int names;

    /// <summary>Null if the call has no placeholder. A program that defines <c>_</c> means its own.</summary>
    public static Operand? TryBind(CallExpression syntax, Scope scope) =>
        syntax.Arguments.Any(IsPlaceholder) && scope.Find("_", out _) is null && scope.Place.Constant("_") is null
            ? new PartialApplication(scope).Bind(syntax)
            : null;

    private static bool IsPlaceholder(ExpressionSyntax syntax) =>
        syntax is NameExpression { Name: { IsQualified: false, Last.Text: "_" } };

    private Operand Bind(CallExpression syntax)
    {
        var callee = syntax.Callee is MemberExpression member
            ? member with { Target = Hoisted(member.Target) }
            : Hoisted(syntax.Callee);
        ImmutableArray<ExpressionSyntax> arguments =
            [.. syntax.Arguments.Select(a => IsPlaceholder(a) ? FreshName(a.Span) : Hoisted(a))];
        int[] holes = [.. Enumerable.Range(0, arguments.Length).Where(i => IsPlaceholder(syntax.Arguments[i]))];
        var parameters = holes
            .Select(i => ((NameExpression)arguments[i]).Name.Last)
            .Select(name => new VariableSyntax(name.Span, null, name));
        var body = new CallExpression(syntax.Span, callee, arguments);
        var lambda = new LambdaExpression(syntax.Span, [.. parameters], null, body);

        var known = scope.Try(() => Parameters(callee, arguments, holes)).Result;
        TypeSymbol?[] declared = [.. holes.Select(i => known[i])];
        var function = Array.TrueForAll(declared, type => type is not null)
            ? LambdaOperand.Bind(lambda, declared!, scope)
            : new OpenLambdaOperand(scope, lambda, declared);
        return ChoiceOperand.Create(scope, syntax.Span, [function], built => Trees.Let(bindings, built[0]));
    }

    /// <summary>For each argument, the type that it has in every function that the call could mean.</summary>
    private TypeSymbol?[] Parameters(ExpressionSyntax callee, ImmutableArray<ExpressionSyntax> arguments, int[] holes)
    {
        if (callee is NameExpression value && CallBinder.FunctionValue(value, scope) is { } function)
        {
            return [.. arguments.Select((_, i) => function.ParameterType(i, arguments.Length))];
        }

        Operand[] given =
        [
            .. callee is MemberExpression member ? [Probe(member.Target)] : Array.Empty<Operand>(),
            .. arguments.Select(
                (argument, i) => holes.Contains(i) ? new UnknownOperand(scope, argument.Span) : Probe(argument)),
        ];
        string name = (callee as MemberExpression)?.Member.Text() ?? (callee as NameExpression)?.Name.Text() ?? "";
        var call = new CallSite(scope, name, callee.Span, callee.Span, given);
        var possible = CandidateList.For(call).Overloads
            .Where(overload => overload.Patterns(scope.Session) is not { } patterns || patterns.Count == given.Length)
            .Select(overload => overload.FixedParameters(scope.Session))
            .Where(types => types is null || given.Zip(types).All(pair => pair.First.Cost(pair.Second) is not null))
            .ToList();
        return [.. Enumerable.Range(given.Length - arguments.Length, arguments.Length).Select(Agreed)];

        TypeSymbol? Agreed(int index) =>
            possible.Select(types => types?[index]).Distinct().ToList() is [var only] ? only : null;
    }

    /// <summary>A lambda's body is left for the real call to bind.</summary>
    private Operand Probe(ExpressionSyntax syntax) =>
        syntax is LambdaExpression ? new UnknownOperand(scope, syntax.Span) : ExpressionBinder.Bind(syntax, scope);

    private ExpressionSyntax Hoisted(ExpressionSyntax syntax)
    {
        if (SyntaxFacts.IsInert(syntax))
        {
            return syntax;
        }

        var value = ExpressionBinder.Bind(syntax, outer).Natural();
        var name = FreshName(syntax.Span);
        var local = new LocalSymbol(name.Name.Last.Text, value.Type) { Definition = value };
        bindings.Add(new LetBinding(local, value));
        scope = scope.Declare(local);
        return name;
    }

    private NameExpression FreshName(TextSpan span) => new(new QualifiedName([], new Identifier(span, $"${names++}")));
}

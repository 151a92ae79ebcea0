using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// What the binder made of each piece of source, for an editor. A piece is bound once for each instance of a generic,
/// and again on each trial, so the log has every visit and prefers those whose findings were kept.
/// </summary>
internal sealed class BindingLog
{
    private readonly Dictionary<TextSpan, Visit<TypeSymbol?>> nodes = [];
    private readonly Dictionary<TextSpan, Visit<LocalSymbol>> locals = [];
    private readonly Dictionary<TextSpan, Visit<Overload>> callees = [];
    private readonly Queue<(LambdaExpression Syntax, Scope Scope)> lambdas = [];

    /// <summary>Notes the scope of an expression, a pattern or a type, and its type if that is known.</summary>
    public void Note(TextSpan node, Scope scope, TypeSymbol? type) => Add(nodes, node, scope, type);

    public void Note(ExpressionSyntax syntax, Scope scope, Operand operand)
    {
        Note(syntax.Span, scope, operand.Type);
        if (syntax is LambdaExpression lambda && lambda.Span.Source is { IsLibrary: false })
        {
            lambdas.Enqueue((lambda, scope));
        }
    }

    public void Note(LocalSymbol local, Scope scope)
    {
        // The fields that `use` supplies all stand at its variable.
        if (local.Supplier is null)
        {
            Add(locals, local.Span, scope, local);
        }
    }

    public void Note(CallSite call, Overload chosen) => Add(callees, call.NameSpan, call.Scope, chosen);

    public Scope? ScopeOf(SyntaxNode node) => Best(nodes, node.Span).FirstOrDefault()?.Scope;

    /// <summary>Its types in the instances of its function, as far as they are known.</summary>
    public IEnumerable<TypeSymbol> TypesOf(SyntaxNode node) =>
        Known(Best(nodes, node.Span).Select(visit => visit.Value));

    public IEnumerable<TypeSymbol> TypesOfLocal(TextSpan name) =>
        Known(Best(locals, name).Select(visit => visit.Value.Type));

    public bool IsLocal(TextSpan name) => locals.ContainsKey(name);

    /// <summary>The overloads that a name was resolved to.</summary>
    public IEnumerable<Overload> CalleesOf(TextSpan name) => Best(callees, name).Select(visit => visit.Value);

    /// <summary>
    /// Binds the body of each lambda that never learnt the types of its parameters, with errors in their place.
    /// </summary>
    /// <returns>What that found, which is sound only where it does not depend on those types.</returns>
    public List<Diagnostic> BindWaitingLambdas()
    {
        List<Diagnostic> found = [];
        while (lambdas.TryDequeue(out var waiting))
        {
            var (syntax, scope) = waiting;
            if (!nodes.ContainsKey(syntax.Body.Span))
            {
                var (declared, _) = scope.Try(() => TypeQueries.OfParameters(syntax, scope));
                var types = declared.Select(type => type ?? PrimitiveType.Error);
                var (_, findings) = scope.Try(() => LambdaOperand.Bind(syntax, [.. types], scope));
                found.AddRange(findings.Diagnostics.Items);
            }
        }

        return found;
    }

    private static IEnumerable<TypeSymbol> Known(IEnumerable<TypeSymbol?> types) =>
        types.OfType<TypeSymbol>().Where(type => !type.IsError).Distinct();

    private static void Add<T>(Dictionary<TextSpan, Visit<T>> visits, TextSpan span, Scope scope, T value)
    {
        if (span.Source is { IsLibrary: false })
        {
            scope.Context.Findings.IsLogged = true;
            visits[span] = new(value, scope, scope.Context.Findings, visits.GetValueOrDefault(span));
        }
    }

    /// <summary>
    /// The last visit that was kept in each instance. In broken code none is, and the last of all will do.
    /// </summary>
    private static List<Visit<T>> Best<T>(Dictionary<TextSpan, Visit<T>> visits, TextSpan span)
    {
        List<Visit<T>> kept = [];
        var last = visits.GetValueOrDefault(span);
        for (var visit = last; visit is not null; visit = visit.Earlier)
        {
            if (visit.Findings.IsKept)
            {
                kept.Add(visit);
            }
        }

        return kept.Count > 0 ? [.. kept.DistinctBy(visit => visit.Scope.Context.Function).Reverse()]
            : last is null ? []
            : [last];
    }

    private sealed class Visit<T>(T value, Scope scope, Findings findings, Visit<T>? earlier)
    {
        public T Value { get; } = value;

        public Scope Scope { get; } = scope;

        public Findings Findings { get; } = findings;

        public Visit<T>? Earlier { get; } = earlier;
    }
}

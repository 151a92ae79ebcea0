using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Code that has been bound with one type for a variable, and the type that it asks for in its place.
/// </summary>
internal readonly record struct Attempt(BoundExpression Code, TypeSymbol? Wanted);

/// <summary>An attempt, what it found, and what it demanded of the free locals, by their positions.</summary>
internal sealed record Outcome(
    BoundExpression Code, TypeSymbol? Wanted, Findings Findings, (int Local, TypeSymbol Type)[] Demands)
{
    /// <summary>Whether any of it was predicted. It then serves only to choose a type.</summary>
    public bool IsPredicted { get; init; } = Findings.IsPredicted;

    public bool AgreesWith(Outcome other) =>
        Wanted == other.Wanted && Code.Type == other.Code.Type && Findings.HasErrors == other.Findings.HasErrors;
}

/// <summary>
/// The type of a value that some code both takes and gives, such as a loop's state. Overloads and generics need
/// definite types, so what the code makes of a type is found by binding it. That depends only on the types of the
/// locals that it mentions, so it is found once for each body, however often the code around it is bound.
/// </summary>
internal sealed class TypeVariable
{
    private readonly Scope scope;
    private readonly Func<TypeSymbol, Attempt> bind;
    private readonly LocalSymbol[] free = [];

    /// <summary>Null unless this is inside an attempt of another variable.</summary>
    private readonly (Site Site, TupleType Setting)? nested;

    /// <summary>Each type so far. Code that is not its own reads the locals of an earlier binding.</summary>
    private readonly Dictionary<TypeSymbol, (Outcome Outcome, bool IsOwn)> outcomes = [];

    /// <param name="scope">Where the code stands.</param>
    /// <param name="site">Tells the variable from the others in its body.</param>
    /// <param name="syntax">The code and all that is given to it, unless the compiler made it up.</param>
    /// <param name="bind">Binds the code with a type for the variable.</param>
    public TypeVariable(Scope scope, TextSpan site, ExpressionSyntax? syntax, Func<TypeSymbol, Attempt> bind)
    {
        (this.scope, this.bind, IsInAttempt) = (scope, bind, scope.Context.IsInAttempt);

        // Only code inside that of another variable is bound again.
        if (syntax is null || !IsInAttempt)
        {
            return;
        }

        var sites = scope.Context.Sites ??= [];
        if (!sites.TryGetValue(site, out var known))
        {
            string[] names = [.. SyntaxFacts.MentionedNames(syntax).Where(name => scope.Find(name, out _) is not null)];
            known = sites[site] = new Site(names);
        }

        free = scope.Meanings(known.Names);
        nested = (known, new TupleType(Array.ConvertAll(free, local => local.Type)));
    }

    private bool IsInAttempt { get; }

    /// <summary>What the code makes of a type. This reports nothing.</summary>
    public Outcome With(TypeSymbol type)
    {
        var demands = scope.Context.Demands ??= new();
        if (!outcomes.ContainsKey(type) && nested?.Site.Recall(nested.Value.Setting, type) is { } recalled)
        {
            outcomes[type] = (recalled, IsOwn: false);
        }

        if (outcomes.TryGetValue(type, out var known))
        {
            demands.Repeat(known.Outcome.Demands, free, scope);
            return known.Outcome;
        }

        var outcome = demands.Collect(() => Bind(type, isAttempt: true), free, out var made) with { Demands = made };
        outcomes[type] = (outcome, IsOwn: true);
        nested?.Site.Record(nested.Value.Setting, type, outcome);
        return outcome;
    }

    /// <summary>
    /// The outcome of a type that has one, fit to be reported. Nothing predicted gets into a finished tree: an attempt
    /// is marked as resting on it, and other code is bound again, so that its own variables are solved by attempts.
    /// </summary>
    public Outcome Confirm(TypeSymbol type)
    {
        var outcome = outcomes[type].Outcome;
        if (outcome.IsPredicted && !IsInAttempt)
        {
            outcomes[type] = (outcome = Bind(type, isAttempt: false), IsOwn: true);
        }

        scope.Context.Findings.IsPredicted |= outcome.IsPredicted;
        return outcome;
    }

    /// <summary>The code for a type that has an outcome. What there is to report is in that.</summary>
    public BoundExpression Build(TypeSymbol type)
    {
        if (outcomes[type] is ({ IsPredicted: false } recalled, IsOwn: false))
        {
            var own = Bind(type, isAttempt: true);
            bool isPredicted = own.IsPredicted || own.Findings.HasErrors != recalled.Findings.HasErrors;
            outcomes[type] = (recalled with { Code = own.Code, IsPredicted = isPredicted }, IsOwn: true);
        }

        return Confirm(type).Code;
    }

    private Outcome Bind(TypeSymbol type, bool isAttempt)
    {
        var context = scope.Context;
        (bool outer, context.IsInAttempt) = (context.IsInAttempt, isAttempt);
        var (attempt, findings) = scope.Try(() => bind(type));
        context.IsInAttempt = outer;
        return new Outcome(attempt.Code, attempt.Wanted, findings, []);
    }
}

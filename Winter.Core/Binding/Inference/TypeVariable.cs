using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Code that has been bound with one type for a variable, and the type that it asks for in its place.</summary>
internal readonly record struct Attempt(BoundExpression Code, TypeSymbol? Wanted);

/// <summary>
/// The type of a value that some code both takes and gives, such as a loop's state. Overloads and generics need definite
/// types, so what the code makes of a type is found by binding it. That depends only on the types of the locals that it
/// mentions, so it is found once for each body, however often the code around it is bound.
/// </summary>
internal sealed class TypeVariable
{
    private readonly Scope scope;
    private readonly Func<TypeSymbol, Attempt> bind;
    private readonly LocalSymbol[] free = [];
    private readonly Dictionary<TypeSymbol, Outcome> outcomes = [];

    /// <summary>The code of an outcome may read the locals of an earlier binding. This reads those in scope.</summary>
    private readonly Dictionary<TypeSymbol, BoundExpression> built = [];

    /// <param name="scope">Where the code stands.</param>
    /// <param name="site">Tells the variable from the others in its body.</param>
    /// <param name="syntax">The code and all that is given to it, unless the compiler made it up.</param>
    /// <param name="bind">Binds the code with a type for the variable.</param>
    public TypeVariable(Scope scope, TextSpan site, ExpressionSyntax? syntax, Func<TypeSymbol, Attempt> bind)
    {
        (this.scope, this.bind) = (scope, bind);

        // Only code inside that of another variable is bound again.
        if (syntax is null || scope.Context.Demands is not { IsCollecting: true })
        {
            return;
        }

        var sites = scope.Context.Sites ??= [];
        if (!sites.TryGetValue(site, out var known))
        {
            string[] names = [.. SyntaxFacts.MentionedNames(syntax).Where(name => scope.Find(name, out _) is not null)];
            known = sites[site] = new Site(names, []);
        }

        free = scope.Meanings(known.Names);
        var types = new TupleType([.. free.Select(local => local.Type)]);
        outcomes = known.Outcomes.TryAdd(types, outcomes) ? outcomes : known.Outcomes[types];
    }

    /// <summary>What the code makes of a type. This reports nothing.</summary>
    public Outcome With(TypeSymbol type)
    {
        var demands = scope.Context.Demands ??= new();
        if (outcomes.TryGetValue(type, out var outcome))
        {
            demands.Repeat(outcome.Demands, free, scope);
            return outcome;
        }

        var (attempt, findings) = demands.Collect(() => scope.Try(() => bind(type)), free, out var made);
        built[type] = attempt.Code;
        return outcomes[type] = new Outcome(attempt.Code, attempt.Wanted, findings, made);
    }

    /// <summary>The code for a type that has an outcome. What there is to report is in that.</summary>
    public BoundExpression Build(TypeSymbol type) =>
        built.GetValueOrDefault(type) ?? (built[type] = scope.Try(() => bind(type)).Result.Code);

    /// <summary>An attempt, what it found, and what it demanded of the free locals, by their positions.</summary>
    public sealed record Outcome(
        BoundExpression Code, TypeSymbol? Wanted, Findings Findings, (int Local, TypeSymbol Type)[] Demands);

    /// <summary>The outer names that some code mentions, and its outcomes for each list of types that they have.</summary>
    public sealed record Site(string[] Names, Dictionary<TupleType, Dictionary<TypeSymbol, Outcome>> Outcomes);
}

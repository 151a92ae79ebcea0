using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// What binding some code found. An instance of a generic keeps its own diagnostics, and its users only note the use.
/// So a trial that is thrown away reports nothing, and an error in a generic is reported once, with the way to it.
/// </summary>
internal sealed class Findings
{
    /// <summary>Of a long chain of uses, the ends say enough.</summary>
    private const int MaxUseNotes = 6;

    private static readonly OrderedDictionary<Instance, (TextSpan, DoubleCause?)> NoUses = [];

    /// <summary>The first use of each instance, and what gave it a double if it has failed with one.</summary>
    private OrderedDictionary<Instance, (TextSpan Span, DoubleCause? Cause)>? uses;

    /// <summary>What a loop found may come in by way of each type that the loop around it is bound with.</summary>
    private HashSet<Diagnostic>? absorbed;

    /// <summary>The findings that were absorbed, of those that a <see cref="BindingLog"/> refers to.</summary>
    private List<Findings>? logged;
    private bool usesFailedInstance;

    public DiagnosticBag Diagnostics { get; } = new();

    public bool HasErrors => Diagnostics.HasErrors || usesFailedInstance;

    /// <summary>
    /// If the code called a function whose return type was still being inferred, the least depth of such a function.
    /// The code's types are then guesses, and it has to be bound again.
    /// </summary>
    public int? WaitsOn { get; private set; }

    /// <summary>Whether the code has a part that a <see cref="Site"/> predicted, and that was never bound.</summary>
    public bool IsPredicted { get; set; }

    public bool IsLogged { get; set; }

    /// <summary>Whether logged findings ended up as the program's, and were not those of a trial that lost.</summary>
    public bool IsKept { get; private set; }

    /// <summary>Whether the code, or a generic that it uses, widens a number.</summary>
    public bool Widens { get; set; }

    /// <summary>Whether an error is that of a double where a float would do.</summary>
    public bool MixesWidths { get; set; }

    /// <summary>Whether the body is sound only as <see cref="FloatCode"/>.</summary>
    public bool IsFloatCode { get; set; }

    /// <summary>
    /// An instance that is float code fails for any other code, which would otherwise choose other types than it did
    /// before there was such a reading.
    /// </summary>
    public void Use(Instance instance, BoundExpression[] arguments, Scope scope, TextSpan span)
    {
        var inner = instance.Findings;
        bool fails = inner is { HasErrors: true };
        var cause = fails && inner!.MixesWidths ? scope.Session.DoubleOrigins.CauseOf(arguments) : null;
        (uses ??= []).TryAdd(instance, (span, cause));
        if (inner is not null)
        {
            Widens |= inner.Widens;
            MixesWidths |= inner.MixesWidths || inner.IsFloatCode;
            usesFailedInstance |= fails || (inner.IsFloatCode && scope.Context.Floats is null);
        }
    }

    /// <summary>Marks a trial whose tree is to be thrown away, and which is wanted only for its types.</summary>
    public void WantTypesOnly() => WaitOn(int.MaxValue);

    public void WaitOn(int depth) => WaitsOn = Math.Min(WaitsOn ?? depth, depth);

    public void Absorb(Findings other)
    {
        for (int i = 0; i < other.Diagnostics.Items.Count; i++)
        {
            if ((absorbed ??= []).Add(other.Diagnostics.Items[i]))
            {
                Diagnostics.Add(other.Diagnostics.Items[i]);
            }
        }

        if (other.IsLogged)
        {
            IsLogged = true;
            (logged ??= []).Add(other);
        }

        IsPredicted |= other.IsPredicted;
        Widens |= other.Widens;
        MixesWidths |= other.MixesWidths;
        usesFailedInstance |= other.usesFailedInstance;
        foreach (var (instance, use) in other.uses ?? NoUses)
        {
            (uses ??= []).TryAdd(instance, use);
        }

        if (other.WaitsOn is { } depth)
        {
            WaitOn(depth);
        }
    }

    /// <summary>These diagnostics and those of every instance that is really used, each once.</summary>
    public IReadOnlyList<Diagnostic> Collect()
    {
        MarkKept();
        if (uses is null && Diagnostics.Items.Count == 0)
        {
            return [];
        }

        List<Diagnostic> all = [.. Diagnostics.Items];
        var seen = new HashSet<Instance>();
        var queue = new Queue<UseChain>(Uses(null));
        while (queue.TryDequeue(out var chain))
        {
            if (seen.Add(chain.Instance) && chain.Instance.Findings is { } inner)
            {
                inner.MarkKept();
                all.AddRange(inner.Diagnostics.Items.Select(diagnostic => WithUses(diagnostic, chain)));
                inner.Uses(chain).ForEach(queue.Enqueue);
            }
        }

        return [.. all.DistinctBy(diagnostic => diagnostic.Cause ?? diagnostic.ToString())];
    }

    private void MarkKept()
    {
        for (var rest = IsLogged ? new Stack<Findings>([this]) : null; rest?.TryPop(out var next) == true;)
        {
            if (!next.IsKept)
            {
                next.IsKept = true;
                next.logged?.ForEach(rest.Push);
            }
        }
    }

    private List<UseChain> Uses(UseChain? outer) =>
        [.. (uses ?? NoUses).Select(use => new UseChain(use.Key, use.Value.Span, use.Value.Cause, outer))];

    private static Diagnostic WithUses(Diagnostic diagnostic, UseChain innermost)
    {
        List<UseChain> shown = [];
        for (var use = innermost; use is not null; use = use.Outer)
        {
            // Nobody can mend the compiler's library, so the error is that of the call into it.
            if (use.Instance.Symbol.IsLibrary && use.Outer?.Instance.Symbol.IsLibrary != true && shown.Count == 0)
            {
                diagnostic = BindingDiagnostics.LibraryRefuses(use.Span, use.Instance, diagnostic);
            }
            else if (!use.Instance.Symbol.IsLibrary && (shown.Count < MaxUseNotes - 1 || use.Outer is null))
            {
                shown.Add(use);
            }
        }

        var placed = diagnostic.WithNotes(
            shown.Select(use => new DiagnosticNote($"in {use.Instance}, used here", use.Span.ToLocation())));
        return innermost.Instance.Findings!.MixesWidths ? innermost.Cause?.Explain(placed) ?? placed : placed;
    }

    private sealed class UseChain(Instance instance, TextSpan span, DoubleCause? cause, UseChain? outer)
    {
        public Instance Instance { get; } = instance;

        public TextSpan Span { get; } = span;

        public DoubleCause? Cause { get; } = cause ?? outer?.Cause;

        public UseChain? Outer { get; } = outer;
    }
}

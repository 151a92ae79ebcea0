using Winter.Diagnostics;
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

    private static readonly OrderedDictionary<Instance, TextSpan> NoUses = [];

    /// <summary>The first use of each instance.</summary>
    private OrderedDictionary<Instance, TextSpan>? uses;

    /// <summary>What a loop found may come in by way of each type that the loop around it is bound with.</summary>
    private HashSet<Diagnostic>? absorbed;
    private bool usesFailedInstance;

    public DiagnosticBag Diagnostics { get; } = new();

    public bool HasErrors => Diagnostics.HasErrors || usesFailedInstance;

    /// <summary>
    /// If the code called a function whose return type was still being inferred, the least depth of such a function.
    /// The code's types are then guesses, and it has to be bound again.
    /// </summary>
    public int? WaitsOn { get; private set; }

    /// <summary>Whether the code, or a generic that it uses, widens a number.</summary>
    public bool Widens { get; set; }

    public void Use(Instance instance, TextSpan span)
    {
        Widens |= instance.Findings?.Widens ?? false;
        (uses ??= []).TryAdd(instance, span);
        usesFailedInstance |= instance.Findings?.HasErrors ?? false;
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

        Widens |= other.Widens;
        foreach (var (instance, span) in other.uses ?? NoUses)
        {
            Use(instance, span);
        }

        if (other.WaitsOn is { } depth)
        {
            WaitOn(depth);
        }
    }

    /// <summary>These diagnostics and those of every instance that is really used, each once.</summary>
    public IReadOnlyList<Diagnostic> Collect()
    {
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
                all.AddRange(inner.Diagnostics.Items.Select(diagnostic => WithUses(diagnostic, chain)));
                inner.Uses(chain).ForEach(queue.Enqueue);
            }
        }

        return [.. all.DistinctBy(diagnostic => diagnostic.ToString())];
    }

    private List<UseChain> Uses(UseChain? outer) =>
        [.. (uses ?? NoUses).Select(use => new UseChain(use.Key, use.Value, outer))];

    private static Diagnostic WithUses(Diagnostic diagnostic, UseChain innermost)
    {
        var location = diagnostic.Location;
        List<UseChain> shown = [];
        List<DiagnosticNote> notes = [.. diagnostic.Notes];
        for (var use = innermost; use is not null; use = use.Outer)
        {
            // Nobody can mend the compiler's library, so the error moves out to the code that used it.
            if (use.Instance.Symbol.IsLibrary && use.Outer?.Instance.Symbol.IsLibrary != true && shown.Count == 0)
            {
                notes.Add(new DiagnosticNote($"in {use.Instance}", location));
                location = use.Span.ToLocation();
            }
            else if (!use.Instance.Symbol.IsLibrary && (shown.Count < MaxUseNotes - 1 || use.Outer is null))
            {
                shown.Add(use);
            }
        }

        notes.AddRange(shown.Select(use => new DiagnosticNote($"in {use.Instance}, used here", use.Span.ToLocation())));
        return new Diagnostic(diagnostic.Severity, diagnostic.Code, diagnostic.Message, location, notes);
    }

    private sealed class UseChain(Instance instance, TextSpan span, UseChain? outer)
    {
        public Instance Instance { get; } = instance;

        public TextSpan Span { get; } = span;

        public UseChain? Outer { get; } = outer;
    }
}

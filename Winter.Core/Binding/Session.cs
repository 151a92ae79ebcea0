using Winter.Diagnostics;
using Winter.Library;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// One run of the binder, on one thread at a time: a compilation, or a later request of one. It holds all that changes,
/// and reads the modules that it builds on without touching them, so they keep nothing of it alive.
/// </summary>
internal sealed class Session
{
    /// <summary>A search of every name is slow, and nobody reads the suggestions for more errors than this.</summary>
    private const int MaxSuggestions = 100;

    private readonly NumberWarnings warnings = new();
    private int instances;
    private int suggestions;

    public Session(Module module, CompilationOptions options)
    {
        Module = module;
        Options = options;
        Types = new TypeBinder(this);
        Functions = new FunctionBinder(this);
        Constants = new ConstantBinder(this);
        Values = new CompileTimeValues(this);
    }

    public Module Module { get; }

    public CompilationOptions Options { get; }

    /// <summary>Null unless someone is going to ask what was found at each place.</summary>
    public BindingLog? Log { get; init; }

    public TypeBinder Types { get; }

    public FunctionBinder Functions { get; }

    public ConstantBinder Constants { get; }

    public CompileTimeValues Values { get; }

    public Conversions Conversions => field ??= new();

    public DoubleOrigins DoubleOrigins => field ??= new();

    /// <summary>What is reported whatever becomes of the expression being bound.</summary>
    public Findings Findings { get; private set; } = new();

    /// <summary>
    /// Whether a limit on types or instances has been reported. Nothing more is then instantiated or run.
    /// </summary>
    public bool IsOverLimit { get; private set; }

    public DiagnosticBag Diagnostics => Findings.Diagnostics;

    /// <summary>A scope with no locals, whose diagnostics are always reported.</summary>
    public Scope ScopeAt(Place place, TypeArguments? typeArguments = null) =>
        new(new Context(this, place, typeArguments ?? TypeArguments.None) { Findings = Findings });

    /// <summary>Counts one more instance of a generic, unless that would pass the limit.</summary>
    public bool MayInstantiate(string name, TextSpan use)
    {
        if (++instances > Options.MaxGenericInstances && !IsOverLimit)
        {
            Diagnostics.TooManyInstances(use, name, Options.MaxGenericInstances);
            IsOverLimit = true;
        }

        return !IsOverLimit;
    }

    /// <summary>Stops making instances once one limit has been reported, since the rest would only repeat it.</summary>
    public bool StopInstantiating()
    {
        bool isFirst = !IsOverLimit;
        IsOverLimit = true;
        return isFirst;
    }

    /// <summary>Warns of the numbers in finished code, unless that is the compiler's own.</summary>
    public void Warn(BoundExpression? code, Scope scope, bool isConstant = false)
    {
        if (code is not null && !scope.Place.Module.IsLibrary)
        {
            warnings.Check(code, scope.Report, isConstant);
        }
    }

    public string? Suggest(string name, IEnumerable<string> names) =>
        ++suggestions > MaxSuggestions ? null : Spelling.Nearest(name, names);

    /// <summary>What to tell the author of a name that is not defined, given those that could stand there.</summary>
    public Hint HintFor(string name, IEnumerable<string> names)
    {
        names = suggestions < MaxSuggestions ? names : [];
        string? near = Suggest(name, names);
        return near is not null && near.EndsWith($"::{name}", StringComparison.Ordinal) ? new Hint(near)
            : Advice.ForUnknown(name, names) is { } advice ? new Hint(null, advice)
            : LibraryFiles.StandardFileDefining(name) is { } file ? Hint.OfImport(file, "it")
            : Advice.Translation(name) is { } own && names.Contains(own) ? new Hint(own)
            : new Hint(near);
    }

    /// <summary>Binds every body that is still to do, and hands over the diagnostics so far.</summary>
    public IReadOnlyList<Diagnostic> Finish()
    {
        Functions.BindQueued();
        warnings.Finish(Diagnostics);
        var diagnostics = Findings.Collect();
        Findings = new Findings();

        // Each instance of a generic may word a warning in its own way.
        return diagnostics.Count < 2
            ? diagnostics
            : [.. diagnostics.DistinctBy(Identity)];

        static object Identity(Diagnostic found) => found is { Severity: DiagnosticSeverity.Warning, Location: var at }
            ? (found.Code, at.File, at.Line, at.Column, at.EndLine, at.EndColumn)
            : found;
    }
}

using Winter.Hosting;
using Winter.Interactive;
using Winter.Text;
using static System.FormattableString;

namespace Winter;

/// <summary>
/// The definitions that someone has typed so far, in a REPL or an application's console. A session never changes:
/// each reply has the one to go on with, so an entry that fails leaves no trace.
/// </summary>
public sealed class WinterSession
{
    private readonly IReadOnlyList<Entry> entries;
    private readonly int lastNumber;

    /// <summary>Starts a session that has no definitions.</summary>
    public WinterSession(WinterOptions? options = null)
        : this(WinterProgram.Compile([], options), [], 0)
    {
    }

    private WinterSession(WinterProgram program, IReadOnlyList<Entry> entries, int lastNumber)
    {
        Program = program;
        this.entries = entries;
        this.lastNumber = lastNumber;
    }

    /// <summary>All the definitions, as one program.</summary>
    public WinterProgram Program { get; }

    /// <summary>The source of each definition that has not been replaced, the oldest first.</summary>
    public IReadOnlyList<string> Definitions =>
        [.. entries.SelectMany(entry => entry.Definitions).Select(each => each.ToString())];

    /// <summary>
    /// Whether text is ready to submit. It is not if it stops short, so that more lines could finish it.
    /// </summary>
    public static bool IsComplete(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return !Entry.Read(new WinterSource("", text), WinterOptions.Default).StopsShort;
    }

    /// <summary>
    /// Evaluates an expression, or takes in definitions. Each replaces any earlier one that it would clash with, and
    /// whatever used the old one then uses the new.
    /// </summary>
    /// <exception cref="WinterCompileException">The text has errors, or would break an earlier definition.</exception>
    /// <exception cref="WinterRuntimeException">The expression faulted, or ran past a limit.</exception>
    public WinterReply Submit(string text, CancellationToken cancellation = default)
    {
        var source = new WinterSource(Invariant($"<entry {lastNumber + 1}>"), text);
        var entry = Program.Scope.Compiling(() => Entry.Read(source, Program.Options), cancellation);
        return entry.IsExpression ? Evaluate(text, cancellation) : Define(entry, cancellation);
    }

    /// <summary>Evaluates text that has to be an expression. The reply has its value, and its warnings.</summary>
    /// <exception cref="WinterCompileException">The expression has errors.</exception>
    /// <exception cref="WinterRuntimeException">It faulted, or ran past a limit.</exception>
    public WinterReply Evaluate(string expression, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(expression);
        var (scope, source) = (Program.Scope, new SourceText("<expression>", expression));
        var bound = scope.Compiling(() => scope.Compilation.BindExpression(source), cancellation);
        var function = scope.Compiling(() => scope.Admit(ProgramScope.Require(bound)), cancellation);
        var call = new BoxedCall(scope, function) { MayInterpret = true };
        return new WinterReply(this, call.Run([], context: null, cancellation), [], bound.Diagnostics);
    }

    /// <summary>Takes in the definitions of a file, in place of all those of an earlier source with its name.</summary>
    /// <exception cref="WinterCompileException">It has errors, or would break an earlier definition.</exception>
    public WinterReply Load(WinterSource source) => Load(source, CancellationToken.None);

    /// <inheritdoc cref="Load(WinterSource)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public WinterReply Load(WinterSource source, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(source);
        var entry = Program.Scope.Compiling(() => Entry.ReadDefinitions(source, Program.Options), cancellation);
        return Define(entry, cancellation);
    }

    /// <summary>The binder knows best which definitions clash, so the first attempt asks it.</summary>
    private WinterReply Define(Entry entry, CancellationToken cancellation)
    {
        Entry[] older = [.. entries.Where(each => each.Source.Name != entry.Source.Name)];
        if (!WinterProgram.TryCompile(Sources(), Program.Options, cancellation, out var program, out var diagnostics))
        {
            older = [.. older.Select(each => each.WithoutClashes(diagnostics))];
            program = WinterProgram.Compile(Sources(), Program.Options, cancellation);
        }

        Entry[] kept = [.. older.Append(entry).Where(each => each.Definitions.Count > 0)];
        var known = Program.Warnings.Select(warning => warning.ToString()).ToHashSet();
        Diagnostic[] warnings = [.. program.Warnings.Where(warning => !known.Contains(warning.ToString()))];
        return new WinterReply(new WinterSession(program, kept, lastNumber + 1), null, [.. entry.Names], warnings);

        IEnumerable<WinterSource> Sources() => older.Append(entry).Select(each => each.Source);
    }
}

/// <summary>What a <see cref="WinterSession"/> made of an entry.</summary>
public sealed class WinterReply
{
    internal WinterReply(
        WinterSession session, WinterValue? value, IReadOnlyList<string> defined, IReadOnlyList<Diagnostic> warnings)
    {
        Session = session;
        Value = value;
        Defined = defined;
        Warnings = warnings;
    }

    /// <summary>The session to go on with.</summary>
    public WinterSession Session { get; }

    /// <summary>The value, if the entry was an expression.</summary>
    public WinterValue? Value { get; }

    /// <summary>The names that the entry defined.</summary>
    public IReadOnlyList<string> Defined { get; }

    /// <summary>The warnings that are new with the entry.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }
}

using Winter.Analysis;
using Winter.Binding;
using Winter.Hosting;
using Winter.Syntax;
using Winter.Text;

namespace Winter;

/// <summary>
/// What an editor needs to know of a source, which may be broken or half typed: its diagnostics, and the symbol, type
/// and completions at a position. A position is an offset in UTF-16 code units, as a .NET string has. An analysis
/// never changes, so make another after each edit. Many threads may use one.
/// </summary>
public sealed class WinterAnalysis
{
    /// <summary>Asking the binder's scopes a question can make them work out something more.</summary>
    private readonly Lock gate = new();
    private readonly ProgramScope scope;
    private readonly BindingLog log;
    private readonly string text;
    private readonly IReadOnlyList<SyntaxNode> roots;
    private readonly Comments? comments;
    private readonly SymbolTable symbols;
    private readonly NameResolver names;

    private WinterAnalysis(ProgramScope scope, BindingLog log, WinterSource source, IReadOnlyList<SyntaxNode> roots)
    {
        (this.scope, this.log, this.roots, text) = (scope, log, roots, source.Text);
        comments = scope.Compilation.Files.FirstOrDefault(file => file.Source == source.Source)?.Comments;
        symbols = new SymbolTable(scope, log);
        names = new NameResolver(scope.Compilation, log, symbols);
        Sources = [source, .. scope.Compilation.Lineage.SelectMany(program => program.Files)
            .Where(file => file.Source != source.Source)
            .Select(file => new WinterSource(file.Source.Name, file.Source.Text))];
    }

    /// <summary>The errors and warnings, those of imported sources included.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; private init; } = [];

    /// <summary>The program, if the source is one and has no errors.</summary>
    public WinterProgram? Program { get; private init; }

    /// <summary>The source, and then all that it imports or builds on, apart from the standard library.</summary>
    public IReadOnlyList<WinterSource> Sources { get; }

    /// <summary>
    /// What the source defines, in the order written, each with its <see cref="WinterSymbol.Members"/>.
    /// </summary>
    public IReadOnlyList<WinterSymbol> Definitions => field ??= Ask(0, () => Outline([], roots));

    /// <summary>
    /// The types of the variables, constants and results that are not written, where each has just one.
    /// </summary>
    public IReadOnlyList<WinterInferredType> InferredTypes => field ??=
        Ask(0, () =>
            roots.SelectMany(root => root.Descendants()).Select(Inferred).OfType<WinterInferredType>().ToList());

    /// <summary>Analyses the source of a program.</summary>
    /// <exception cref="WinterCompileException">It passed a limit on the time, work or memory of compiling.</exception>
    public static WinterAnalysis Of(
        WinterSource source, WinterOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(source);
        var log = new BindingLog();
        var scope = new ProgramScope([source.Source], options ?? WinterOptions.Default, cancellation, log);
        return new(scope, log, source, [.. scope.Compilation.Files[^1].Definitions])
        {
            Diagnostics = scope.Diagnostics,
            Program = scope.HasErrors ? null : new WinterProgram(scope),
        };
    }

    /// <summary>Analyses one expression that may use a program's definitions, as in a formula box.</summary>
    /// <inheritdoc cref="Of"/>
    public static WinterAnalysis OfExpression(
        string expression, WinterProgram program, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(program);
        var (source, scope, log) = (new WinterSource("<expression>", expression), program.Scope, new BindingLog());
        var (syntax, found) =
            scope.Compiling(() => scope.Compilation.AnalyzeExpression(source.Source, log), cancellation);
        return new(scope, log, source, [syntax]) { Diagnostics = found };
    }

    /// <summary>
    /// What the name at a position stands for. Of several overloads that it may mean, this is the first.
    /// </summary>
    public WinterSymbol? SymbolAt(int offset) => Ask(offset, () => NameAt(offset)?.Meanings().FirstOrDefault());

    /// <summary>Where the name at a position starts and ends.</summary>
    public SourceLocation? NameLocationAt(int offset) => Ask(offset, () => NameAt(offset)?.Name.Span.ToLocation());

    /// <summary>
    /// The type of the innermost expression or variable at a position. In a generic that is used with several types,
    /// bars stand between them.
    /// </summary>
    public string? TypeAt(int offset) => Ask(offset, () => SyntaxPath.To(offset, roots)
        .Where(node => node is not NameExpression || log.ScopeOf(node) is not null)
        .LastOrDefault() switch
    {
        VariableSyntax variable => string.Join(" | ", log.TypesOfLocal(variable.Name.Span)),
        { } node => string.Join(" | ", log.TypesOf(node)),
        null => "",
    } is { Length: > 0 } type ? type : null);

    /// <summary>
    /// What may be written in place of the word at a position, the nearest first: all that is in scope, or after a dot
    /// the fields and functions of the value before it. A function is listed once, however many overloads it has.
    /// </summary>
    public IReadOnlyList<WinterSymbol> CompletionsAt(int offset) => Ask<WinterSymbol[]>(offset, () =>
        comments?.Contain(offset) == true
            ? []
            : [.. new Completion(log, symbols, names).At(offset, text, roots).DistinctBy(symbol => symbol.Name)]);

    /// <summary>The call whose arguments a position is among, if there is one.</summary>
    public WinterCallInfo? CallAt(int offset) =>
        Ask(offset, () => new CallHelp(log, symbols, names).At(offset, text, roots));

    /// <summary>
    /// Each place that names a symbol, its definition included, in the source and in what that imports.
    /// </summary>
    public IReadOnlyList<SourceLocation> ReferencesTo(WinterSymbol symbol)
    {
        ArgumentNullException.ThrowIfNull(symbol);
        var all = roots.Concat(scope.Compilation.Files.SelectMany(file => file.Definitions))
            .Distinct<SyntaxNode>(ReferenceEqualityComparer.Instance)
            .Where(root => root.Span.Text.Contains(symbol.Name, StringComparison.Ordinal));
        return Ask(0, () => all.SelectMany(PathsWithin)
            .SelectMany(names.NamesIn)
            .Where(use => use.Name.Text == symbol.Name && use.Meanings().Contains(symbol))
            .Select(use => use.Name.Span)
            .Distinct()
            .Select(span => span.ToLocation())
            .ToList());
    }

    /// <summary>The analysis of an expression that has been bound with a log.</summary>
    internal static WinterAnalysis OfBound(
        ProgramScope scope, BindingLog log, SourceText text, SyntaxNode syntax, IReadOnlyList<Diagnostic> found) =>
        new(scope, log, new WinterSource(text.Name, text.Text), [syntax]) { Diagnostics = found };

    /// <summary>The path to each node of a tree. It is one list, which changes as the walk goes on.</summary>
    private static IEnumerable<List<SyntaxNode>> PathsWithin(SyntaxNode root)
    {
        List<SyntaxNode> path = [];
        foreach (var (node, depth) in root.DescendantsWithDepth())
        {
            path.RemoveRange(depth, path.Count - depth);
            path.Add(node);
            yield return path;
        }
    }

    private T Ask<T>(int offset, Func<T> question)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(offset);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, text.Length);
        lock (gate)
        {
            return scope.Compiling(question, CancellationToken.None);
        }
    }

    /// <summary>A position just past a name is at that name too.</summary>
    private Occurrence? NameAt(int offset)
    {
        return Within(SyntaxPath.To(offset, roots)) ?? Within(SyntaxPath.To(offset - 1, roots));

        Occurrence? Within(List<SyntaxNode> path) => Enumerable.Range(1, path.Count).Reverse().Take(3)
            .SelectMany(depth => names.NamesIn(path[..depth]))
            .FirstOrDefault(use => !use.Name.IsMissing && use.Name.Span.Start <= offset && offset <= use.Name.Span.End);
    }

    private List<WinterSymbol> Outline(List<SyntaxNode> outer, IEnumerable<SyntaxNode> nodes)
    {
        List<WinterSymbol> outline = [];
        var named = nodes.Where(node => node is DefinitionSyntax or FieldSyntax or CaseSyntax or EnumMemberSyntax);
        foreach (var node in named)
        {
            List<SyntaxNode> path = [.. outer, node];
            if (names.NamesIn(path).FirstOrDefault() is { Name.IsMissing: false } name
                && name.Meanings() is [var symbol])
            {
                symbol.Members = Outline(path, node.Children());
                outline.Add(symbol);
            }
        }

        return outline;
    }

    private WinterInferredType? Inferred(SyntaxNode node)
    {
        var (offset, types) = node switch
        {
            VariableSyntax { Type: null, Name: { IsMissing: false, Text: not "_", Span: var name } } =>
                (name.Start, log.TypesOfLocal(name)),
            ConstantDefinition { Type: null } constant => (constant.Name.Span.Start, log.TypesOf(constant.Value)),
            FunctionDefinition { ReturnType: null, Body: { } body } function =>
                (AfterParameters(function), log.ScopeOf(body)?.Context.Function is { IsGeneric: false } bound
                    ? [bound.Symbol.ReturnType]
                    : []),
            _ => (0, []),
        };
        return types.ToList() is [{ IsError: false } only]
            ? new WinterInferredType(offset, only.ToString(), node is FunctionDefinition)
            : null;
    }

    private int AfterParameters(FunctionDefinition function)
    {
        int last = function.Parameters is [.., var parameter] ? parameter.Span.End : function.Name.Span.End;
        return last + text.AsSpan(last..function.Body!.Span.Start).IndexOf(')') + 1;
    }
}

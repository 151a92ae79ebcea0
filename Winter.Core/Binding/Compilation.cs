using Winter.Diagnostics;
using Winter.Library;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>What a request gave: a value, unless one of the diagnostics is an error.</summary>
internal sealed record BindResult<T>(T? Value, IReadOnlyList<Diagnostic> Diagnostics)
    where T : class;

/// <summary>
/// A program, parsed and bound. It never changes: each request binds in a session of its own, which it alone keeps
/// alive, so many threads may make requests and build on it at once. Bad source gives diagnostics, never an exception.
/// Names may have namespaces, as in <c>geometry::area</c>.
/// </summary>
internal sealed class Compilation
{
    private readonly ModuleBuilder declared;
    private readonly List<FileSyntax> files;

    private Compilation(
        IReadOnlyList<SourceText> sources, CompilationOptions options, bool isLibrary, BindingLog? log = null)
    {
        Options = options;
        Module = new Module { IsLibrary = isLibrary };
        var session = new Session(Module, options) { Log = log };
        var loader = new SourceLoader(options, session.Diagnostics);
        loader.Load(sources);
        files = loader.Files;

        Module.IsIncomplete = loader.AnImportFailed;
        Module.OwnWords = loader.OwnWords;
        Module.Visible =
        [
            Module,
            .. options.Host is { } host ? [host.Module] : Array.Empty<Module>(),
            .. options.Parent?.Module.Visible.SkipLast(1) ?? [],
            .. loader.StandardModules.Distinct(),
            CoreLibrary.Shared,
        ];
        declared = new ModuleBuilder(Module, session.Diagnostics);
        files.ForEach(declared.Declare);
        ProgramBinder.Bind(declared, session);
        var found = session.Finish();
        log?.BindWaitingLambdas();
        Diagnostics =
            InSourceOrder(isLibrary ? found : [.. found, .. UnusedGenerics.Check(declared.Functions, session)]);
        HasErrors = AnyErrors(Diagnostics);
    }

    public CompilationOptions Options { get; }

    /// <summary>Errors and warnings, in the order of the sources.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    public bool HasErrors { get; }

    /// <summary>The functions that the sources define and that are not generic, <c>extern</c> ones included.</summary>
    public IReadOnlyList<FunctionSymbol> Functions =>
        [.. declared.Functions.Select(function => function.Symbol).OfType<FunctionSymbol>()];

    /// <summary>The name and the written signature of each generic function that the sources define.</summary>
    public IReadOnlyList<(string Name, string Signature)> GenericFunctions =>
        [.. from function in declared.Functions where function.IsGeneric select (function.Name, function.Signature)];

    public IReadOnlyList<ConstantSymbol> Constants => [.. declared.Constants.Select(constant => constant.Symbol!)];

    /// <summary>The structs, data types and enums that the sources define and that are not generic.</summary>
    public IReadOnlyList<NamedType> Types =>
    [
        .. declared.Types
            .Where(type => type.Syntax is not AliasDefinition && type.TypeParameters.Count == 0)
            .Select(type => type.Type)
            .OfType<NamedType>(),
    ];

    public Module Module { get; }

    /// <summary>The syntax of the sources, each after those that it imports.</summary>
    public IReadOnlyList<FileSyntax> Files => files;

    /// <summary>
    /// The files that this program and its parents have loaded, which a script does not import again.
    /// </summary>
    public IEnumerable<string> SourceNames =>
        Lineage.SelectMany(program => program.files, (_, file) => file.Source.Name);

    /// <summary>This program, its parent, and so on.</summary>
    public IEnumerable<Compilation> Lineage
    {
        get
        {
            for (var program = this; program is not null; program = program.Options.Parent)
            {
                yield return program;
            }
        }
    }

    public static Compilation Create(
        IReadOnlyList<SourceText> sources, CompilationOptions options, BindingLog? log = null) =>
        new(sources, options, isLibrary: false, log);

    /// <summary>Compiles one file of the standard library, whose literals are as wide as <c>real</c>.</summary>
    public static Compilation CreateStandard(string file, bool realIsDouble, bool fuses)
    {
        using var unlimited = CompileBudget.Enter(null);
        var options = new CompilationOptions
        {
            RealIsDouble = realIsDouble,
            FloatLiteralsAreDouble = realIsDouble,
            FuseMultiplyAdd = fuses,
        };
        var library = new Compilation([LibraryFiles.Read(file)], options, isLibrary: true);
        RequireSound(library.Diagnostics);
        return library;
    }

    /// <summary>An error in the compiler's own library is a fault of the compiler, and not of the program.</summary>
    public static void RequireSound(IReadOnlyList<Diagnostic> diagnostics)
    {
        if (AnyErrors(diagnostics))
        {
            throw new InvalidOperationException($"The library does not compile:\n{string.Join('\n', diagnostics)}");
        }
    }

    /// <summary>The functions of a name that are not generic, in this program and then in those it builds on.</summary>
    public IReadOnlyList<FunctionSymbol> FunctionsNamed(string name) =>
        [.. Defined(name).Select(function => function.Symbol).OfType<FunctionSymbol>()];

    /// <summary>Whether some other program declares a type, and not one that this program builds on.</summary>
    public bool IsForeign(TypeSymbol type) =>
        type is NamedType { Origin: TypeDeclaration { Syntax: not null, Place.Module: { IsLibrary: false } home } }
        && !Module.Visible.Contains(home);

    /// <summary>The signatures of all the functions of a name, generic ones too, for a report of a mismatch.</summary>
    public IReadOnlyList<string> Candidates(string name) => [.. Defined(name).Select(function => function.Signature)];

    /// <summary>
    /// A function with a body, whose parameters have exactly these types, and that does what a call of the name with
    /// such arguments would: it may instantiate a generic or widen a number. Each request makes a new instance.
    /// </summary>
    public BindResult<FunctionSymbol> FindFunction(
        string name, IReadOnlyList<TypeSymbol> argumentTypes) => Request(scope =>
    {
        var (call, parameters) = CallWith(scope, name, argumentTypes);
        var body = OverloadResolver.Resolve(call).Natural();
        return body is BoundCall direct && direct.Arguments.All(argument => argument is BoundLocal)
            && (direct.Function.Body is not null)
            ? direct.Function
            : new FunctionSymbol(name, parameters, call.Span) { ReturnType = body.Type, Body = body };
    });

    /// <summary>
    /// For each generic function of a name that can start with such arguments, the types of its further parameters.
    /// One that the arguments do not decide is null.
    /// </summary>
    public IReadOnlyList<TypeSymbol?[]> ParametersAfter(string name, IReadOnlyList<TypeSymbol> first) =>
        Request(scope => Defined(name)
            .Where(function => function.IsGeneric)
            .Select(function => function.ParametersAfter(CallWith(scope, name, first).Call))
            .OfType<TypeSymbol?[]>()
            .ToList()).Value ?? [];

    /// <summary>
    /// Binds an expression in the program's scope, as the body of a function that has no parameters. For a call of a
    /// named function the body is a <see cref="BoundCall"/>, and each literal argument is a literal of its parameter's
    /// type.
    /// </summary>
    public BindResult<FunctionSymbol> BindExpression(SourceText source, TypeSymbol? expectedType = null) =>
        Request(scope => Bind(Parse(source, scope.Report), expectedType, scope));

    /// <summary>Binds an expression for the sake of a log, and gives its syntax even if it has errors.</summary>
    public (ExpressionSyntax Syntax, IReadOnlyList<Diagnostic> Diagnostics) AnalyzeExpression(
        SourceText source, BindingLog log)
    {
        var session = new Session(Module, Options) { Log = log };
        var syntax = Parse(source, session.Diagnostics);
        Bind(syntax, null, session.ScopeAt(new Place(Module)));
        var diagnostics = InSourceOrder(session.Finish());
        log.BindWaitingLambdas();
        return (syntax, diagnostics);
    }

    private static FunctionSymbol Bind(ExpressionSyntax syntax, TypeSymbol? expectedType, Scope scope)
    {
        var (body, reading) = FloatCode.Bind(
            new Context(scope.Session, scope.Place, TypeArguments.None) { Findings = new() },
            expectedType is not null,
            inner => ExpressionBinder.Bind(syntax, inner).ToOrNatural(expectedType));
        scope.Keep((body, reading.Context.Findings));
        scope.Session.Warn(body, scope);
        return new FunctionSymbol("expression", [], body.Span) { ReturnType = body.Type, Body = body };
    }

    /// <summary>The type that some text, such as <c>array&lt;vec3, N&gt;</c>, means in the program's scope.</summary>
    public BindResult<TypeSymbol> BindType(SourceText source) => Request(scope =>
        SyntaxParser.ParseType(source, scope.Report, Options.Syntax, Module.OwnWords) is { } syntax
            ? TypeResolver.Resolve(syntax, scope)
            : null);

    private static bool AnyErrors(IReadOnlyList<Diagnostic> diagnostics) =>
        diagnostics.Count > 0 && diagnostics.Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

    private ExpressionSyntax Parse(SourceText expression, DiagnosticBag diagnostics) =>
        SyntaxParser.ParseExpression(expression, diagnostics, Options.Syntax, Module.OwnWords);

    private IEnumerable<FunctionDeclaration> Defined(string name) => Module.Visible
        .Where(module => module is not CoreLibrary && !(module.IsLibrary && name.StartsWith('_')))
        .SelectMany(module => module.Functions(name))
        .OfType<FunctionDeclaration>();

    private (CallSite Call, LocalSymbol[] Arguments) CallWith(Scope scope, string name, IReadOnlyList<TypeSymbol> types)
    {
        LocalSymbol[] locals = [.. types.Select((type, i) => new LocalSymbol($"argument{i}", type))];
        var span = Defined(name).FirstOrDefault()?.Span ?? default;
        return (new(scope, name, span, span, [.. locals.Select(p => scope.Typed(new BoundLocal(p, span)))]), locals);
    }

    private BindResult<T> Request<T>(Func<Scope, T?> bind)
        where T : class
    {
        var session = new Session(Module, Options);
        var value = bind(session.ScopeAt(new Place(Module)));
        var diagnostics = InSourceOrder(session.Finish());

        // Whatever a broken program gives may hold errors that were reported only once, with the program.
        return HasErrors
            ? new(null, [.. Diagnostics, .. diagnostics])
            : new(AnyErrors(diagnostics) ? null : value, diagnostics);
    }

    private IReadOnlyList<Diagnostic> InSourceOrder(IReadOnlyList<Diagnostic> diagnostics) => diagnostics.Count < 2
        ? diagnostics
        :
        [
            .. diagnostics.OrderBy(diagnostic => (
                files.FindIndex(file => file.Source.Name == diagnostic.Location.File),
                diagnostic.Location.Line,
                diagnostic.Location.Column)),
        ];
}

using System.Diagnostics.CodeAnalysis;
using Winter.Hosting;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter;

/// <summary>
/// A Winter program that has been checked. Machine code is made only for the functions that are asked for, and is
/// collected with the last reference to it. A program, and all that it gives, may be used by many threads at once.
/// </summary>
public sealed partial class WinterProgram
{
    internal WinterProgram(ProgramScope scope) => Scope = scope;

    /// <summary>The options that it was compiled with.</summary>
    public WinterOptions Options => Scope.Options;

    /// <summary>What the compiler warns of.</summary>
    public IReadOnlyList<Diagnostic> Warnings => Scope.Diagnostics;

    /// <summary>The functions that its sources define, the generic ones last.</summary>
    public IReadOnlyList<WinterFunction> Functions => field ??=
    [
        .. Scope.Compilation.Functions.Select(function => new WinterFunction(function, Scope.Limits)),
        .. Scope.Compilation.GenericFunctions.Select(function => new WinterFunction(function.Name, function.Signature)),
    ];

    /// <summary>The structs, data types and enums that its sources declare, apart from generic ones.</summary>
    public IReadOnlyList<WinterType> Types =>
        field ??= [.. Scope.Compilation.Types.Select(type => new WinterType(type))];

    /// <summary>The constants that its sources define. Evaluating a name gives its value.</summary>
    public IReadOnlyList<WinterVariable> Constants => field ??=
        [.. Scope.Compilation.Constants.Select(constant => new WinterVariable(constant.Name, constant.Type))];

    internal ProgramScope Scope { get; }

    private HostTypeCache<(string Name, Type Type), Delegate> Delegates => field ??= new();

    private Invoker Invoker => field ??= new Invoker(Scope);

    /// <summary>Compiles source text.</summary>
    /// <exception cref="WinterCompileException">The source has errors.</exception>
    public static WinterProgram Compile(string source, WinterOptions? options) =>
        Compile(source, options, CancellationToken.None);

    /// <inheritdoc cref="Compile(string, WinterOptions)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static WinterProgram Compile(
        string source, WinterOptions? options = null, CancellationToken cancellation = default) =>
        Compile([Unnamed(source)], options, cancellation);

    /// <summary>Compiles named sources as one program, in which each sees the definitions of all.</summary>
    /// <exception cref="WinterCompileException">The sources have errors.</exception>
    public static WinterProgram Compile(IEnumerable<WinterSource> sources, WinterOptions? options) =>
        Compile(sources, options, CancellationToken.None);

    /// <inheritdoc cref="Compile(IEnumerable{WinterSource}, WinterOptions)"/>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static WinterProgram Compile(
        IEnumerable<WinterSource> sources, WinterOptions? options = null, CancellationToken cancellation = default) =>
        TryCompile(sources, options, cancellation, out var program, out var diagnostics)
            ? program
            : throw new WinterCompileException(diagnostics);

    /// <summary>Compiles source text, and tells whether it is free of errors rather than throwing.</summary>
    /// <param name="source">The text.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="program">The program, unless there are errors.</param>
    /// <param name="diagnostics">The errors and warnings.</param>
    public static bool TryCompile(
        string source,
        WinterOptions? options,
        [NotNullWhen(true)] out WinterProgram? program,
        out IReadOnlyList<Diagnostic> diagnostics) =>
        TryCompile(source, options, CancellationToken.None, out program, out diagnostics);

    /// <summary>Compiles source text, and tells whether it is free of errors rather than throwing.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static bool TryCompile(
        string source,
        WinterOptions? options,
        CancellationToken cancellation,
        [NotNullWhen(true)] out WinterProgram? program,
        out IReadOnlyList<Diagnostic> diagnostics) =>
        TryCompile([Unnamed(source)], options, cancellation, out program, out diagnostics);

    /// <summary>Compiles named sources, and tells whether they are free of errors rather than throwing.</summary>
    /// <param name="sources">The sources.</param>
    /// <param name="options">The options, or null for the defaults.</param>
    /// <param name="program">The program, unless there are errors.</param>
    /// <param name="diagnostics">The errors and warnings.</param>
    public static bool TryCompile(
        IEnumerable<WinterSource> sources,
        WinterOptions? options,
        [NotNullWhen(true)] out WinterProgram? program,
        out IReadOnlyList<Diagnostic> diagnostics) =>
        TryCompile(sources, options, CancellationToken.None, out program, out diagnostics);

    /// <summary>Compiles named sources, and tells whether they are free of errors rather than throwing.</summary>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static bool TryCompile(
        IEnumerable<WinterSource> sources,
        WinterOptions? options,
        CancellationToken cancellation,
        [NotNullWhen(true)] out WinterProgram? program,
        out IReadOnlyList<Diagnostic> diagnostics)
    {
        ArgumentNullException.ThrowIfNull(sources);
        SourceText[] texts =
            [.. sources.Select(source => source?.Source ?? throw new ArgumentNullException(nameof(sources)))];
        try
        {
            var scope = new ProgramScope(texts, options ?? WinterOptions.Default, cancellation);
            (program, diagnostics) = (scope.HasErrors ? null : new WinterProgram(scope), scope.Diagnostics);
        }
        catch (WinterCompileException overLimit)
        {
            (program, diagnostics) = (null, overLimit.Diagnostics);
        }

        return program is not null;
    }

    /// <summary>
    /// Gives a function as a delegate, which neither boxes nor allocates for numbers and structs of them. The
    /// delegate's types choose the overload. Its first parameter may be the host's context, and its last a
    /// <see cref="CancellationToken"/>. A fault is a <see cref="WinterRuntimeException"/>.
    /// </summary>
    /// <exception cref="WinterCompileException">There is no such function, or its signature does not match.</exception>
    public TDelegate GetFunction<TDelegate>(string name)
        where TDelegate : Delegate => GetFunction<TDelegate>(name, CancellationToken.None);

    /// <inheritdoc cref="GetFunction{TDelegate}(string)"/>
    /// <param name="name">The name of the function.</param>
    /// <param name="cancellation">Stops the compiler. It has no effect on calls of the delegate.</param>
    public TDelegate GetFunction<TDelegate>(string name, CancellationToken cancellation)
        where TDelegate : Delegate
    {
        ArgumentNullException.ThrowIfNull(name);
        return (TDelegate)Delegates.For(typeof(TDelegate)).GetOrAdd(
            (name, typeof(TDelegate)),
            static (key, call) => call.Scope.Compiling(
                () => DelegateFactory.Create(call.Scope, key.Name, key.Type), call.cancellation),
            (Scope, cancellation));
    }

    /// <summary>
    /// Gives an optional function: as <c>GetFunction</c> does, or null if nothing has that name.
    /// </summary>
    /// <exception cref="WinterCompileException">
    /// There is a function of that name, but its signature does not match.
    /// </exception>
    public TDelegate? FindFunction<TDelegate>(string name)
        where TDelegate : Delegate => FindFunction<TDelegate>(name, CancellationToken.None);

    /// <inheritdoc cref="FindFunction{TDelegate}(string)"/>
    /// <param name="name">The name of the function.</param>
    /// <param name="cancellation">Stops the compiler. It has no effect on calls of the delegate.</param>
    public TDelegate? FindFunction<TDelegate>(string name, CancellationToken cancellation)
        where TDelegate : Delegate
    {
        ArgumentNullException.ThrowIfNull(name);
        return Scope.Compilation.Candidates(name).Count > 0 ? GetFunction<TDelegate>(name, cancellation) : null;
    }

    /// <summary>Calls the overload that suits the arguments. A number is converted if it keeps its value.</summary>
    /// <param name="name">The name of the function.</param>
    /// <param name="arguments">
    /// The host's context may come before them, and a <see cref="CancellationToken"/> after.
    /// </param>
    /// <returns>The result, as <see cref="WinterValue.ToObject"/> converts it.</returns>
    /// <exception cref="WinterCompileException">There is no such function, or none for these arguments.</exception>
    /// <exception cref="WinterRuntimeException">The function faulted, or ran past a limit.</exception>
    public object? Invoke(string name, params object?[] arguments)
    {
        var (call, given) = Invoker.Resolve(name, arguments);
        return call.Invoke(given);
    }

    /// <summary>
    /// Calls a function as <see cref="Invoke"/> does, and leaves the result as a value with its Winter type.
    /// </summary>
    /// <returns>The result.</returns>
    /// <inheritdoc cref="Invoke"/>
    public WinterValue InvokeAsValue(string name, params object?[] arguments)
    {
        var (call, given) = Invoker.Resolve(name, arguments);
        return call.Run(given);
    }

    /// <summary>Computes an expression that may use the program's definitions.</summary>
    /// <param name="expression">The expression.</param>
    /// <param name="type">The Winter type that it must have, if any. Its literals then adapt to that.</param>
    /// <param name="cancellation">Stops the compiler and the computation.</param>
    /// <exception cref="WinterCompileException">The expression has errors.</exception>
    /// <exception cref="WinterRuntimeException">It faulted, or ran past a limit.</exception>
    public WinterValue Evaluate(string expression, string? type = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(expression);
        return Evaluate(new WinterSource("<expression>", expression), type, cancellation);
    }

    /// <inheritdoc cref="Evaluate(string, string, CancellationToken)"/>
    public WinterValue Evaluate(WinterSource expression, string? type = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(expression);
        var function = Scope.Compiling(() => Scope.Bind(expression.Source, Wanted()), cancellation);
        return new BoxedCall(Scope, function) { MayInterpret = true }.Run([], context: null, cancellation);

        TypeSymbol? Wanted() =>
            type is null ? null : ProgramScope.Require(Scope.Compilation.BindType(new SourceText("<type>", type)));
    }

    /// <summary>
    /// Writes a value, such as a result of <see cref="Invoke"/>, as source that gives it in this program.
    /// </summary>
    public string Format(object? value) => Format(value, CancellationToken.None);

    /// <inheritdoc cref="Format(object)"/>
    /// <param name="value">The value.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public string Format(object? value, CancellationToken cancellation) =>
        Format(value, LiteralPrinter.MaxLength, cancellation);

    /// <inheritdoc cref="Format(object)"/>
    /// <param name="value">The value.</param>
    /// <param name="maxLength">A longer text is cut off after so many characters, and ends with three dots.</param>
    /// <param name="cancellation">Stops the writing.</param>
    public string Format(object? value, int maxLength, CancellationToken cancellation = default)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(maxLength);
        var held = WinterValue.Borrow(value)
            ?? throw new ArgumentException("The value has no Winter type.", nameof(value));
        return LiteralPrinter.Print(
            held, Options.FloatLiteralsAreDouble, Math.Min(maxLength, LiteralPrinter.MaxLength), cancellation);
    }

    /// <summary>Shows the optimised IR, as text for people to read. Its form may change.</summary>
    /// <param name="name">The functions to show, or null for all that are not generic.</param>
    /// <exception cref="WinterCompileException">There is no such function.</exception>
    public string GetIr(string? name) => GetIr(name, CancellationToken.None);

    /// <inheritdoc cref="GetIr(string)"/>
    /// <param name="name">The functions to show, or null for all that are not generic.</param>
    /// <param name="cancellation">Stops the compiler.</param>
    public string GetIr(string? name = null, CancellationToken cancellation = default)
    {
        var functions = name is null ? Scope.Compilation.Functions : Scope.Compilation.FunctionsNamed(name);
        if (name is not null && functions.Count == 0)
        {
            throw new FunctionRequest(Scope, name, () => "a function that is not generic").Failure();
        }

        var pipeline = Pipeline.For(Target.Scalar, Scope.Limits.MeteringFor(canBeCancelled: false));
        var optimized = functions
            .Where(function => function.Body is not null)
            .Select(function => pipeline.Run(Lowerer.Lower(function, VectorLayout.Registers)));
        return Scope.Compiling(() => IrPrinter.Print(optimized), cancellation);
    }

    private static WinterSource Unnamed(string source) =>
        new("<source>", source ?? throw new ArgumentNullException(nameof(source)));
}

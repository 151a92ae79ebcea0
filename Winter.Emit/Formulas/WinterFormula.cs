using Winter.Binding;
using Winter.Formulas;
using Winter.Hosting;
using Winter.Marshalling;
using Winter.Text;

namespace Winter;

/// <summary>
/// One expression that a user has written, over variables that the host supplies. It sees the everyday functions of
/// the standard library without an import, <c>7 / 2</c> is 3.5 in it, and <c>10^3</c> is 1000. A formula, and all that
/// it gives, may be used by many threads at once.
/// </summary>
public sealed class WinterFormula
{
    private readonly FormulaCompiler compiler;

    private WinterFormula(FormulaCompiler compiler) => this.compiler = compiler;

    /// <summary>What the user wrote.</summary>
    public string Text => compiler.Source.Text;

    /// <summary>
    /// The variables that it reads, in the order in which they first appear. A constant such as <c>PI</c> is not among
    /// them, though a variable of that name would hide it.
    /// </summary>
    public IReadOnlyList<string> Variables => field ??= Compiling<string[]>(
        () => [.. new FormulaBinder(compiler.Scope.Compilation, FormulaInputs.None).VariablesOf(compiler.Syntax)],
        CancellationToken.None);

    private HostTypeCache<ArgumentShape, BoxedCall> Calls => field ??= new();

    private HostTypeCache<(ArgumentShape, KernelOptions?), ColumnKernel> Kernels => field ??= new();

    /// <summary>Reads a formula whose variables are not known yet.</summary>
    /// <exception cref="WinterCompileException">The text is not one expression.</exception>
    /// <exception cref="OperationCanceledException">The token was cancelled.</exception>
    public static WinterFormula Parse(
        string text, WinterOptions? options = null, CancellationToken cancellation = default)
    {
        var compiler = new FormulaCompiler(text, options, cancellation);
        return compiler.SyntaxErrors.HasErrors
            ? throw new WinterCompileException(compiler.SyntaxErrors.Items)
            : new WinterFormula(compiler);
    }

    /// <inheritdoc cref="Compile{TDelegate}(string, WinterOptions, CancellationToken, string[])"/>
    public static TDelegate Compile<TDelegate>(string text, params string[] names)
        where TDelegate : Delegate => Compile<TDelegate>(text, null, CancellationToken.None, names);

    /// <inheritdoc cref="Compile{TDelegate}(string, WinterOptions, CancellationToken, string[])"/>
    public static TDelegate Compile<TDelegate>(string text, WinterOptions? options, params string[] names)
        where TDelegate : Delegate => Compile<TDelegate>(text, options, CancellationToken.None, names);

    /// <summary>
    /// Compiles a formula to a delegate, with a name for each of its parameters. The host's context may come before
    /// those, and a <see cref="CancellationToken"/> after them. A fault is a <see cref="WinterRuntimeException"/>.
    /// </summary>
    /// <exception cref="WinterCompileException">The formula has errors.</exception>
    /// <exception cref="ArgumentException">The names do not suit the delegate.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public static TDelegate Compile<TDelegate>(
        string text, WinterOptions? options, CancellationToken cancellation, params string[] names)
        where TDelegate : Delegate => Parse(text, options, cancellation).ToDelegate<TDelegate>(names, cancellation);

    /// <summary>
    /// Compiles a formula whose variables are the public properties and fields of a value, in camel case. The value
    /// itself is <c>it</c>. An object is read in place, and a getter runs only where the formula reads it.
    /// </summary>
    /// <exception cref="WinterCompileException">The formula has errors.</exception>
    /// <exception cref="OperationCanceledException">The token stopped the compiler.</exception>
    public static Func<T, TResult> Over<T, TResult>(
        string text, WinterOptions? options = null, CancellationToken cancellation = default)
    {
        var formula = Parse(text, options, cancellation);
        return (Func<T, TResult>)formula.Compiling(
            () => formula.compiler.OverMembers(typeof(Func<T, TResult>)), cancellation);
    }

    /// <summary>Gives the diagnostics, types and completions for a formula that may be half typed.</summary>
    /// <exception cref="WinterCompileException">It passed a limit on the time, work or memory of compiling.</exception>
    public static WinterAnalysis Analyze(
        string text,
        IReadOnlyDictionary<string, Type> variables,
        WinterOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(variables);
        Variable[] declared = [.. variables.Select(pair => Variable.Of(pair.Key, pair.Value))];
        return Analyze(new(text, options, cancellation), declared, isOverMembers: false, cancellation);
    }

    /// <summary>The same for a formula over the members of a type.</summary>
    /// <inheritdoc cref="Analyze(string, IReadOnlyDictionary{string, Type}, WinterOptions, CancellationToken)"/>
    public static WinterAnalysis AnalyzeOver<T>(
        string text, WinterOptions? options = null, CancellationToken cancellation = default)
    {
        var subject = FormulaCompiler.SubjectOf(typeof(T));
        return Analyze(new(text, options, cancellation), [subject], isOverMembers: true, cancellation);
    }

    /// <inheritdoc cref="Compile{TDelegate}(string, WinterOptions, CancellationToken, string[])"/>
    public TDelegate ToDelegate<TDelegate>(IEnumerable<string> names, CancellationToken cancellation = default)
        where TDelegate : Delegate
    {
        ArgumentNullException.ThrowIfNull(names);
        string[] all =
            [.. names.Select(name => Normalization.Composed(name ?? throw new ArgumentNullException(nameof(names))))];
        return all.Distinct().Count() == all.Length
            ? (TDelegate)Compiling(() => compiler.ToDelegate(typeof(TDelegate), all), cancellation)
            : throw new ArgumentException("No two variables may have one name.", nameof(names));
    }

    /// <summary>
    /// Computes the formula from the values of those keys that it names. It is compiled once for each combination of
    /// their types.
    /// </summary>
    /// <returns>The result, as <see cref="WinterValue.ToObject"/> converts it.</returns>
    /// <exception cref="WinterCompileException">A variable is missing, or the formula has other errors.</exception>
    /// <exception cref="WinterRuntimeException">It faulted, or ran past a limit.</exception>
    public object? Evaluate<TValue>(
        IReadOnlyDictionary<string, TValue> variables, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(variables);
        var (shape, values) = Gather<TValue, object?>(
            variables,
            value => value,
            value => (object?)(value as WinterValue)?.Symbol ?? value?.GetType() ?? typeof(void));
        var calls = Calls.For(shape.Types);
        if (!calls.TryGetValue(shape, out var call))
        {
            call = calls.GetOrAdd(shape, CallFor([.. NamesIn(shape).Zip(values, Variable.Holding)], cancellation));
        }

        return call.Invoke(new CallArguments(null, values, cancellation));
    }

    /// <summary>
    /// Computes the formula for each row of a table, in SIMD lanes where the types allow. It reads in place those
    /// columns that it names, which are as long as the results.
    /// </summary>
    /// <exception cref="WinterCompileException">A column is missing, or the formula has other errors.</exception>
    /// <exception cref="WinterRuntimeException">It faulted in some row, or ran past a limit.</exception>
    public void EvaluateColumns(
        IReadOnlyDictionary<string, KernelColumn> columns,
        KernelColumn results,
        KernelOptions? options = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(columns);
        var result = results.ElementType ?? throw new ArgumentNullException(nameof(results));
        var (shape, inputs) = Gather(
            columns,
            column => column,
            column => column.ElementType ?? throw new ArgumentException("A column is null.", nameof(columns)));
        shape = shape with { Types = [.. shape.Types, result] };
        var kernels = Kernels.For(shape.Types);
        if (!kernels.TryGetValue((shape, options), out var kernel))
        {
            Variable[] variables =
                [.. NamesIn(shape).Zip(inputs, (name, input) => Variable.Of(name, input.ElementType!))];
            kernel = kernels.GetOrAdd((shape, options), KernelFor(variables, result, options, cancellation));
        }

        kernel.Run(inputs is [] ? [results] : inputs, [results], cancellation);
    }

    /// <inheritdoc/>
    public override string ToString() => Text;

    private static WinterAnalysis Analyze(
        FormulaCompiler formula, Variable[] variables, bool isOverMembers, CancellationToken cancellation)
    {
        var log = new BindingLog();
        var bound = formula.Scope.Compiling(() => formula.TryBind(variables, null, isOverMembers, log), cancellation);
        return WinterAnalysis.OfBound(formula.Scope, log, formula.Source, formula.Syntax, bound.Diagnostics);
    }

    /// <summary>The values of the names that are there, and the type of each name, or null where it is not.</summary>
    private (ArgumentShape Shape, TResult[] Values) Gather<TValue, TResult>(
        IReadOnlyDictionary<string, TValue> all, Func<TValue, TResult> convert, Func<TResult, object> typeOf)
    {
        string[] names = compiler.Names;
        var (types, values, count) = (new object?[names.Length], new TResult[names.Length], 0);
        for (int i = 0; i < names.Length; i++)
        {
            types[i] = all.TryGetValue(names[i], out var value) ? typeOf(values[count++] = convert(value)) : null;
        }

        return (new ArgumentShape("", types), count == names.Length ? values : values[..count]);
    }

    private IEnumerable<string> NamesIn(ArgumentShape shape) =>
        compiler.Names.Where((_, i) => shape.Types[i] is not null);

    private BoxedCall CallFor(Variable[] variables, CancellationToken cancellation) =>
        new(compiler.Scope, Compiling(() => compiler.BindAs(variables, null), cancellation)) { MayInterpret = true };

    /// <summary>
    /// A kernel needs an input, so a formula that reads no column is given the results, and ignores them.
    /// </summary>
    private ColumnKernel KernelFor(
        Variable[] variables, Type result, KernelOptions? options, CancellationToken cancellation)
    {
        variables = variables is [] ? [Variable.Of("", result)] : variables;
        return KernelFactory.Make(compiler.Scope, options, Make, cancellation);

        ColumnKernel Make(KernelFactory factory)
        {
            var (function, output) = compiler.Bind(variables, result);
            return factory.Columns(function, Array.ConvertAll(variables, variable => variable.ClrType!), output);
        }
    }

    private T Compiling<T>(Func<T> compile, CancellationToken cancellation) =>
        compiler.Scope.Compiling(compile, cancellation);
}

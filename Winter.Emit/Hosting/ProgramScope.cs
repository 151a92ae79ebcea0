using Winter.Binding;
using Winter.Diagnostics;
using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Passes;
using Winter.Runtime;
using Winter.Semantics;
using Winter.Simd;
using Winter.Text;

namespace Winter.Hosting;

/// <summary>A bound program with its options: the way from a function's symbol to code that may be run.</summary>
internal sealed class ProgramScope
{
    static ProgramScope() => LaneLoop.Compiler = SimdLoop.Compile;

    /// <exception cref="WinterCompileException">Compiling passed a limit on time, work or memory.</exception>
    public ProgramScope(
        SourceText[] sources, WinterOptions options, CancellationToken cancellation, BindingLog? log = null)
    {
        Options = options;
        ContextType = WinterHost.CommonContext(options.Host?.ContextType, options.Library?.Scope.ContextType);
        Limits = options.ToRunLimits() with { ContextType = ContextType };
        Start = sources.Length > 0 ? new TextSpan(sources[0], 0, 0) : default;
        (Compilation, Diagnostics, long held) = Compiling(Check, cancellation);

        // A quarter is always left, so that a program which was accepted can still have its code made.
        var limits = Limits.Compile;
        Limits = Limits with { Compile = limits with { BytesTaken = Math.Clamp(held, 0, limits.Bytes / 4 * 3) } };

        (Compilation, IReadOnlyList<Diagnostic>, long) Check()
        {
            var bound = Compilation.Create(sources, options.ToCompilationOptions(), log);
            var found = bound.HasErrors || !options.Strict
                ? bound.Diagnostics
                : [.. bound.Diagnostics, .. Refusals([.. bound.Functions, .. bound.Constants])];
            return (bound, found, CompileBudget.Current!.BytesHeld);
        }
    }

    public WinterOptions Options { get; }

    public RunLimits Limits { get; }

    public Type? ContextType { get; }

    /// <summary>Where to report what has no place of its own.</summary>
    public TextSpan Start { get; }

    public Compilation Compilation { get; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    public bool HasErrors => Diagnostics.Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

    /// <inheritdoc cref="RunLimits.Compiling"/>
    public T Compiling<T>(Func<T> compile, CancellationToken cancellation) =>
        Limits.Compiling(Start, compile, cancellation);

    /// <summary>An expression in the program's scope, as a function with no parameters.</summary>
    /// <exception cref="WinterCompileException">It has errors.</exception>
    public FunctionSymbol Bind(SourceText expression, TypeSymbol? type = null) =>
        Admit(Require(Compilation.BindExpression(expression, type)));

    /// <summary>
    /// Holds a function that was bound after the program, such as an instance of a generic, to strict mode.
    /// </summary>
    /// <exception cref="WinterCompileException">Strict mode refuses it.</exception>
    public FunctionSymbol Admit(FunctionSymbol function) =>
        Options.Strict && Refusals([function]) is [_, ..] refusals
            ? throw new WinterCompileException(refusals)
            : function;

    public static T Require<T>(BindResult<T> result)
        where T : class => result.Value ?? throw new WinterCompileException(result.Diagnostics);

    /// <summary>The function from leaves to leaves, as lowered, once it is known that the host can run it.</summary>
    /// <exception cref="WinterCompileException">It needs something that the host lacks.</exception>
    public IrFunction Entry(FunctionSymbol function, VectorLayout vectors, bool hasContext = true)
    {
        var entry = EntryPoint.For(WithBody(function), vectors);
        foreach (var call in HostCalls(entry))
        {
            if (call.Host is MissingHostFunction { Symbol: var missing })
            {
                var offered = Options.Host?.Named(missing.Name).Select(other => other.Name + other.Signature) ?? [];
                throw HostingDiagnostics.ExternNotSupplied(call.Span, missing.ToString(), missing.Span, offered);
            }

            if (!hasContext && call.Host is HostMethod { NeedsContext: true })
            {
                throw HostingDiagnostics.ContextNotGiven(call.Span, call.Host.Name, ClrNames.Of(ContextType!));
            }
        }

        return entry;
    }

    /// <summary>The optimised form of a function for single calls, with the checks that the limits need.</summary>
    public IrFunction Prepare(FunctionSymbol function, bool hasContext, bool canBeCancelled)
    {
        // A function that is returned may be called later with a token, whether or not this call has one.
        var metering = Limits.MeteringFor(canBeCancelled || Members.HoldsFunctions(function.ReturnType));
        return Pipeline.For(Target.Scalar, metering).Run(Entry(function, VectorLayout.Registers, hasContext));
    }

    /// <summary>An <c>extern def</c> is run by way of a function that calls it.</summary>
    public static FunctionSymbol WithBody(FunctionSymbol function) => function.Body is not null
        ? function
        : new FunctionSymbol(function.Name, function.Parameters, function.Span)
        {
            ReturnType = function.ReturnType,
            Body = new BoundCall(
                function, [.. function.Parameters.Select(parameter => new BoundLocal(parameter))], function.Span),
        };

    private static IEnumerable<Instruction> HostCalls(IrFunction entry) => CallGraph.Reachable(entry)
        .Where(function => function.Body.Contains(Op.CallHost))
        .SelectMany(function => function.Body.Descendants().Where(instruction => instruction.Op == Op.CallHost));

    private static IReadOnlyList<Diagnostic> Refusals(GlobalSymbol[] symbols)
    {
        var refusals = new DiagnosticBag();
        Guarantees.CheckStrict(symbols, refusals);
        return refusals.Items;
    }
}

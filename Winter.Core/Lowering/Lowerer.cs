using Winter.Ir;
using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>What has been made of a function or a constant.</summary>
internal sealed class LoweredSymbol
{
    /// <summary>Its code in each <see cref="VectorLayout"/>.</summary>
    public IrFunction?[] Functions { get; } = new IrFunction?[2];

    /// <summary>A constant's value, once it is evaluated, if code can hold it.</summary>
    public ComputedConstant? Value { get; set; }

    public bool IsEvaluated { get; set; }

    /// <summary>What <see cref="LibraryFaults"/> has found out about a function of the library.</summary>
    public bool? CanFault { get; set; }

    /// <summary>In a copy of a function that is a step of a reduction, the calls that make it one.</summary>
    public RunningExtremes? Running { get; init; }

    public static LoweredSymbol Of(GlobalSymbol symbol) => (LoweredSymbol)(symbol.Lowered ??= new LoweredSymbol());
}

/// <summary>
/// Turns the typed tree into IR. One instance lowers all that a request reaches and that has not been lowered before,
/// and only then leaves it on the symbols. So no thread sees a function that is unfinished, and none waits for another:
/// at worst two do the same work.
/// </summary>
internal sealed class Lowerer
{
    private readonly Dictionary<Request, IrFunction> declared = [];
    private readonly Queue<Action> undefined = new();

    private Lowerer()
    {
    }

    public Equality Equality => field ??= new Equality(this);

    /// <summary>The IR of a function that has a body, or of a constant as a function with no parameters.</summary>
    public static IrFunction Lower(GlobalSymbol symbol, VectorLayout vectors)
    {
        var lowerer = new Lowerer();
        var function = lowerer.FunctionFor(symbol, vectors);
        while (lowerer.undefined.TryDequeue(out var define))
        {
            define();
        }

        foreach (var (key, finished) in lowerer.declared.Where(entry => entry.Key.Site is null))
        {
            Interlocked.CompareExchange(ref LoweredSymbol.Of(key.Symbol).Functions[(int)key.Vectors], finished, null);
        }

        return function;
    }

    /// <summary>
    /// Declares a symbol's function, which is defined before the request ends. With a <paramref name="site"/>, it is a
    /// copy whose faults are shown there.
    /// </summary>
    public IrFunction FunctionFor(GlobalSymbol symbol, VectorLayout vectors, TextSpan? site = null)
    {
        bool isShared = IsMaths(symbol);
        vectors = isShared ? VectorLayout.Split : vectors;
        if (declared.TryGetValue(new(symbol, vectors, site), out var function)
            || (site is null && (function = LoweredSymbol.Of(symbol).Functions[(int)vectors]) is not null))
        {
            return function;
        }

        var (parameters, body) = symbol is FunctionSymbol definition
            ? (definition.Parameters, definition.Body!)
            : ([], ((ConstantSymbol)symbol).Value);
        function = new IrFunction(
            symbol.Name,
            site ?? symbol.Span,
            TypeLayout.PartsOf(parameters.Select(parameter => parameter.Type), vectors),
            TypeLayout.Of(body.Type).Parts(vectors),
            InliningOf(symbol, isShared));
        (symbol is FunctionSymbol { IsLibrary: true } ? Provenance.Trusted : Provenance.Definition).Mark(function);
        Defer(() => new BodyLowerer(this, function, vectors) { Site = site, Running = RunningExtremes.For(symbol) }
            .Define(parameters, body));
        return declared[new(symbol, vectors, site)] = function;
    }

    /// <summary>Puts off defining a function, so that a long chain of calls takes no stack.</summary>
    public void Defer(Action define) => undefined.Enqueue(define);

    /// <summary>
    /// Whether this is a library function from numbers to numbers, which is the same for every caller.
    /// </summary>
    private static bool IsMaths(GlobalSymbol symbol) =>
        symbol is FunctionSymbol { IsLibrary: true } function && IsNumbers(function.ReturnType)
        && function.Parameters.All(parameter => IsNumbers(parameter.Type));

    private static bool IsNumbers(TypeSymbol type) =>
        TypeLayout.Of(type) is { HasVectors: false, HasReferences: false };

    private static Inlining InliningOf(GlobalSymbol symbol, bool isShared) => symbol switch
    {
        FunctionSymbol { NoInline: true } => isShared ? Inlining.SharedNever : Inlining.Never,
        FunctionSymbol { NoInlineOnGpu: true } => Inlining.NeverOnGpu,
        _ => isShared ? Inlining.Shared : Inlining.Default,
    };

    private sealed record Request(GlobalSymbol Symbol, VectorLayout Vectors, TextSpan? Site);
}

using Winter.Hosting;
using Winter.Lowering;
using Winter.Passes;
using Winter.Runtime;
using Winter.Semantics;
using Winter.Simd;

namespace Winter;

/// <summary>A function that a program defines.</summary>
public sealed class WinterFunction
{
    private readonly FunctionSymbol? symbol;
    private readonly string signature;
    private readonly RunLimits limits = RunLimits.None;
    private WinterCost? cost;

    internal WinterFunction(FunctionSymbol symbol, RunLimits limits)
        : this(symbol.Name, symbol.ToString())
    {
        (this.symbol, this.limits) = (symbol, limits);
    }

    internal WinterFunction(string name, string signature)
    {
        Name = name;
        this.signature = signature;
    }

    /// <summary>The name, with its namespaces.</summary>
    public string Name { get; }

    /// <summary>
    /// Whether its types depend on its arguments. If so, only its name and <see cref="ToString"/> describe it.
    /// </summary>
    public bool IsGeneric => symbol is null;

    /// <summary>Whether it is an <c>extern def</c>, which the host is to supply.</summary>
    public bool IsExtern => symbol is { Body: null };

    /// <summary>The parameters.</summary>
    public IReadOnlyList<WinterVariable> Parameters =>
        field ??= [.. symbol?.Parameters.Select(p => new WinterVariable(p.Name, p.Type)) ?? []];

    /// <summary>The type of the result, spelled as in Winter.</summary>
    public string? ReturnType => symbol?.ReturnType.ToString();

    /// <summary>The name in its definition.</summary>
    public SourceLocation? Location => symbol?.Span.ToLocation();

    /// <summary>The worst-case cost of a call, so that a host can refuse a script without running it.</summary>
    /// <exception cref="WinterCompileException">Working it out passed a limit on compiling.</exception>
    public WinterCost? Cost => GetCost(CancellationToken.None);

    internal FunctionSymbol? Symbol => symbol;

    /// <summary>Gives <see cref="Cost"/>, unless the token stops the compiler first.</summary>
    public WinterCost? GetCost(CancellationToken cancellation) => cost ??= symbol is null
        ? null
        : new(Compiling(() => Guarantees.CostOf(ProgramScope.WithBody(symbol)), cancellation));

    /// <summary>
    /// Finds the places that would run for one element at a time, if the function were a kernel with its arrays as
    /// uniforms. This makes no machine code, and finds none for a generic function.
    /// </summary>
    /// <exception cref="WinterCompileException">Finding them passed a limit on compiling.</exception>
    public IReadOnlyList<KernelFallback> FindFallbacks(CancellationToken cancellation = default)
    {
        return symbol is null ? [] : Compiling(Find, cancellation);

        List<KernelFallback> Find()
        {
            var entry = Lowerer.Lower(ProgramScope.WithBody(symbol), VectorLayout.Split);
            var notes = Fallbacks.In(Pipeline.For(Target.Lanes).Run(entry)).Distinct();
            return [.. notes.Select(note => new KernelFallback(note.Span.ToLocation(), note.Reason))];
        }
    }

    internal T Compiling<T>(Func<T> compile, CancellationToken cancellation) =>
        limits.Compiling(symbol?.Span ?? default, compile, cancellation);

    /// <summary>Gives the signature, such as <c>area(double r) double</c>.</summary>
    public override string ToString() => signature;
}

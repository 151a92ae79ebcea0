using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>Chooses an overload by boxed arguments, and remembers the choice for each list of their types.</summary>
internal sealed class Invoker(ProgramScope scope)
{
    private readonly HostTypeCache<ArgumentShape, BoxedCall> cache = new();

    /// <exception cref="WinterCompileException">No overload suits the arguments.</exception>
    public (BoxedCall Call, CallArguments Arguments) Resolve(string name, object?[]? all)
    {
        ArgumentNullException.ThrowIfNull(name);
        var token = all is [.., CancellationToken last] ? last : default;
        var arguments = CallArguments.Split(all, scope.ContextType, values => Find(name, values, token) is not null);
        return (Find(name, arguments.Values, token) ?? throw FailureOf(name, arguments.Values, token), arguments);
    }

    private FunctionSymbol? Choose(FunctionRequest request, object?[] values, CancellationToken cancellation) =>
        scope.Compiling(() => Choose(request, values), cancellation);

    /// <summary>
    /// An exact match comes first, then what a call in the program would do, then numbers converted by value.
    /// </summary>
    private FunctionSymbol? Choose(FunctionRequest request, object?[] values)
    {
        var natural = Array.ConvertAll(values, CallArguments.TypeOf);
        return request.Best(natural, Matches)
            ?? (request.IsDefined && !values.Any(IsForeign) ? request.AsCalled(natural, Matches) : null)
            ?? request.Best(natural, function => Accepts(function, CallArguments.MayConvert));

        bool Matches(FunctionSymbol function) => Accepts(function, CallArguments.Matches);

        bool Accepts(FunctionSymbol function, Func<object?, TypeSymbol, bool> suits) =>
            function.Parameters.Count == values.Length && !values.Zip(function.Type.Parameters, suits).Contains(false);
    }

    private BoxedCall? Find(string name, object?[] values, CancellationToken cancellation)
    {
        var shape = new ArgumentShape(
            name, Array.ConvertAll(values, value => (object?)(value as WinterValue)?.Symbol ?? value?.GetType()));
        var calls = cache.For(shape.Types);
        return !calls.TryGetValue(shape, out var known)
            && Choose(Request(name, values), values, cancellation) is { } function
            ? calls.GetOrAdd(shape, new BoxedCall(scope, function) { MayInterpret = true })
            : known;
    }

    private WinterCompileException FailureOf(string name, object?[] values, CancellationToken cancellation)
    {
        var request = Request(name, values);
        Choose(request, values, cancellation);
        return request.Failure();
    }

    private FunctionRequest Request(string name, object?[] values) =>
        new(scope, name, () => $"a function of ({string.Join(", ", values.Select(Describe))})");

    private string Describe(object? value) =>
        CallArguments.Describe(value) + (IsForeign(value) ? " of another program" : "");

    /// <summary>
    /// A call also sees the functions beside its arguments' types. So with a value from before a script was reloaded,
    /// it would quietly run the old script's function.
    /// </summary>
    private bool IsForeign(object? value) =>
        value is WinterValue held && Members.Within(held.Symbol).Any(scope.Compilation.IsForeign);
}

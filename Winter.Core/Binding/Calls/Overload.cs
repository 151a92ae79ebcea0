using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>A call by name, whether it is written <c>f(x)</c>, <c>x.f</c>, <c>x[i]</c> or with an operator.</summary>
internal sealed record CallSite(Scope Scope, string Name, TextSpan NameSpan, TextSpan Span, Operand[] Arguments)
{
    /// <summary>Whether the first argument stands before a dot.</summary>
    public bool IsDotted { get; init; }

    /// <summary>The call as it is written, if it has a list of arguments.</summary>
    public CallExpression? Syntax { get; init; }

    /// <summary>The arguments, converted to the types of their parameters.</summary>
    public BoundExpression[] ArgumentsAs(IReadOnlyList<TypeSymbol> parameters)
    {
        var converted = new BoundExpression[Arguments.Length];
        for (int i = 0; i < converted.Length; i++)
        {
            converted[i] = Arguments[i].To(parameters[i]);
        }

        return converted;
    }

    /// <summary>A match whose result is built from the converted arguments, provided that none is an error.</summary>
    public Match Taking(
        IReadOnlyList<TypeSymbol> parameters, Func<BoundExpression[], BoundExpression> build) => new(parameters, () =>
    {
        var arguments = ArgumentsAs(parameters);
        return Array.Exists(arguments, argument => argument.Type.IsError)
            ? Scope.Error(Span)
            : Scope.Typed(build(arguments));
    });

    /// <summary>A match that is one intrinsic.</summary>
    public Match Taking(IReadOnlyList<TypeSymbol> parameters, Intrinsic intrinsic, TypeSymbol result) =>
        Taking(parameters, arguments => new BoundIntrinsic(intrinsic, result, arguments, Span));

    public override string ToString() =>
        $"{Name}({string.Join(", ", Arguments.Select(argument => argument.Description))})";
}

/// <summary>How an overload would take a call. Nothing has been bound or reported until it is applied.</summary>
/// <param name="Parameters">The type that each argument must convert to; null where only applying can tell.</param>
/// <param name="Apply">Builds the call.</param>
internal sealed record Match(IReadOnlyList<TypeSymbol?> Parameters, Func<Operand> Apply);

/// <summary>One of the things that a name can call: a function, a constructor, a field or a built-in.</summary>
internal abstract class Overload
{
    /// <summary>How it is shown among the candidates of a call that failed.</summary>
    public abstract string Signature { get; }

    public virtual TextSpan Span => default;

    /// <summary>Whether the compiler supplies it, in C# or in its core library.</summary>
    public virtual bool IsBuiltIn => false;

    /// <summary>Whether it takes numbers and also applies to each element of vectors and arrays.</summary>
    public virtual bool IsElementwise => false;

    /// <summary>The classes of its generic parameters, if any has one. They are known once its patterns are.</summary>
    public virtual Constraints? Constraints => null;

    /// <summary>Added to the cost of the conversions.</summary>
    public virtual long Penalty => 0;

    /// <summary>
    /// The types of the parameters, which are open if it is generic. Null if no list of types describes it.
    /// </summary>
    public virtual IReadOnlyList<TypeSymbol>? Patterns(Session session) => null;

    /// <summary>The types of the parameters, if it is not generic.</summary>
    public IReadOnlyList<TypeSymbol>? FixedParameters(Session session) =>
        Patterns(session) is { } patterns && !patterns.Any(pattern => pattern.IsOpen) ? patterns : null;

    /// <summary>
    /// Null if the arguments are of the wrong number or shape. Whether they convert is for the caller to ask.
    /// </summary>
    public abstract Match? Match(CallSite call);
}

/// <summary>A function that the host declares.</summary>
internal sealed class HostOverload(FunctionSymbol function) : Overload
{
    private readonly TypeSymbol[] parameters = [.. function.Parameters.Select(parameter => parameter.Type)];

    public FunctionSymbol Function { get; } = function;

    public override string Signature => Function.ToString();

    public override IReadOnlyList<TypeSymbol> Patterns(Session session) => parameters;

    public override Match? Match(CallSite call) => call.Arguments.Length == parameters.Length
        ? call.Taking(parameters, arguments => new BoundCall(Function, arguments, call.Span))
        : null;
}

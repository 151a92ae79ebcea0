using System.Reflection;
using Winter.Il;
using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>A function as the host gave it, before it has a Winter type.</summary>
/// <param name="Name">Its name in Winter.</param>
/// <param name="Method">The method to call.</param>
/// <param name="Target">The object to call it on, unless it is static.</param>
/// <param name="Signature">The signature of the method.</param>
/// <param name="IsPure">Whether calls may be folded and shared.</param>
/// <param name="Cost">What a call counts for, in steps.</param>
internal sealed record HostDefinition(
    string Name, MethodInfo Method, object? Target, HostSignature Signature, bool IsPure, long Cost)
{
    /// <summary>
    /// The method behind a delegate where that can be called directly, so that the JIT may inline it.
    /// </summary>
    public static (MethodInfo Method, object? Target) Unwrap(Delegate function)
    {
        var (method, invoke) = (function.Method, function.GetType().GetMethod(nameof(Action.Invoke))!);
        bool isDirect = function.HasSingleTarget && method.IsStatic == function.Target is null
            && method.DeclaringType is { } owner
            && (method.IsStatic ? !owner.IsInterface : owner.IsClass && !method.IsAbstract)
            && method.ReturnType == invoke.ReturnType
            && TypesOf(method).SequenceEqual(TypesOf(invoke));
        return isDirect ? (method, function.Target) : (invoke, function);

        static IEnumerable<Type> TypesOf(MethodInfo method) => method.GetParameters().Select(p => p.ParameterType);
    }

    /// <summary>The code for the function with a Winter type, or null if its signature does not match that.</summary>
    public HostMethod? As(FunctionType type) =>
        Marshallers.ForCall(type, Signature, Direction.ToWinter) is { } call
            ? new HostMethod(Name, type, call, IsPure, Cost, Call)
            : null;

    private Code Call(Crossing crossing, Code[] parameters) =>
        Code.Call(Method, Target is null ? parameters : [crossing.Il.Embed(Target), .. parameters]);
}

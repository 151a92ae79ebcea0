using System.Reflection;
using System.Runtime.CompilerServices;
using Winter.Il;

namespace Winter.Marshalling;

/// <summary>
/// The signature of a delegate or a method. The host's context may be its first parameter, and a
/// <see cref="CancellationToken"/> its last. The others are the arguments that Winter sees.
/// </summary>
internal sealed record HostSignature(Type[] Parameters, Type Result, bool HasContext = false)
{
    public bool HasToken => Parameters.Length > First && Parameters[^1] == typeof(CancellationToken);

    /// <summary>The types of the arguments, whether they are passed by value or by reference.</summary>
    public Type[] Arguments => Array.ConvertAll(Parameters[First..^(HasToken ? 1 : 0)], ValueType);

    /// <summary>The index of the first argument among the parameters.</summary>
    public int First => HasContext ? 1 : 0;

    /// <summary>Gives null if the method has an <c>out</c> parameter.</summary>
    public static HostSignature? Of(MethodInfo method) =>
        method.GetParameters() is var parameters && !parameters.Any(p => p.IsOut)
            ? new(Array.ConvertAll(parameters, parameter => parameter.ParameterType), method.ReturnType)
            : null;

    /// <summary>Gives null for what is no delegate with a signature, as <see cref="Delegate"/> itself is not.</summary>
    public static HostSignature? OfDelegate(Type type) =>
        type.IsSubclassOf(typeof(Delegate)) && type.GetMethod(nameof(Action.Invoke)) is { } invoke ? Of(invoke) : null;

    public static Type ValueType(Type parameter) => parameter.IsByRef ? parameter.GetElementType()! : parameter;

    /// <summary>Whether a variable of one type can be read as a context of another. A boxed struct cannot.</summary>
    public static bool IsContext(Type type, Type? contextType) =>
        contextType is not null && (type == contextType || (!type.IsValueType && type.IsAssignableTo(contextType)));

    /// <summary>The same signature with its first parameter as the context, if that has the type.</summary>
    public HostSignature? WithContext(Type? contextType) =>
        Parameters.Length > 0 && IsContext(ValueType(Parameters[0]), contextType)
            ? this with { HasContext = true }
            : null;

    /// <summary>Reads the arguments in a method whose parameters are these, after one that it is closed over.</summary>
    public IEnumerable<Code> ReadArguments(DynamicMethodWriter il) => Arguments.Select(
        (type, i) =>
            il.Argument(1 + First + i) is var argument && argument.Type.IsByRef ? argument.Read(type) : argument);

    /// <summary>Reads the token in such a method.</summary>
    public Code ReadToken(DynamicMethodWriter il) =>
        HasToken ? il.Argument(Parameters.Length) : il.Blank(typeof(CancellationToken));

    /// <summary>The address of the context in such a method, or a null one.</summary>
    public Code LocateContext(DynamicMethodWriter il) =>
        (!HasContext ? Code.Call(typeof(Unsafe), nameof(Unsafe.NullRef), [typeof(byte)])
        : Parameters[0].IsByRef ? il.Argument(1)
        : il.Save(il.Argument(1)).Address).As(typeof(byte).MakeByRefType());

    public override string ToString() => $"({ClrNames.Of(Parameters)}) {ClrNames.Of(Result)}";
}

using System.Collections.Concurrent;
using System.Reflection;

namespace Winter.Il;

/// <summary>Finds the static methods of the runtime and of .NET that emitted code calls.</summary>
internal static class Methods
{
    private static readonly ConcurrentDictionary<Signature, MethodInfo> Found = [];

    public static MethodInfo Find(Type owner, string name, Type[] typeArguments, Code[] arguments)
    {
        var wanted = new Signature(owner, name, typeArguments, Array.ConvertAll(arguments, a => a.Type));
        if (!Found.TryGetValue(wanted, out var method))
        {
            // Remembering a method for the types of a host's plug-in would keep that from unloading.
            method = Search(wanted);
            method = method.IsCollectible ? method : Found.GetOrAdd(wanted, method);
        }

        return method;
    }

    private static MethodInfo Search(Signature wanted)
    {
        // A method made for the very type beats a generic one, as it does in C#.
        const BindingFlags PublicStatic = BindingFlags.Public | BindingFlags.Static;
        var candidates = wanted.Owner.GetMember(wanted.Name, MemberTypes.Method, PublicStatic)
            .Cast<MethodInfo>()
            .Where(method => method.GetParameters().Length == wanted.Arguments.Length)
            .OrderBy(method => method.IsGenericMethod)
            .Select(method => Instantiate(method, wanted));
        return candidates.FirstOrDefault(method => Accepts(method, wanted))
            ?? throw new MissingMethodException(
                $"{wanted.Owner.Name}.{wanted.Name}({string.Join<Type>(", ", wanted.Arguments)})");
    }

    private static MethodInfo? Instantiate(MethodInfo method, Signature wanted)
    {
        if (!method.IsGenericMethod)
        {
            return wanted.TypeArguments.Length == 0 ? method : null;
        }

        var inferred = method.GetParameters()
            .Zip(wanted.Arguments, (parameter, argument) => Infer(parameter.ParameterType, argument))
            .OfType<Type>();
        var typeArguments = wanted.TypeArguments.Length > 0 ? wanted.TypeArguments : [.. inferred.Take(1)];
        return method.GetGenericArguments().Length == typeArguments.Length
            ? method.MakeGenericMethod(typeArguments)
            : null;
    }

    private static Type? Infer(Type parameter, Type argument) => parameter switch
    {
        { IsGenericParameter: true } => argument,
        { ContainsGenericParameters: false } => null,
        { HasElementType: true } => argument.GetElementType(),
        _ => argument.GenericTypeArguments.FirstOrDefault(),
    };

    private static bool Accepts(MethodInfo? method, Signature wanted) =>
        method is not null && method.GetParameters().Select(p => p.ParameterType).SequenceEqual(wanted.Arguments);

    private readonly record struct Signature(Type Owner, string Name, Type[] TypeArguments, Type[] Arguments)
    {
        public bool Equals(Signature other) => Owner == other.Owner && Name == other.Name
            && TypeArguments.SequenceEqual(other.TypeArguments) && Arguments.SequenceEqual(other.Arguments);

        public override int GetHashCode() =>
            HashCode.Combine(Owner, Name, TypeArguments.LastOrDefault(), Arguments.LastOrDefault());
    }
}

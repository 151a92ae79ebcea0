using Winter.Semantics;

namespace Winter.Binding;

/// <summary>
/// The many overloads of a name such as <c>x</c> or <c>op_add</c>, by the first declared type that each takes. Nothing
/// converts to such a type, so a call need look only at those for its arguments, however many structs a program has.
/// </summary>
internal sealed class OverloadIndex
{
    /// <summary>With fewer, trying them all is quicker.</summary>
    public const int MinCount = 12;

    private readonly Dictionary<object, List<Overload>> byOrigin = [];
    private readonly List<Overload> others = [];

    public OverloadIndex(IEnumerable<Overload> overloads, Session session)
    {
        foreach (var overload in overloads)
        {
            if (overload.Patterns(session)?.OfType<NamedType>().FirstOrDefault() is { Origin: var origin })
            {
                byOrigin.TryAdd(origin, []);
                byOrigin[origin].Add(overload);
            }
            else
            {
                others.Add(overload);
            }
        }
    }

    /// <summary>Null if the arguments say too little to rule any overload out.</summary>
    public IReadOnlyList<Overload>? For(Operand[] arguments)
    {
        if (arguments.Length == 0 || Array.Exists(arguments, argument => argument.Type is null or { IsError: true }))
        {
            return null;
        }

        var origins = arguments
            .Select(argument => argument.Type)
            .OfType<NamedType>()
            .Select(type => type.Origin)
            .Distinct();
        return [.. origins.SelectMany(origin => byOrigin.GetValueOrDefault(origin) ?? []), .. others];
    }
}

using System.Reflection;

namespace Winter.Marshalling;

/// <summary>How the host's own code would make a value: a constructor for some parts, then setters.</summary>
/// <param name="Constructor">Null if there is none, or if it would do no more than set the parts.</param>
/// <param name="Arguments">The index of the part for each of its parameters.</param>
internal sealed record Construction(ConstructorInfo? Constructor, int[] Arguments)
{
    public static Construction Blank { get; } = new(null, []);

    /// <summary>
    /// The parts that the constructor is only presumed to take, since their getters do more than read what it stores.
    /// Each must then give back what was put in.
    /// </summary>
    public (int Part, MethodInfo Getter)[] Presumed { get; private init; } = [];

    /// <summary>Gives null if there is no way to give every part its value.</summary>
    /// <param name="type">The type.</param>
    /// <param name="parts">The parts that have values.</param>
    /// <param name="areAll">Whether the type stores nothing else, so that it can do without a constructor.</param>
    public static Construction? For(Type type, ClrPart[] parts, bool areAll)
    {
        if (areAll && Array.TrueForAll(parts, part => part.IsOpenField))
        {
            return Blank;
        }

        var access = BindingFlags.Instance | BindingFlags.Public | (areAll ? BindingFlags.NonPublic : default);
        var found =
            from constructor in type.IsAbstract ? [] : type.GetConstructors(access)
            let arguments = Array.ConvertAll(constructor.GetParameters(), each => PartFor(each, parts, constructor))
            where !arguments.Contains(-1) && arguments.Distinct().Count() == arguments.Length
            let presumed =
                from pair in arguments.Zip(constructor.GetParameters())
                let part = parts[pair.First]
                where part.Guarded is not null && !ClrLayout.AreAlike(part.Name, pair.Second.Name)
                select (pair.First, part.Getter!)
            orderby constructor.IsPublic descending, arguments.Length descending, presumed.Count()
            select new Construction(constructor, arguments) { Presumed = [.. presumed] };
        var chosen = found.Concat(areAll || type.IsValueType ? [Blank] : []).FirstOrDefault(
            way => parts.Index().All(part => part.Item.CanBeSet || way.Arguments.Contains(part.Index)));
        return type.IsValueType && chosen is not null && chosen.OnlyStores(parts) ? Blank : chosen;
    }

    /// <summary>
    /// A parameter is for the part of its name, or for the one that it is seen to be stored in. Its position would not
    /// do, since <c>Angle(double degrees)</c> may keep radians.
    /// </summary>
    private static int PartFor(ParameterInfo parameter, ClrPart[] parts, ConstructorInfo constructor)
    {
        var type = HostSignature.ValueType(parameter.ParameterType);
        int named = Array.FindIndex(parts, part => part.Type == type && ClrLayout.AreAlike(part.Name, parameter.Name));
        return named >= 0 ? named : Array.FindIndex(parts, part =>
            part.Type == type && (part.Shown ?? part.Guarded) is { } field
                && PlainCode.StoresArgument(constructor, parameter.Position, field));
    }

    private bool OnlyStores(ClrPart[] parts) => Constructor is not null
        && Array.TrueForAll(parts, part => part is { Setter: null, Address: not null, CanBeSet: true })
        && PlainCode.OnlyStores(Constructor, Array.ConvertAll(Arguments, index => parts[index].Shown));
}

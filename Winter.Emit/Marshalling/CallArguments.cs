using System.Runtime.CompilerServices;
using Winter.Ir;
using Winter.Runtime;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>The boxed arguments of a call, apart from the context before them and the token after them.</summary>
internal readonly record struct CallArguments(object? Context, object?[] Values, CancellationToken Cancellation)
{
    /// <param name="all">What a <c>params</c> parameter received.</param>
    /// <param name="contextType">The type of the host's context, if it has one.</param>
    /// <param name="fit">
    /// Tells whether values suit the function as they are, even if the first could be a context.
    /// </param>
    public static CallArguments Split(object?[]? all, Type? contextType, Func<object?[], bool> fit)
    {
        // C# passes a lone null, or a lone array of any class, as if it were the list itself.
        all = all is null || all.GetType() != typeof(object[]) ? [all] : all;
        var (values, token) = all is [.. var rest, CancellationToken last] ? (rest, last) : (all, default);
        return values is [{ } first, ..] && HostSignature.IsContext(first.GetType(), contextType) && !fit(values)
            ? new(first, values[1..], token)
            : new(null, values, token);
    }

    /// <summary>
    /// The variable that holds a context: inside the box for a struct, and a null reference for none.
    /// </summary>
    public static ref byte Locate(ref object? context) => ref context is null ? ref Unsafe.NullRef<byte>()
        : ref context is ValueType ? ref Unsafe.As<StrongBox<byte>>(context).Value
        : ref Unsafe.As<object, byte>(ref context);

    /// <summary>Whether a value of this kind can stand for a Winter type just as it is.</summary>
    public static bool Matches(object? value, TypeSymbol type) => value switch
    {
        null => type == PrimitiveType.Opaque,
        WinterValue held => held.Symbol == type,
        _ => Marshallers.Shared(type, value.GetType(), Direction.ToWinter) is not null,
    };

    /// <summary>Whether it can, or is a case of a data type, or a number that may be converted.</summary>
    public static bool MayConvert(object? value, TypeSymbol type) =>
        Matches(value, type) || AsCase(value, type) is not null
        || (NumberIn(value) is { } number && BoxedNumbers.MayConvert(number, type));

    /// <summary>The Winter type that a value has by itself, if any.</summary>
    public static TypeSymbol? TypeOf(object? value) =>
        value is WinterValue held ? held.Symbol : NaturalTypes.InWinter(value?.GetType() ?? typeof(object));

    public static string Describe(object? value) =>
        value switch { null => "null", WinterValue held => held.Type, _ => ClrNames.Of(value.GetType()) };

    /// <summary>The leaves of a value, or null if it cannot have the type.</summary>
    public static Datum[]? ToLeaves(object? value, TypeSymbol type, bool mayLend, ref RunState state, FaultSite site)
    {
        if (Matches(value, type))
        {
            var clrType = value?.GetType() ?? typeof(object);
            return (value as WinterValue)?.Leaves
                ?? Marshallers.Shared(type, clrType, Direction.ToWinter)!.Import(value, mayLend, ref state, site);
        }

        if (AsCase(value, type) is { } hierarchy)
        {
            return hierarchy.Import(value, mayLend, ref state, site);
        }

        return MayConvert(value, type) && BoxedNumbers.Convert(NumberIn(value)!, (PrimitiveType)type) is { } number
            ? [number]
            : null;
    }

    /// <summary>
    /// The leaves of all the values, as arguments for the parameters of a function. A sequence may never end, so taking
    /// them in has a time limit of its own. The script has no say in their size, and does not pay for the copies.
    /// </summary>
    public Datum[] ToLeaves(string function, IReadOnlyList<LocalSymbol> parameters, bool mayLend, RunLimits limits)
    {
        if (Values.Length != parameters.Count)
        {
            throw WrongCount(function, parameters);
        }

        RunState.Start(out var state, limits, ref Unsafe.NullRef<byte>(), Cancellation);
        state.Bytes = long.MaxValue;
        List<Datum> leaves = [];
        for (int i = 0; i < Values.Length; i++)
        {
            var (value, parameter) = (Values[i], parameters[i]);
            var site = new FaultSite(FaultKind.HostFunction, parameter.Span);
            leaves.AddRange(
                ToLeaves(value, parameter.Type, mayLend, ref state, site) ?? throw Unfit(function, parameter, value));
        }

        return [.. leaves];
    }

    public ArgumentException WrongCount(string function, IReadOnlyList<LocalSymbol> parameters)
    {
        string wanted = string.Join(", ", parameters.Select(parameter => $"{parameter.Type} {parameter.Name}"));
        string given = string.Join(", ", Values.Select(Describe));
        return new ArgumentException($"'{function}' needs values for ({wanted}), and was given ({given}).");
    }

    private static ArgumentException Unfit(string function, LocalSymbol parameter, object? value) => new(
        $"'{parameter.Type} {parameter.Name}' of '{function}' " + (MayConvert(value, parameter.Type)
            ? Invariant($"cannot hold the {Describe(value)} {value} exactly.")
            : $"cannot be given {Describe(value)}."));

    /// <summary>An object has the class of its case, and a data type matches a base or an interface of that.</summary>
    private static Marshaller? AsCase(object? value, TypeSymbol type)
    {
        if (type is not DataType || value is null or WinterValue)
        {
            return null;
        }

        List<Type> bases = [];
        for (var each = value.GetType().BaseType; each?.BaseType is not null; each = each.BaseType)
        {
            bases.Add(each);
        }

        return bases.Concat(value.GetType().GetInterfaces())
            .Select(root => Marshallers.Shared(type, root, Direction.ToWinter))
            .FirstOrDefault(marshaller => marshaller is DataMarshaller or RecursiveMarshaller);
    }

    private static object? NumberIn(object? value) =>
        value is WinterValue { Symbol: PrimitiveType { IsNumeric: true } } held ? held.ToObject() : value;
}

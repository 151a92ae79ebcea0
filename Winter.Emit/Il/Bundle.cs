using Winter.Ir;
using Winter.Text;

namespace Winter.Il;

/// <summary>
/// Makes any number of values into one, for returning or storing: a lone value stands for itself, and others form a
/// tree of value tuples.
/// </summary>
internal static class Bundle
{
    private const int Fanout = 7;

    private static readonly Type[] Tuples =
    [
        typeof(ValueTuple<>), typeof(ValueTuple<,>), typeof(ValueTuple<,,>), typeof(ValueTuple<,,,>),
        typeof(ValueTuple<,,,,>), typeof(ValueTuple<,,,,,>), typeof(ValueTuple<,,,,,,>),
    ];

    public static Type TypeOf(IEnumerable<IrType> types) => TypeOf([.. types.Select(ClrTypes.Of)]);

    public static Type TypeOf(Type[] types) => types.Length switch
    {
        // Nothing travels as an int, which spares every caller a special case.
        0 => typeof(int),
        1 => types[0],
        <= Fanout => Tuples[types.Length - 1].MakeGenericType(types),
        _ => TypeOf([.. types.Chunk(ChunkSize(types.Length)).Select(TypeOf)]),
    };

    /// <summary>The bundle of one or more values that are at hand now, as an object.</summary>
    public static object? Create(Type[] types, object?[] values)
    {
        if (values.Length == 1)
        {
            return values[0];
        }

        int size = ChunkSize(values.Length);
        return TypeOf(types).GetConstructors()[0].Invoke([.. types.Chunk(size).Zip(values.Chunk(size), Create)]);
    }

    public static Code Pack(IlWriter il, Code[] values)
    {
        if (values.Length <= 1)
        {
            return values.FirstOrDefault() ?? Code.Of(0);
        }

        var bundle = il.Locals.Take(TypeOf(Array.ConvertAll(values, value => value.Type)));
        foreach (var (address, value) in Addresses(bundle.Address, values.Length).Zip(values))
        {
            il.Do(address.Write(value));
        }

        return bundle;
    }

    /// <summary>Computes a bundle now, and gives code that reads each of its <paramref name="count"/> values.</summary>
    public static Code[] Unpack(IlWriter il, Code bundle, int count)
    {
        var saved = il.Save(bundle);
        return count == 1 ? [saved] : UnpackAt(saved.Address, count);
    }

    /// <summary>Code that reads each value of the bundle that <paramref name="address"/> refers to.</summary>
    public static Code[] UnpackAt(Code address, int count) =>
        [.. Addresses(address, count).Select(field => field.Read(field.Type.GetElementType()!))];

    /// <summary>
    /// The runtime walks a whole bundle for each of its fields, in time that no poll could cut short.
    /// </summary>
    private static IEnumerable<Code> Addresses(Code address, int count)
    {
        CompileBudget.Spend(work: 2L * count * count, bytesWanted: 0, span: default);
        return Fields(address, count);
    }

    private static IEnumerable<Code> Fields(Code address, int count) => count switch
    {
        0 => [],
        1 => [address],
        _ => Enumerable.Range(0, count).Chunk(ChunkSize(count))
            .SelectMany((chunk, i) => Fields(address.FieldAddress($"Item{i + 1}"), chunk.Length)),
    };

    private static int ChunkSize(int count) => (count + Fanout - 1) / Fanout;
}

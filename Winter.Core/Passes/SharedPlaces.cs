using Winter.Ir;

namespace Winter.Passes;

/// <summary>Lays out lists of values, of which one is given at a time, so that they take few places.</summary>
internal sealed class SharedPlaces(IEnumerable<IrType> reserved)
{
    private readonly Dictionary<(IrType Type, int Nth), int> shared = [];

    /// <summary>The type of each place, starting with the reserved ones.</summary>
    public List<IrType> Types { get; } = [.. reserved];

    /// <summary>The place of each value. The nth of one type has the same place in every list.</summary>
    public int[] Share(IEnumerable<Value> values)
    {
        var counts = new Dictionary<IrType, int>();
        return [.. values.Select(value =>
        {
            var key = (value.Type, counts[value.Type] = counts.GetValueOrDefault(value.Type) + 1);
            return shared.TryGetValue(key, out int place) ? place : shared[key] = Add(value);
        })];
    }

    /// <summary>Gives a value a place of its own.</summary>
    public int Add(Value value)
    {
        Types.Add(value.Type);
        return Types.Count - 1;
    }

    /// <summary>The number of a list in the first place, its values in theirs, and zeros elsewhere.</summary>
    public Value[] Fill(int number, int[] places, Value[] values)
    {
        Value[] all = [Constant.Of(number), .. Types.Skip(1).Select(Constant.Zero)];
        foreach (var (place, value) in places.Zip(values))
        {
            all[place] = value;
        }

        return all;
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>Finds each key's place in a sorted table. Every load waits for the one before.</summary>
internal sealed class BinarySearch() : MapRace<int, int>("place", Inputs.Between<int>(1 << 13, 0, 1e9))
{
    private readonly int[] table = [.. Inputs.Between<int>(50_000, 0, 1e9, seed: 2).Order()];

    public override double Tolerance => 0;

    protected override object[] Uniforms => [table];

    protected override object[] IspcUniforms => [table, table.Length];

    protected override void Map(ReadOnlySpan<int> input, Span<int> output)
    {
        int[] sorted = table;
        for (int i = 0; i < input.Length; i++)
        {
            var (key, low, high) = (input[i], 0, sorted.Length);
            while (low < high)
            {
                int middle = (low + high) >> 1;
                (low, high) = sorted[middle] < key ? (middle + 1, high) : (low, middle);
            }

            output[i] = low;
        }
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>A matrix in compressed rows times a vector. The rows differ in length, and each load gathers.</summary>
internal sealed class SparseProduct : MapRace<int, float>
{
    private const int Rows = 1 << 12;

    private readonly int[] starts = new int[Rows + 1];
    private readonly int[] columns;
    private readonly float[] values;
    private readonly float[] vector = Inputs.Between<float>(Rows, -1, 1, seed: 4);

    public SparseProduct() : base("row", [.. Enumerable.Range(0, Rows)])
    {
        foreach (var (row, length) in Inputs.Between<int>(Rows, 4, 17).Index())
        {
            starts[row + 1] = starts[row] + length;
        }

        columns = Inputs.Between<int>(starts[^1], 0, Rows, seed: 2);
        values = Inputs.Between<float>(starts[^1], -1, 1, seed: 3);
    }

    protected override object[] Uniforms => [starts, columns, values, vector];

    protected override void Map(ReadOnlySpan<int> input, Span<float> output)
    {
        var (places, cells, xs) = (columns, values, vector);
        for (int i = 0; i < input.Length; i++)
        {
            float total = 0;
            for (int k = starts[input[i]], end = starts[input[i] + 1]; k < end; k++)
            {
                total += cells[k] * xs[places[k]];
            }

            output[i] = total;
        }
    }
}

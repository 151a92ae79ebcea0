namespace Winter.Bench.Races.Memory;

/// <summary>Each cell is a row times a column: one uniform load and one of neighbours for each term.</summary>
internal sealed class MatrixProduct() : GridRace<float>("cell", Side, Side)
{
    private const int Side = 128;

    private readonly float[] left = Inputs.Between<float>(Side * Side, -1, 1, seed: 1);
    private readonly float[] right = Inputs.Between<float>(Side * Side, -1, 1, seed: 2);

    protected override object[] Uniforms => [left, right, Side];

    protected override void Fill(int y, Span<float> row)
    {
        var a = left.AsSpan(y * Side, Side);
        float[] b = right;
        for (int x = 0; x < row.Length; x++)
        {
            float total = 0;
            for (int k = 0; k < a.Length; k++)
            {
                total += a[k] * b[(k * Side) + x];
            }

            row[x] = total;
        }
    }
}

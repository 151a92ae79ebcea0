namespace Winter.Bench.Races.Memory;

/// <summary>Reads a matrix by columns, so that no two lanes share a cache line.</summary>
internal sealed class Transpose() : GridRace<float>("transposed", Side, Side)
{
    private const int Side = 360;

    private readonly float[] matrix = Inputs.Between<float>(Side * Side, 0, 1);

    protected override object[] Uniforms => [matrix, Side];

    protected override void Fill(int y, Span<float> row)
    {
        float[] cells = matrix;
        for (int x = 0; x < row.Length; x++)
        {
            row[x] = cells[(x * Side) + y];
        }
    }
}

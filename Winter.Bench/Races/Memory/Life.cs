namespace Winter.Bench.Races.Memory;

/// <summary>One generation of Conway's Life, on a board whose edges wrap round.</summary>
internal sealed class Life() : GridRace<int>("next", Width, Height)
{
    private const int Width = 500;
    private const int Height = 400;

    private readonly int[] cells = Inputs.Between<int>(Width * Height, 0, 1.5);

    protected override object[] Uniforms => [cells, Width, Height];

    protected override object[] IspcUniforms => [cells];

    protected override void Fill(int y, Span<int> row)
    {
        var above = cells.AsSpan((y + Height - 1) % Height * Width, Width);
        var here = cells.AsSpan(y * Width, Width);
        var below = cells.AsSpan((y + 1) % Height * Width, Width);
        for (int x = 0; x < row.Length; x++)
        {
            var (left, right) = (x == 0 ? Width - 1 : x - 1, x == Width - 1 ? 0 : x + 1);
            int around = above[left] + above[x] + above[right] + here[left] + here[right]
                + below[left] + below[x] + below[right];
            row[x] = (around | here[x]) == 3 ? 1 : 0;
        }
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>The strength of an image's edges, with a branch that leaves its border black.</summary>
internal sealed class Sobel() : GridRace<float>("edge", Width, Height)
{
    private const int Width = 640;
    private const int Height = 240;

    private readonly float[] image = Inputs.Between<float>(Width * Height, 0, 1);

    protected override object[] Uniforms => [image, Width, Height];

    protected override object[] IspcUniforms => [image];

    protected override void Fill(int y, Span<float> row)
    {
        if (y is 0 or Height - 1)
        {
            row.Clear();
            return;
        }

        var above = image.AsSpan((y - 1) * Width, Width);
        var here = image.AsSpan(y * Width, Width);
        var below = image.AsSpan((y + 1) * Width, Width);
        row[0] = row[^1] = 0;
        for (int x = 1; x < row.Length - 1; x++)
        {
            var (a, b, c, d) = (above[x - 1], above[x + 1], below[x - 1], below[x + 1]);
            float across = b + (2 * here[x + 1]) + d - a - (2 * here[x - 1]) - c;
            float down = c + (2 * below[x]) + d - a - (2 * above[x]) - b;
            row[x] = MathF.Sqrt((across * across) + (down * down));
        }
    }
}

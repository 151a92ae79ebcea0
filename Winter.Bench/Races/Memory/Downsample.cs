namespace Winter.Bench.Races.Memory;

/// <summary>Halves an image each way, so that neighbouring lanes read with a stride of two.</summary>
internal sealed class Downsample() : GridRace<float>("average", Width, Height)
{
    private const int Width = 320;
    private const int Height = 240;
    private const int Pitch = 2 * Width;

    private readonly float[] image = Inputs.Between<float>(Pitch * 2 * Height, 0, 1);

    protected override object[] Uniforms => [image, Pitch];

    protected override void Fill(int y, Span<float> row)
    {
        var upper = image.AsSpan(2 * y * Pitch, Pitch);
        var lower = image.AsSpan(((2 * y) + 1) * Pitch, Pitch);
        for (int x = 0; x < row.Length; x++)
        {
            row[x] = (upper[2 * x] + upper[(2 * x) + 1] + lower[2 * x] + lower[(2 * x) + 1]) * 0.25f;
        }
    }
}

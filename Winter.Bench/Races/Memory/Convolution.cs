namespace Winter.Bench.Races.Memory;

/// <summary>A 5x5 filter over a uniform image that has a border of two pixels.</summary>
internal sealed class Convolution() : GridRace<float>("convolve", Width, Height)
{
    private const int Width = 500;
    private const int Height = 200;
    private const int Pitch = Width + 4;

    private readonly float[] image = Inputs.Between<float>(Pitch * (Height + 4), 0, 1);
    private readonly float[] weights = Inputs.Between<float>(25, 0, 0.08, seed: 2);

    protected override object[] Uniforms => [image, Pitch, weights];

    protected override void Fill(int y, Span<float> row)
    {
        var (pixels, filter) = (image, weights);
        for (int x = 0; x < row.Length; x++)
        {
            float total = 0;
            for (int j = 0; j < 5; j++)
            {
                for (int i = 0; i < 5; i++)
                {
                    total += filter[(j * 5) + i] * pixels[((y + j) * Pitch) + x + i];
                }
            }

            row[x] = total;
        }
    }
}

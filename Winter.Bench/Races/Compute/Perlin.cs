namespace Winter.Bench.Races.Compute;

/// <summary>Six octaves of Perlin's gradient noise, hashed by a table.</summary>
internal sealed class Perlin() : GridRace<float>("fbm", 256, 128)
{
    private static readonly int[] Permutation = [.. Enumerable.Range(0, 256).Select(i => ((34 * i) + 167) * i % 256)];

    public override double Tolerance => 1e-4;

    protected override object[] IspcUniforms => [Permutation];

    protected override void Fill(int y, Span<float> row)
    {
        for (int x = 0; x < row.Length; x++)
        {
            var (total, amplitude, frequency) = (0f, 0.5f, 0.02f);
            for (int octave = 0; octave < 6; octave++)
            {
                total += amplitude * Noise(x * frequency, y * frequency);
                amplitude *= 0.5f;
                frequency *= 2;
            }

            row[x] = total;
        }
    }

    private static float Noise(float x, float y)
    {
        var (i, j) = ((int)MathF.Floor(x), (int)MathF.Floor(y));
        var (u, v) = (x - MathF.Floor(x), y - MathF.Floor(y));
        float below = Lerp(Slope(Hash(i, j), u, v), Slope(Hash(i + 1, j), u - 1, v), Fade(u));
        float above = Lerp(Slope(Hash(i, j + 1), u, v - 1), Slope(Hash(i + 1, j + 1), u - 1, v - 1), Fade(u));
        return Lerp(below, above, Fade(v));
    }

    private static int Hash(int i, int j) => Permutation[(Permutation[i & 255] + j) & 255];

    private static float Fade(float t) => t * t * t * ((t * ((t * 6) - 15)) + 10);

    private static float Lerp(float a, float b, float t) => a + (t * (b - a));

    private static float Slope(int h, float x, float y) => ((h & 1) == 0 ? x : -x) + ((h & 2) == 0 ? y : -y);
}

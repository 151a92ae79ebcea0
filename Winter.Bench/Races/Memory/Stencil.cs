namespace Winter.Bench.Races.Memory;

/// <summary>One step of the heat equation, with clamped edges.</summary>
internal sealed class Stencil() : GridRace<float>("diffuse", Width, Height)
{
    private const int Width = 640;
    private const int Height = 480;

    private readonly float[] heat = Inputs.Between<float>(Width * Height, 0, 1);

    protected override object[] Uniforms => [heat, Width, Height];

    protected override object[] IspcUniforms => [heat];

    protected override void Fill(int y, Span<float> row)
    {
        var above = heat.AsSpan(Math.Max(y - 1, 0) * Width, Width);
        var here = heat.AsSpan(y * Width, Width);
        var below = heat.AsSpan(Math.Min(y + 1, Height - 1) * Width, Width);
        for (int x = 0; x < row.Length; x++)
        {
            float around = here[Math.Max(x - 1, 0)] + here[Math.Min(x + 1, Width - 1)] + above[x] + below[x];
            row[x] = here[x] + (0.2f * (around - (4 * here[x])));
        }
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>Averages the bytes of a row within a radius that is known only at run time, with clamped edges.</summary>
internal sealed class BoxBlur() : GridRace<byte>("blur", Width, Height)
{
    private const int Width = 640;
    private const int Height = 120;

    private readonly byte[] image = Inputs.Bits<byte>(Width * Height);
    private readonly int radius = 4;

    public override double Tolerance => 0;

    protected override object[] Uniforms => [image, Width, radius];

    protected override object[] IspcUniforms => [image, radius];

    protected override void Fill(int y, Span<byte> row)
    {
        var pixels = image.AsSpan(y * Width, Width);
        float share = 1f / ((2 * radius) + 1);
        for (int x = 0; x < row.Length; x++)
        {
            int total = 0;
            for (int dx = -radius; dx <= radius; dx++)
            {
                total += pixels[Math.Min(Math.Max(x + dx, 0), Width - 1)];
            }

            row[x] = (byte)float.ConvertToIntegerNative<int>(total * share);
        }
    }
}

namespace Winter.Bench.Races.Memory;

/// <summary>Turns an image, with four gathers for each pixel.</summary>
internal sealed class Bilinear() : GridRace<float>("sample", 256, 256)
{
    private const int Pitch = 400;

    private readonly float[] image = Inputs.Between<float>(Pitch * Pitch, 0, 1);

    public override double Tolerance => 1e-4;

    protected override object[] Uniforms => [image, Pitch];

    protected override void Fill(int y, Span<float> row)
    {
        float[] pixels = image;
        for (int x = 0; x < row.Length; x++)
        {
            var (u, v) = ((0.8f * x) - (0.6f * y) + 160, (0.6f * x) + (0.8f * y) + 10);
            var (left, top) = (MathF.Floor(u), MathF.Floor(v));
            int corner = (float.ConvertToIntegerNative<int>(top) * Pitch) + float.ConvertToIntegerNative<int>(left);
            float upper = Lerp(pixels[corner], pixels[corner + 1], u - left);
            float lower = Lerp(pixels[corner + Pitch], pixels[corner + Pitch + 1], u - left);
            row[x] = Lerp(upper, lower, v - top);
        }
    }

    private static float Lerp(float a, float b, float t) => a + (t * (b - a));
}

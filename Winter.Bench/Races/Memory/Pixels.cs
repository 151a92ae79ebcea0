namespace Winter.Bench.Races.Memory;

/// <summary>Halves the saturation of pixels that are structs of four bytes.</summary>
internal sealed class Pixels() : MapRace<Pixels.Pixel, Pixels.Pixel>("fade", Inputs.Bits<Pixel>(1 << 17))
{
    protected override void Map(ReadOnlySpan<Pixel> input, Span<Pixel> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (r, g, b, a) = input[i];
            int grey = ((77 * r) + (150 * g) + (29 * b)) >> 8;
            output[i] = new Pixel((byte)((r + grey) >> 1), (byte)((g + grey) >> 1), (byte)((b + grey) >> 1), a);
        }
    }

    internal readonly record struct Pixel(byte R, byte G, byte B, byte A);
}

namespace Winter.Bench.Races.Memory;

/// <summary>The job of <see cref="Pixels"/>, with each pixel packed in a <c>uint</c>.</summary>
internal sealed class PackedPixels() : MapRace<uint, uint>("fade", Inputs.Bits<uint>(1 << 17))
{
    public override double Tolerance => 0;

    protected override void Map(ReadOnlySpan<uint> input, Span<uint> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            uint p = input[i], r = p & 255, g = (p >> 8) & 255, b = (p >> 16) & 255;
            uint grey = ((77 * r) + (150 * g) + (29 * b)) >> 8;
            output[i] = ((r + grey) >> 1) | ((g + grey) >> 1 << 8) | ((b + grey) >> 1 << 16) | (p & 0xFF000000);
        }
    }
}

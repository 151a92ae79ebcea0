namespace Winter.Bench.Races.Compute;

/// <summary>Two rounds of a multiply-and-shift hash, reduced to a prime number of buckets.</summary>
internal sealed class Hash() : MapRace<uint, uint>("bucket", Inputs.Bits<uint>(1 << 16))
{
    public override double Tolerance => 0;

    public static uint Mix(uint n)
    {
        n = (n ^ (n >> 16)) * 0x7FEB352Du;
        n = (n ^ (n >> 15)) * 0x846CA68Bu;
        return n ^ (n >> 16);
    }

    protected override void Map(ReadOnlySpan<uint> input, Span<uint> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = Mix(Mix(input[i]) + 0x9E3779B9u) % 1000003;
        }
    }
}

namespace Winter.Bench.Races.Compute;

/// <summary>Four rounds of SplitMix64. AVX2 has no instruction that multiplies 64-bit lanes.</summary>
internal sealed class LongHash() : MapRace<ulong, ulong>("hash", Inputs.Bits<ulong>(1 << 15))
{
    public override double Tolerance => 0;

    protected override void Map(ReadOnlySpan<ulong> input, Span<ulong> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            output[i] = Mix(Mix(Mix(Mix(input[i]))));
        }
    }

    private static ulong Mix(ulong n)
    {
        n += 0x9E3779B97F4A7C15;
        n = (n ^ (n >> 30)) * 0xBF58476D1CE4E5B9;
        n = (n ^ (n >> 27)) * 0x94D049BB133111EB;
        return n ^ (n >> 31);
    }
}

namespace Winter.Bench.Races.Compute;

/// <summary>Powers by repeated squaring, with 64-bit remainders by a modulus that is known only at run time.</summary>
internal sealed class ModularPower() : MapRace<int, int>("power", Inputs.Between<int>(1 << 12, 2, 1e9))
{
    private readonly int exponent = 65_521;
    private readonly int modulus = 1_000_000_007;

    public override double Tolerance => 0;

    protected override object[] Uniforms => [exponent, modulus];

    protected override void Map(ReadOnlySpan<int> input, Span<int> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (result, square) = (1L, (long)input[i]);
            for (int bits = exponent; bits > 0; bits >>= 1)
            {
                result = (bits & 1) == 1 ? result * square % modulus : result;
                square = square * square % modulus;
            }

            output[i] = (int)result;
        }
    }
}

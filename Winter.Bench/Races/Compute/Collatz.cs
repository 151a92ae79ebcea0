namespace Winter.Bench.Races.Compute;

/// <summary>The lengths of Collatz sequences: an uneven loop on 64 bits, with an unpredictable branch.</summary>
internal sealed class Collatz() : MapRace<int, int>("steps", [.. Enumerable.Range(1_000_000, 1 << 12)])
{
    public override double Tolerance => 0;

    protected override void Map(ReadOnlySpan<int> input, Span<int> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            int steps = 0;
            for (long n = input[i]; n != 1; steps++)
            {
                n = n % 2 == 0 ? n / 2 : (3 * n) + 1;
            }

            output[i] = steps;
        }
    }
}

namespace Winter.Bench.Races.Compute;

/// <summary>A loop that most numbers leave at once, and that the primes go round hundreds of times.</summary>
internal sealed class TrialDivision() : MapRace<int, bool>("isPrime", [.. Enumerable.Range(100_000, 1 << 14)])
{
    protected override void Map(ReadOnlySpan<int> input, Span<bool> output)
    {
        for (int i = 0; i < input.Length; i++)
        {
            var (n, d) = (input[i], 2);
            while (d * d <= n && n % d != 0)
            {
                d++;
            }

            output[i] = d * d > n;
        }
    }
}

using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>Loops that most elements leave at once and a few go round hundreds of times, in no pattern.</summary>
internal static class UnevenLoops
{
    private const int Count = 1 << 14;

    private static readonly int[] Numbers = [.. Enumerable.Range(100_000, Count)];
    private static readonly (float, float)[] Points =
        [.. Script.Uniform<float>(Count, -2, 2, seed: 1).Zip(Script.Uniform<float>(Count, -2, 2, seed: 2))];

    public static Workload Primes { get; } = new("trial-division", () =>
    [
        Script.Filling<bool>(Contender.Plain, Count, FindPrimes),
        Script.Map<int, bool>(Script.Compile("uneven"), "isPrime", Numbers),
    ]);

    public static Workload Escapes { get; } = new("random-escapes", () =>
    [
        Script.Filling<int>(Contender.Plain, Count, FindEscapeTimes),
        Script.Map<(float, float), int>(Script.Compile("uneven"), "escapeTime", Points),
    ]);

    private static void FindPrimes(bool[] isPrime)
    {
        for (int i = 0; i < isPrime.Length; i++)
        {
            var (n, d) = (Numbers[i], 2);
            while (d * d <= n && n % d != 0)
            {
                d++;
            }

            isPrime[i] = d * d > n;
        }
    }

    private static void FindEscapeTimes(int[] turns)
    {
        for (int i = 0; i < turns.Length; i++)
        {
            var ((re, im), x, y, n) = (Points[i], 0f, 0f, 0);
            for (; n < 1000 && (x * x) + (y * y) <= 4; n++)
            {
                (x, y) = ((x * x) - (y * y) + re, (2 * x * y) + im);
            }

            turns[i] = n;
        }
    }
}

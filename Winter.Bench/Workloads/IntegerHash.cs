using Winter.Bench.Harness;

namespace Winter.Bench.Workloads;

/// <summary>Two rounds of a multiply-and-shift hash, reduced to a prime number of buckets.</summary>
internal static class IntegerHash
{
    private static readonly uint[] Keys = Script.Uniform<uint>(1 << 15, 0, uint.MaxValue);

    public static Workload Workload { get; } = new("hash", () =>
    [
        Script.Filling<uint>(Contender.Plain, Keys.Length, Plain),
        Script.Map<uint, uint>(Script.Compile("hash"), "bucket", Keys),
    ]);

    public static uint Mix(uint n)
    {
        n = (n ^ (n >> 16)) * 0x7FEB352Du;
        n = (n ^ (n >> 15)) * 0x846CA68Bu;
        return n ^ (n >> 16);
    }

    private static void Plain(uint[] buckets)
    {
        for (int i = 0; i < buckets.Length; i++)
        {
            buckets[i] = Mix(Mix(Keys[i]) + 0x9E3779B9u) % 1000003;
        }
    }
}

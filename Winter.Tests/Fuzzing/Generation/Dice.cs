using CsCheck;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Random choices, all drawn from one of CsCheck's streams.</summary>
internal sealed class Dice(PCG stream)
{
    /// <summary>The stream that a seed stands for. Neighbouring seeds give unrelated streams.</summary>
    public static PCG StreamOf(long seed) => new((uint)seed, (ulong)(seed + 1) * 0x9E3779B97F4A7C15);

    public ulong Bits() => stream.Next64();

    public int Below(int limit) => (int)stream.Next((uint)limit);

    /// <summary>Both ends are included.</summary>
    public int Between(int low, int high) => low + Below(high - low + 1);

    public bool OneIn(int times) => Below(times) == 0;

    public T Pick<T>(params IReadOnlyList<T> items) => items[Below(items.Count)];

    public T[] Several<T>(int fewest, int most, Func<T> make) =>
        [.. Enumerable.Range(0, Between(fewest, most)).Select(_ => make())];

    /// <summary>Makes one of the options, each as often as its weight says. A weight of zero rules one out.</summary>
    public T Choose<T>(params (int Weight, Func<T> Make)[] options)
    {
        int roll = Below(options.Sum(option => option.Weight));
        return options.First(option => (roll -= option.Weight) < 0).Make();
    }
}

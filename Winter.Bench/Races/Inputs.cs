using System.Numerics;
using System.Runtime.InteropServices;

namespace Winter.Bench.Races;

/// <summary>Seeded inputs.</summary>
internal static class Inputs
{
    /// <summary>Numbers that are evenly spread.</summary>
    public static T[] Between<T>(int count, double low, double high, int seed = 1) where T : INumber<T>
    {
        var random = new Random(seed);
        var numbers = Enumerable.Range(0, count).Select(_ => low + ((high - low) * random.NextDouble()));
        return [.. numbers.Select(T.CreateTruncating)];
    }

    /// <summary>Structs of floats, each of which is evenly spread.</summary>
    public static T[] OfFloats<T>(int count, double low, double high) where T : unmanaged =>
        [.. MemoryMarshal.Cast<float, T>(Between<float>(count * Marshal.SizeOf<T>() / sizeof(float), low, high))];

    /// <summary>Integers, or structs of them, with every bit random.</summary>
    public static T[] Bits<T>(int count) where T : unmanaged
    {
        var values = new T[count];
        new Random(1).NextBytes(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}

using System.Numerics;
using System.Runtime.Intrinsics;
using Winter.Runtime;

namespace Winter.Tests.Simd;

/// <summary>What stands in for the instruction gives its bits.</summary>
public sealed class SoftwareFmaTests
{
    private const int Cases = 200_000;

    [Fact]
    public void FloatsRoundOnce() => Compare<float>(
        digits: 24,
        maxExponent: 150,
        SoftwareFma.Of,
        (a, b, c) => SoftwareFma.Of(Vector256.Create(a), Vector256.Create(b), Vector256.Create(c))[7]);

    [Fact]
    public void DoublesRoundOnce() => Compare<double>(
        digits: 53,
        maxExponent: 1075,
        SoftwareFma.Of,
        (a, b, c) => SoftwareFma.Of(Vector256.Create(a), Vector256.Create(b), Vector256.Create(c))[3]);

    private static void Compare<T>(int digits, int maxExponent, params Func<T, T, T, T>[] forms)
        where T : IFloatingPointIeee754<T>
    {
        var random = new Random(1);
        T[] special = [T.Zero, T.NegativeZero, T.Epsilon, T.PositiveInfinity, T.NegativeInfinity, T.NaN];
        for (int i = 0; i < Cases; i++)
        {
            var (a, b) = (Any(), Any());

            // Terms that cancel the product, or that only break a tie in it.
            var c = random.Next(4) switch
            {
                0 => Any(),
                1 => -(a * b),
                _ => a * b * Short(random.Next(-3 * digits, 2 * digits)),
            };
            var expected = T.FusedMultiplyAdd(a, b, c);
            foreach (var actual in forms.Select(form => form(a, b, c)))
            {
                if (!actual.Equals(expected) || (T.IsZero(actual) && T.IsNegative(actual) != T.IsNegative(expected)))
                {
                    Assert.Fail($"fma({a}, {b}, {c}) is {expected}, not {actual}.");
                }
            }
        }

        T Any() => random.Next(10) switch
        {
            0 => special[random.Next(special.Length)],
            1 or 2 => Short(random.Next(-maxExponent, maxExponent)),
            _ => Short(random.Next(-digits, digits)),
        };

        // A product of numbers with few digits often lies half way between two neighbours.
        T Short(int exponent)
        {
            int length = random.Next(2) == 0 ? random.Next(1, digits + 1) : (digits / 2) + random.Next(3);
            return T.ScaleB(T.CreateChecked(random.NextInt64(-1L << length, 1L << length)), exponent - length);
        }
    }
}

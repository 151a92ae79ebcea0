using System.Numerics;

namespace Winter.Tests.Simd;

/// <summary>The conversions that lanes piece together where the processor has no instruction for them.</summary>
public sealed class ConversionTests
{
    [Fact]
    public void FloatsTruncateAndSaturate() => AssertTruncates<float>("float");

    [Fact]
    public void DoublesTruncateAndSaturate() => AssertTruncates<double>("double");

    private static void AssertTruncates<TReal>(string type)
        where TReal : IFloatingPointIeee754<TReal>
    {
        var random = new Random(1);
        var sizes = Enumerable.Range(-2, 70).Select(n => TReal.ScaleB(TReal.One, n)).SelectMany(power => new[]
        {
            power, TReal.BitDecrement(power), TReal.BitIncrement(power), power - TReal.One,
            power * TReal.CreateTruncating(1 + random.NextDouble()),
        });
        TReal[] input =
            [.. sizes.Concat([TReal.Epsilon, TReal.PositiveInfinity, TReal.NaN]).SelectMany(x => new[] { x, -x })];

        AssertGives<sbyte>("toInt8");
        AssertGives<ushort>("toUInt16");
        AssertGives<int>("toInt32");
        AssertGives<uint>("toUInt32");
        AssertGives<long>("toInt64");
        AssertGives<ulong>("toUInt64");

        void AssertGives<TInteger>(string conversion)
            where TInteger : INumber<TInteger>
        {
            var output = new TInteger[input.Length];
            WinterProgram.Compile($"def f({type} x) : {conversion}(x)").GetMapKernel<TReal, TInteger>("f")
                .Run(input, output);
            Assert.Equal(input.Select(TInteger.CreateSaturating), output);
        }
    }
}

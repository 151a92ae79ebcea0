using System.Numerics;

namespace Winter.Tests.Simd;

/// <summary>The conversions that lanes piece together where the processor has no instruction for them.</summary>
public sealed class ConversionTests
{
    [Fact]
    public void FloatsTruncateAndSaturate() => AssertTruncates<float>("float");

    [Fact]
    public void DoublesTruncateAndSaturate() => AssertTruncates<double>("double");

    [Fact]
    public void DivisionByWayOfDoublesIsExactAtTheEdges()
    {
        AssertDivides<sbyte>("int8");
        AssertDivides<ushort>("uint16");
        AssertDivides<int>("int");
        AssertDivides<uint>("uint");
    }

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

    private static void AssertDivides<T>(string type)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        T[] edges = [T.MinValue, T.MinValue + T.One, -T.One, T.One, T.CreateChecked(7), T.MaxValue - T.One, T.MaxValue];
        var pairs = edges.SelectMany(a => edges.Where(b => !T.IsZero(b)).Select(b => (A: a, B: b))).ToList();
        var output = new (T, T)[pairs.Count];

        WinterProgram.Compile($"def f({type} a, {type} b) : (a / b, a % b)").GetMapKernel<T, T, (T, T)>("f")
            .Run([.. pairs.Select(pair => pair.A)], [.. pairs.Select(pair => pair.B)], output);

        var wide = pairs.Select(pair => long.DivRem(long.CreateChecked(pair.A), long.CreateChecked(pair.B)));
        Assert.Equal(wide.Select(x => (T.CreateTruncating(x.Quotient), T.CreateTruncating(x.Remainder))), output);
    }
}

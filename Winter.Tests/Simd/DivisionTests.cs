using System.Numerics;
using Winter.Ir;
using Winter.Passes;
using Winter.Simd;
using Subject = Winter.Tests.Lowering.Subject;

namespace Winter.Tests.Simd;

/// <summary>Lanes divide integers by way of doubles.</summary>
public sealed class DivisionTests
{
    [Fact]
    public void DivisionByAConstantIsMultipliedOut()
    {
        var subject = new Subject("def main(int a, int b) : a / 7 + b % -10 + a / 8");

        var inLanes = new UniformityCache().For(subject.Optimized(Target.Lanes), [true, true]).Function;

        Assert.Equal(0, Subject.Count(inLanes, Op.Div, Op.Rem));
        Assert.Equal(0, Subject.Count(subject.Optimized(Target.Gpu), Op.Div, Op.Rem));
        subject.AssertSameOutcomes(Target.Gpu, 0, 1, 2, -1, -7, 48, int.MaxValue, int.MinValue);
    }

    [Fact]
    public void DivisionByWayOfDoublesIsExactAtTheEdges()
    {
        AssertDividesEdges<sbyte>("int8");
        AssertDividesEdges<ushort>("uint16");
        AssertDividesEdges<int>("int");
        AssertDividesEdges<uint>("uint");
    }

    /// <summary>Each dividend is at or beside a multiple of its divisor, where estimates most easily fail.</summary>
    [Fact]
    public void LongDivisionIsExactAtEverySize()
    {
        var random = new Random(1);
        ulong[] divisors = [.. Enumerable.Range(0, 200_000).Select(_ => Math.Max(1, AnySize()))];
        ulong[] dividends = [.. divisors.Select(b => (AnySize() / b * b) + (ulong)random.Next(-1, 2))];

        AssertDivides("uint64", dividends, divisors, ulong.DivRem);
        AssertDivides("int64", Signed(dividends), Signed(divisors), (a, b) => b == -1 ? (-a, 0) : long.DivRem(a, b));

        ulong AnySize() => (random.Next(4) == 0 ? ulong.MaxValue : (ulong)random.NextInt64() * 3) >> random.Next(64);
        long[] Signed(ulong[] numbers) => Array.ConvertAll(numbers, n => random.Next(2) == 0 ? (long)n : -(long)n);
    }

    private static void AssertDividesEdges<T>(string type)
        where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        T[] edges = [T.MinValue, T.MinValue + T.One, -T.One, T.One, T.CreateChecked(7), T.MaxValue - T.One, T.MaxValue];
        var pairs = edges.SelectMany(a => edges.Where(b => !T.IsZero(b)).Select(b => (A: a, B: b))).ToList();

        AssertDivides<T>(type, [.. pairs.Select(pair => pair.A)], [.. pairs.Select(pair => pair.B)], (a, b) =>
        {
            var (quotient, remainder) = long.DivRem(long.CreateChecked(a), long.CreateChecked(b));
            return (T.CreateTruncating(quotient), T.CreateTruncating(remainder));
        });
    }

    private static void AssertDivides<T>(string type, T[] dividends, T[] divisors, Func<T, T, (T, T)> divide)
    {
        var output = new (T, T)[dividends.Length];
        WinterProgram.Compile($"def f({type} a, {type} b) : (a / b, a % b)")
            .GetMapKernel<T, T, (T, T)>("f").Run(dividends, divisors, output);
        Assert.Equal(dividends.Zip(divisors, divide), output);
    }
}

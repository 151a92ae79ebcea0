using Winter.Il;
using Winter.Ir;
using Winter.Lowering;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Subject = Winter.Tests.Lowering.Subject;

namespace Winter.Tests.Simd;

/// <summary>What some processors have no instruction for is exact at every width of vector.</summary>
public sealed class WideIntegerTests
{
    private const int Length = 256;

    private static readonly VectorType[] Widths = [VectorType.Widest, VectorType.Bits256, VectorType.Bits128];

    [Theory]
    [InlineData("int64")]
    [InlineData("uint64")]
    [InlineData("int")]
    [InlineData("uint")]
    [InlineData("int16")]
    public void AgreesWithTheInterpreter(string type)
    {
        var subject = new Subject($"""
            def main({type} a, {type} b) :
                (a / b, a % b, a / 7, a * b, a * 12345, a >> b, toFloat(a), toUInt64(toUInt32(a)) * toUInt64(b),
                 toUInt64(toUInt32(a)) * toUInt64(toUInt16(b)))
            """);
        var entry = EntryPoint.For(subject.Main, VectorLayout.Split);
        var (dice, kind) = (new Dice(Dice.StreamOf(1)), entry.ParameterTypes[0].Kind);
        foreach (var (vectors, isUniform) in Widths.Distinct()
            .SelectMany(width => new[] { (width, true), (width, false) }))
        {
            var trial = new Trial([], dice) { FirstUniform = isUniform ? 1 : 2, Vectors = vectors, Metering = default };
            var check = KernelCheck.InLanes(entry, trial, Budgets.Unlimited);
            foreach (int bits in (int[])[8, 31, 51, 52, 53, 64, 64, 64])
            {
                ulong shared = Divisor(bits);
                var calls = dice.Several(Length, Length, () => Call(isUniform ? shared : Divisor(bits), bits));
                Assert.Null(check.RunRange(calls, 0, 0, Length));
            }
        }

        ulong Divisor(int bits) =>
            Datum.Wrap(kind, dice.OneIn(9) && bits == 64 ? ulong.MaxValue : Any(bits)).Bits is not 0 and var b ? b : 1;

        ulong Any(int bits) => dice.Bits() >> (dice.OneIn(2) ? 64 - bits : dice.Between(64 - bits, 63));

        // Estimates fail most easily beside a multiple of the divisor, and rounding beside a tie between two floats.
        Expectation Call(ulong b, int bits)
        {
            ulong near = dice.OneIn(3) ? ((Any(25) | 1) << dice.Below(Math.Max(1, bits - 24))) : Any(bits) / b * b;
            ulong a = dice.OneIn(50) && bits == 64
                ? (ulong)Arithmetic.MinValue(kind)
                : Math.Max(near, 1) + (ulong)dice.Between(-1, 1);
            return Expectation.Of(entry, [Datum.Wrap(kind, a), new(b)]);
        }
    }
}

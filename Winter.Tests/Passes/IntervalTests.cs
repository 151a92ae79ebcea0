using Winter.Ir;
using Winter.Passes;

namespace Winter.Tests.Passes;

/// <summary>
/// Whatever a primitive gives for values in two intervals lies in the interval that it gives for them.
/// </summary>
public sealed class IntervalTests
{
    private static readonly IrType[] Numbers =
        [.. Enum.GetValues<Kind>().Select(kind => new IrType(kind)).Where(t => t.IsInteger || t.IsFloat)];

    private static readonly double[] Floats =
        [0, -0.0, 1, -1, 0.5, -2.5, 255.9, 1e-40, 3e38, -1e300, 3e9, 1 / 0.0, -1 / 0.0, double.NaN];

    [Fact]
    public void EveryResultLiesInItsInterval()
    {
        var random = new Random(1);
        Op[] ops = [.. Enum.GetValues<Op>().Where(op => op <= Op.Shr || op == Op.Convert)];
        for (int round = 0; round < 40_000; round++)
        {
            var (op, from) = (ops[random.Next(ops.Length)], Numbers[random.Next(Numbers.Length)]);
            if (op.Describe().Domain.HasFlag(from.IsFloat ? Domain.Float : Domain.Integer)
                && (op != Op.MulHigh || from.ElementBytes >= 4))
            {
                var left = Samples(random, from);
                var right = op.Describe().Arity == 1 ? left : Samples(random, from);
                AssertSound(op, from, op == Op.Convert ? Numbers[random.Next(Numbers.Length)] : from, left, right);
            }
        }
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void EveryResultOfBytesLiesInItsInterval(bool isSigned)
    {
        var type = new IrType(isSigned ? Kind.I8 : Kind.U8);
        int[] ends = isSigned ? [-128, -3, -1, 0, 1, 2, 5, 8, 127] : [0, 1, 2, 5, 8, 64, 128, 254, 255];
        Interval[] spans = [.. from low in ends from high in ends where low <= high select new Interval(low, high)];
        var ops = Enum.GetValues<Op>()
            .Where(op => op is <= Op.Shr and not Op.MulHigh && op.Describe().Domain.HasFlag(Domain.Integer));
        foreach (var op in ops)
        {
            int[][] results = [.. Enumerable.Range(ends[0], 256).Select(x => ResultsFor(op, type, x, ends[0]))];
            foreach (var (a, b) in spans.SelectMany(a => spans.Select(b => (a, b))))
            {
                var range = IntegerIntervals.Apply(op, type, type, a, op.Describe().Arity == 1 ? a : b);
                int firstY = op is Op.Div or Op.Rem && b.Low == 0 ? 1 : (int)b.Low;
                for (int x = (int)a.Low; x <= a.High; x++)
                {
                    var row = results[x - ends[0]].AsSpan(firstY - ends[0], (int)b.High - firstY + 1);
                    if (row.ContainsAnyExceptInRange((int)range.Low, (int)range.High)
                        || (range.SkipsZero && row.Contains(0)))
                    {
                        Assert.Fail($"{op} of {type} {a} and {b} is {range}, which misses a result for {x}");
                    }
                }
            }
        }
    }

    /// <summary>The result for each second operand. A divisor of zero repeats the one below it.</summary>
    private static int[] ResultsFor(Op op, IrType type, int x, int least) =>
    [
        .. Enumerable.Range(least, 256)
            .Select(y => Constant.Integer(type, y == 0 && op is Op.Div or Op.Rem ? -1 : y).Datum)
            .Select(y => Arithmetic.Evaluate(op, type.Kind, type.Kind, Constant.Integer(type, x).Datum, y))
            .Select(result => (int)result.AsInt64),
    ];

    private static void AssertSound(Op op, IrType from, IrType to, Datum[] left, Datum[] right)
    {
        var (a, b) = (Hull(from, left), Hull(from, right));
        var range = from.IsFloat || to.IsFloat
            ? FloatIntervals.Apply(op, from, to, a, b)
            : IntegerIntervals.Apply(op, from, to, a, b);
        foreach (var (x, y) in left.SelectMany(x => right.Select(y => (x, y))))
        {
            if (!(op is Op.Div or Op.Rem && from.IsInteger && y.Bits == 0)
                && Interval.Of(to, Arithmetic.Evaluate(op, from.Kind, to.Kind, x, y)) is var result
                && range.Intersect(result).IsEmpty)
            {
                Assert.Fail($"{op} of {from} {a} and {b} is {to} {range}, which misses {result}");
            }
        }
    }

    private static Interval Hull(IrType type, Datum[] values) =>
        values.Aggregate(Interval.Empty, (hull, value) => hull.Union(Interval.Of(type, value)));

    private static Datum[] Samples(Random random, IrType type) =>
    [
        .. Enumerable.Range(0, random.Next(1, 5)).Select(_ => type.IsFloat
            ? Constant.Float(type, Floats[random.Next(Floats.Length)]).Datum
            : Constant.Integer(type, random.Next(-4, 9) + Edge(random, type)).Datum),
    ];

    private static long Edge(Random random, IrType type) =>
        random.Next(4) > 0 ? 0 : 1L << random.Next(type.ElementBits);
}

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

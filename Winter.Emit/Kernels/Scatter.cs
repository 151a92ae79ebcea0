using Winter.Ir;
using Winter.Lowering;
using Winter.Marshalling;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Kernels;

/// <summary>
/// Adds a <i>sample</i> to a histogram. The leaves of a sample are a bin and then its weights, one for each channel.
/// Every addition is of integers, so that their order cannot matter: an ordinary weight is added to a long in fixed
/// point, and any other goes to the run's <see cref="Tally"/>.
/// </summary>
internal static class Scatter
{
    /// <summary>
    /// A millionth is fine enough for colour, and a bin still holds eight million million weights of one.
    /// </summary>
    public const long Unit = 1 << UnitBits;

    public const int UnitBits = 20;

    /// <summary>Truncating a smaller weight could lose more than a thousandth of it.</summary>
    private const double LeastOrdinaryFloat = 1024.0 / Unit;

    private const long AmountLimit = 1L << 52;

    /// <summary>Whether the values are an integer and then only numbers.</summary>
    public static bool IsSample(IEnumerable<TypeSymbol> values) =>
        values.FirstOrDefault() is PrimitiveType { IsInteger: true }
        && values.All(value => !TypeLayout.Of(value).HasReferences && IsWeights(value));

    /// <summary>The type of each weight, given the leaves of a sample.</summary>
    public static IrType[] ChannelsOf(IrType[] sample) => sample.Length > 1 ? sample[1..] : [IrType.I32];

    /// <summary>Whether fixed point suits every weight of a type.</summary>
    public static bool IsAlwaysOrdinary(IrType weight) => weight.IsInteger && weight.ElementBytes < sizeof(long);

    /// <summary>The number of bins in a histogram, as the datum of the last uniform.</summary>
    public static Datum CountBins(Port bins, int channels)
    {
        long length = bins.Bytes / sizeof(long);
        return length % channels == 0
            ? new Datum((ulong)(length / channels))
            : throw new ArgumentException(
                Invariant($"The histogram's length, {length}, is no multiple of its {channels} channels."));
    }

    /// <summary>Drops a sample whose bin is negative, and faults on one whose bin is too high.</summary>
    public static void Add(IrBuilder builder, Value[] sample, Value binCount, Binning binning)
    {
        var bin = sample[0].Type.ElementBytes < 4 ? builder.Convert(sample[0], IrType.I32) : sample[0];
        Value[] weights = sample.Length > 1 ? sample[1..] : [Constant.Of(1)];
        builder.If(builder.Binary(Op.Le, Constant.Zero(bin.Type), bin), AddWeights, () => []);

        Value[] AddWeights()
        {
            var count = builder.Convert(binCount, bin.Type);
            builder.Check(builder.Binary(Op.Lt, bin, count), FaultKind.IndexOutOfRange, bin, count);
            var first = builder.Binary(Op.Mul, builder.Convert(bin, IrType.I32), Constant.Of(weights.Length));
            for (int i = 0; i < weights.Length; i++)
            {
                AddWeight(builder, builder.Binary(Op.Add, first, Constant.Of(i)), weights[i], binning);
            }

            return [];
        }
    }

    private static bool IsWeights(TypeSymbol type) => type switch
    {
        PrimitiveType primitive => primitive.IsNumeric,
        _ => Members.Of(type) is { } members && members.All(IsWeights),
    };

    private static void AddWeight(IrBuilder builder, Value cell, Value weight, Binning binning)
    {
        if (binning == Binning.Exact)
        {
            Deposit();
            return;
        }

        if (IsOrdinary(builder, weight) is { } isOrdinary)
        {
            builder.If(isOrdinary, () => [], Deposit);
            weight = builder.Select(isOrdinary, weight, Constant.Zero(weight.Type));
        }

        var (op, index) = binning == Binning.Direct ? (Op.Accumulate, cell) : (Op.Deposit, builder.Unary(Op.Not, cell));
        builder.Add(op, [index, ToFixedPoint(builder, weight)], []);

        Value[] Deposit()
        {
            var integer = weight.Type.ElementBytes == sizeof(long) ? IrType.I64 : IrType.I32;
            var bits = weight.Type.IsFloat ? builder.BitCast(weight, integer) : weight;
            return builder.Add(Op.Deposit, [cell, builder.Convert(bits, IrType.I64)], []);
        }
    }

    /// <summary>Whether fixed point suits a weight. Gives null if it suits every one of that type.</summary>
    private static Value? IsOrdinary(IrBuilder builder, Value weight)
    {
        var type = weight.Type;
        if (IsAlwaysOrdinary(type))
        {
            return null;
        }

        if (type.IsFloat)
        {
            var size = builder.Unary(Op.Abs, weight);
            var isInRange = builder.Binary(
                Op.And,
                builder.Binary(Op.Le, Constant.Float(type, LeastOrdinaryFloat), size),
                builder.Binary(Op.Lt, size, Constant.Float(type, AmountLimit / Unit)));
            return builder.Binary(Op.Or, isInRange, builder.Binary(Op.Eq, size, Constant.Zero(type)));
        }

        return builder.Binary(
            Op.And,
            builder.Binary(Op.Le, Constant.Integer(type, type.IsSigned ? -AmountLimit : 0), weight),
            builder.Binary(Op.Lt, weight, Constant.Integer(type, AmountLimit)));
    }

    // Scaling by a power of two is exact, so no device can round it differently.
    private static Value ToFixedPoint(IrBuilder builder, Value weight) => builder.Convert(
        weight.Type.IsFloat ? builder.Binary(Op.Mul, weight, Constant.Float(weight.Type, Unit)) : weight, IrType.I64);
}
